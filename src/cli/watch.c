/* watch: a group's callbacks, as a live table on a terminal and lines in a pipe. */
#include "base/sync.h"
#include "cli/cli.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const DaisColumn COLUMNS[] = {{"pathname", "ITEM"}, DAIS_SAMPLE_COLUMNS, {0}};

typedef struct {
    POA_DAIS_DataAccess_IO_Callback servant;
    const DaisCli *cli;
    GPtrArray *pathnames; /* By client handle. */
    bool on_screen;

    pthread_mutex_t mutex;
    DaisSample *samples;
    int left; /* Changes still to be shown. */
} Watch;

static void redraw(const Watch *watch)
{
    struct winsize size = {0};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || !size.ws_row || !size.ws_col)
        size = (struct winsize){.ws_row = 24, .ws_col = 80};
    const guint room = MAX(size.ws_row, 4) - 3U, shown = MIN(watch->pathnames->len, room);
    fputs("\033[H", stdout);
    DaisOutput *output = dais_output_new(DAIS_OUTPUT_TABLE, COLUMNS);
    dais_output_fit(output, room + 1, MAX(size.ws_col, 20) - 1U);
    for (guint i = 0; i < shown; i++) {
        dais_output_text(output, watch->pathnames->pdata[i]);
        dais_output_sample(output, &watch->samples[i]);
    }
    dais_output_finish(output);
    printf("\033[K\n%u of %u items. Ctrl-C stops.\033[J", shown, watch->pathnames->len);
}

static void on_data_change(PortableServer_Servant servant, CORBA_unsigned_long transaction,
                           CORBA_boolean all_good, const DAIS_DataAccess_IO_ItemStates *states,
                           CORBA_Environment *ev)
{
    Watch *watch = servant;
    DAIS_LOCK(&watch->mutex);
    g_autoptr(DaisOutput) lines = dais_output_new(
        watch->cli->options.json ? DAIS_OUTPUT_JSON_LINES : DAIS_OUTPUT_LINES, COLUMNS);
    for (guint i = 0; i < states->_length && watch->left != 0; i++) {
        const DAIS_DataAccess_IO_ItemState *state = &states->_buffer[i];
        if (state->client_handle >= watch->pathnames->len)
            continue;
        DaisSample *sample = &watch->samples[state->client_handle];
        dais_value_clear(&sample->value);
        *sample = dais_sample_from_wire(&state->value, state->time_stamp, state->dais_quality);
        watch->left -= watch->left > 0;
        if (!watch->on_screen) {
            dais_output_text(lines, watch->pathnames->pdata[state->client_handle]);
            dais_output_sample(lines, sample);
        }
    }
    if (watch->on_screen)
        redraw(watch);
    if (fflush(stdout) != 0 || watch->left == 0)
        dais_request_stop();
}

static CORBA_Object make_group(DaisCli *cli, const GPtrArray *pathnames, bool on_screen)
{
    const int rate = cli->options.rate >= 0 ? cli->options.rate : on_screen * 200;
    const DAIS_DataAccess_Group_State state = {
        (char *)"watch", (CORBA_unsigned_long)rate, true, 0, cli->options.deadband, 0};
    CORBA_unsigned_long revised = 0;
    DAIS_RELEASED CORBA_Object home =
        DAIS_DataAccess_Session__get_group_home(cli->session, &cli->ev);
    CORBA_Object group =
        home ? DAIS_DataAccess_Group_IHome_create_group(home, &state, &revised, &cli->ev) : NULL;
    if (!group)
        return NULL;
    g_autofree DAIS_DataAccess_GroupEntry_Description *entries =
        g_new(DAIS_DataAccess_GroupEntry_Description, pathnames->len);
    for (guint i = 0; i < pathnames->len; i++)
        entries[i] = (DAIS_DataAccess_GroupEntry_Description){
            .server_item_id = {DAIS_PATH_NAME, {.pathname = pathnames->pdata[i]}},
            .client_handle = i,
            .active = true};
    DAIS_OWNED DAIS_ItemErrors *errors = NULL;
    CORBA_free(DAIS_DataAccess_Group_Manager_create_entries(
        group, &DAIS_SEQUENCE_OF(DAIS_DataAccess_GroupEntry_Descriptions, entries, pathnames->len),
        &errors, &cli->ev));
    for (guint i = 0; errors && i < errors->_length; i++)
        dais_cli_fail(cli, "%s: %s", errors->_buffer[i].pathname, errors->_buffer[i].reason);
    return group;
}

static void follow(DaisCli *cli, Watch *watch)
{
    DAIS_RELEASED CORBA_Object group = make_group(cli, watch->pathnames, watch->on_screen);
    if (!dais_cli_ok(cli))
        return;
    POA_DAIS_DataAccess_IO_Callback__init(watch, &cli->ev);
    DAIS_RELEASED CORBA_Object callback = dais_cli_serve(cli, watch);
    if (!callback)
        return;
    dais_catch_stop();
    if (watch->on_screen)
        fputs("\033[?1049h\033[?25l", stdout); /* The other screen, and no cursor. */
    DAIS_DataAccess_Group_Manager__set_callback(group, callback, &cli->ev);
    dais_cli_stay(cli);
    DAIS_LOCK(&watch->mutex);
    watch->left = 0;
    if (watch->on_screen)
        fputs("\033[?25h\033[?1049l", stdout);
    watch->on_screen = false;
    fflush(stdout);
}

void dais_cli_watch(DaisCli *cli)
{
    static PortableServer_ServantBase__epv base_epv;
    static POA_DAIS_DataAccess_IO_Callback__epv epv = {.on_data_change = on_data_change};
    static POA_DAIS_DataAccess_IO_Callback__vepv vepv = {&base_epv, &epv};
    g_autoptr(GPtrArray) pathnames = g_ptr_array_new_with_free_func(g_free);
    for (char **argument = cli->arguments; *argument; argument++)
        if (!dais_cli_expand(cli, *argument, pathnames))
            return;

    g_autofree DaisSample *samples = g_new0(DaisSample, pathnames->len);
    Watch watch = {{NULL, &vepv},
                   cli,
                   pathnames,
                   isatty(STDOUT_FILENO) && !cli->options.json,
                   PTHREAD_MUTEX_INITIALIZER,
                   samples,
                   cli->options.count > 0 ? cli->options.count : -1};
    follow(cli, &watch);
    dais_cli_disconnect(cli); /* No callback may outlive `watch`. */
    for (guint i = 0; i < pathnames->len; i++)
        dais_value_clear(&samples[i].value);
}
