/* import and names: the commands that only daisd has the operations for. */
#include "cli/cli.h"

#include <stdio.h>
#include <sys/stat.h>

#define IMPORT_TIMEOUT_MS 3600000
#define MOST_BYTES ((size_t)DAIS_ORB_MAX_MESSAGE - (1 << 20))

CORBA_Object dais_cli_inspect(DaisCli *cli, CORBA_Environment *ev)
{
    DAIS_RELEASED CORBA_Object admin = DAIS_Server_inspect(cli->server, ev);
    return admin && CORBA_Object_is_a(admin, Daisd_Admin__id, ev) ? g_steal_pointer(&admin) : NULL;
}

static CORBA_Object admin_of(DaisCli *cli)
{
    CORBA_Object admin = dais_cli_inspect(cli, &cli->ev);
    if (!admin && dais_cli_ok(cli))
        dais_cli_fail(cli, "this needs daisd, and the server is another");
    return admin;
}

static bool load(DaisCli *cli, char *path, size_t *total, GPtrArray *held, Daisd_File *file)
{
    struct stat status;
    gsize size = stat(path, &status) == 0 ? (gsize)status.st_size : 0;
    char *contents = NULL;
    g_autoptr(GError) error = NULL;
    if (*total + size <= MOST_BYTES && !g_file_get_contents(path, &contents, &size, &error))
        return dais_cli_fail(cli, "%s", error->message);
    g_ptr_array_add(held, contents);
    *file = (Daisd_File){path, DAIS_SEQUENCE_OF(Daisd_Bytes, (CORBA_octet *)contents, size)};
    *total += size;
    return *total <= MOST_BYTES ||
           dais_cli_fail(cli, "%s: the files come to more than 127 MiB; use `daisd import`", path);
}

void dais_cli_import(DaisCli *cli)
{
    const guint count = g_strv_length(cli->arguments);
    g_autoptr(GPtrArray) held = g_ptr_array_new_with_free_func(g_free);
    g_autofree Daisd_File *files = g_new(Daisd_File, count);
    size_t total = 0;
    for (guint i = 0; i < count; i++)
        if (!load(cli, cli->arguments[i], &total, held, &files[i]))
            return;
    const DaisCliOptions *o = &cli->options;
    /* A string that is NULL travels as an empty one. */
    const Daisd_ImportOptions options = {o->under, o->encoding, o->timezone, o->decimal,
                                         o->date_order};
    DAIS_RELEASED CORBA_Object admin = admin_of(cli);
    dais_orb_set_timeout(admin, IMPORT_TIMEOUT_MS);
    DAIS_OWNED DAIS_Strings *warnings = NULL;
    DAIS_OWNED DAIS_Strings *summaries =
        admin ? Daisd_Admin_import_files(admin, &DAIS_SEQUENCE_OF(Daisd_Files, files, count),
                                         &options, &warnings, &cli->ev)
              : NULL;
    for (guint i = 0; summaries && i < warnings->_length; i++)
        dais_complain(0, "warning: %s", warnings->_buffer[i]);
    for (guint i = 0; summaries && i < summaries->_length; i++)
        dais_complain(0, "imported %s", summaries->_buffer[i]);
}

void dais_cli_names(DaisCli *cli)
{
    static const DaisColumn columns[] = {{"source", "SOURCE"},
                                         {"idInSource", "ID"},
                                         {"name", "NAME"},
                                         {"cirid", "CIRID"},
                                         {"entry", NULL},
                                         {"object", "OBJECT"},
                                         {0}};
    DAIS_RELEASED CORBA_Object admin = admin_of(cli);
    DAIS_OWNED Daisd_Names *names =
        admin ? Daisd_Admin_find_names(admin, cli->arguments[0], &cli->ev) : NULL;
    if (!names || (names->_length == 0 &&
                   !dais_cli_fail(cli, "%s: the registry has no such name", cli->arguments[0])))
        return;
    g_autoptr(DaisOutput) output = dais_cli_output(cli, columns);
    for (const Daisd_Name *name = names->_buffer; name < names->_buffer + names->_length; name++) {
        const char *const cells[] = {name->source, name->id_in_source, name->label,
                                     name->cirid,  name->entry,        name->bound_to};
        for (size_t i = 0; i < G_N_ELEMENTS(cells); i++)
            dais_output_text(output, cells[i]);
    }
}
