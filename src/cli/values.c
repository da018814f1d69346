/* read and write. */
#include "cli/cli.h"

#include <string.h>

static const DaisColumn COLUMNS[] = {{"pathname", "ITEM"}, DAIS_SAMPLE_COLUMNS, {0}};

static DAIS_ServerItemIdentification by_pathname(char *pathname)
{
    return (DAIS_ServerItemIdentification){DAIS_PATH_NAME, {.pathname = pathname}};
}

static const char *pathname_in(const DAIS_ServerItemIdentification *id)
{
    return id->_d == DAIS_PATH_NAME ? id->_u.pathname : "";
}

static void report(DaisCli *cli, const DAIS_DataAccess_SimpleIO_ItemErrors *errors)
{
    for (guint i = 0; errors && i < errors->_length; i++)
        dais_cli_fail(cli, "%s: %s", pathname_in(&errors->_buffer[i].id),
                      errors->_buffer[i].reason);
}

static void read_some(DaisCli *cli, char **pathnames, guint count, DaisOutput *output)
{
    g_autofree DAIS_ServerItemIdentification *ids = g_new(DAIS_ServerItemIdentification, count);
    for (guint i = 0; i < count; i++)
        ids[i] = by_pathname(pathnames[i]);
    DAIS_OWNED DAIS_DataAccess_SimpleIO_ItemErrors *errors = NULL;
    DAIS_OWNED DAIS_DataAccess_SimpleIO_ItemStates *states = DAIS_DataAccess_SimpleIO_IHome_read(
        cli->simple_io, DAIS_DataAccess_SimpleIO_DS_CACHE,
        &DAIS_SEQUENCE_OF(DAIS_ServerItemIdentifications, ids, count), &errors, &cli->ev);
    for (guint i = 0; states && i < states->_length; i++) {
        const DAIS_DataAccess_SimpleIO_ItemState *state = &states->_buffer[i];
        DaisSample sample =
            dais_sample_from_wire(&state->value, state->time_stamp, state->dais_quality);
        dais_output_text(output, pathname_in(&state->id));
        dais_output_sample(output, &sample);
        dais_value_clear(&sample.value);
    }
    report(cli, errors);
}

void dais_cli_read(DaisCli *cli)
{
    g_autoptr(GPtrArray) pathnames = g_ptr_array_new_with_free_func(g_free);
    for (char **argument = cli->arguments; *argument && dais_cli_ok(cli); argument++)
        dais_cli_expand(cli, *argument, pathnames);
    g_autoptr(DaisOutput) output = dais_cli_output(cli, COLUMNS);
    for (guint done = 0; done < pathnames->len && dais_cli_ok(cli); done += DAIS_WIRE_BATCH)
        read_some(cli, (char **)pathnames->pdata + done,
                  MIN(pathnames->len - done, DAIS_WIRE_BATCH), output);
}

static bool read_stamp(DaisCli *cli, DAIS_DataAccess_SimpleIO_ItemState *stamp)
{
    static const struct {
        const char *word;
        uint32_t status;
    } qualities[] = {{"good", DAIS_QUALITY_GOOD},
                     {"uncertain", DAIS_QUALITY_UNCERTAIN},
                     {"bad", DAIS_QUALITY_BAD}};
    const char *word = cli->options.quality ? cli->options.quality : "good";
    for (size_t i = 0; i < G_N_ELEMENTS(qualities); i++)
        if (g_ascii_strcasecmp(word, qualities[i].word) == 0)
            stamp->dais_quality.opc_quality = qualities[i].status | DAIS_QUALITY_PROCESS;
    if (!stamp->dais_quality.opc_quality)
        cli->status = dais_complain(DAIS_EXIT_USAGE,
                                    "--quality takes good, uncertain or bad, not \"%s\"", word);
    else if (cli->options.time && !dais_time_parse(cli->options.time, &stamp->time_stamp))
        cli->status =
            dais_complain(DAIS_EXIT_USAGE, "--time takes a time such as 2024-05-31T14:30:00Z");
    else if (g_strv_length(cli->arguments) % 2 != 0)
        cli->status = dais_complain(DAIS_EXIT_USAGE, "write takes a value after each item");
    return cli->status == DAIS_EXIT_DONE;
}

/* Values go as text, which the server converts to each item's type. */
void dais_cli_write(DaisCli *cli)
{
    DAIS_DataAccess_SimpleIO_ItemState stamp = {.value._d = DAFDescriptions_STRING_TYPE};
    if (!read_stamp(cli, &stamp))
        return;
    const guint count = g_strv_length(cli->arguments) / 2;
    g_autofree DAIS_DataAccess_SimpleIO_ItemState *states =
        g_new(DAIS_DataAccess_SimpleIO_ItemState, count);
    g_autoptr(GPtrArray) pathnames = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < count && dais_cli_ok(cli); i++) {
        /* A tag stands for its value. Patterns are not expanded: a write names its target. */
        DAIS_ResourceID node;
        const char *target = cli->arguments[2 * i];
        g_ptr_array_add(pathnames, !dais_cli_is_item(cli, target) && dais_cli_ok(cli) &&
                                           dais_cli_find_node(cli, target, true, &node)
                                       ? dais_cli_join(target, "value")
                                       : g_strdup(target));
        states[i] = stamp;
        states[i].id = by_pathname(pathnames->pdata[i]);
        states[i].value._u.string_value = cli->arguments[2 * i + 1];
    }
    if (!dais_cli_ok(cli))
        return;
    DAIS_OWNED DAIS_DataAccess_SimpleIO_ItemErrors *errors =
        DAIS_DataAccess_SimpleIO_IHome_write_with_qt(
            cli->simple_io, &DAIS_SEQUENCE_OF(DAIS_DataAccess_SimpleIO_ItemStates, states, count),
            &cli->ev);
    report(cli, errors);
    if (!errors || !cli->options.json)
        return;
    static const DaisColumn columns[] = {{"pathname", NULL}, {"error", NULL}, {0}};
    g_autoptr(DaisOutput) output = dais_cli_output(cli, columns);
    for (guint i = 0, failed = 0; i < count; i++) {
        const bool failure =
            failed < errors->_length &&
            strcmp(pathname_in(&errors->_buffer[failed].id), pathnames->pdata[i]) == 0;
        dais_output_text(output, pathnames->pdata[i]);
        dais_output_text(output, failure ? errors->_buffer[failed++].reason : NULL);
    }
}
