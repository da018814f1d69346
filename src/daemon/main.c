/* daisd: chooses the command. */
#include "admin/upload.h"
#include "base/program.h"
#include "daemon/core.h"
#include "daemon/descriptors.h"
#include "daemon/terminal.h"
#include "export/cir.h"
#include "export/export.h"
#include "model/builtin.h"

#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#define STACK_BYTES ((size_t)2 << 20)

/* Each CORBA connection has a thread, and the usual stack would take 8 MiB of address space. */
static void size_stacks(void)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_setattr_default_np(&attributes);
    pthread_attr_destroy(&attributes);
}

/* Each of glibc's arenas keeps the most that it ever held. With its usual eight for each core,
 * and threads that come and go, memory would creep up for long before it settled. */
static void share_arenas(void)
{
    if (!g_getenv("MALLOC_ARENA_MAX"))
        mallopt(M_ARENA_MAX, 2 * (int)g_get_num_processors());
}

static int serve(const DaisSettings *settings)
{
    g_autoptr(GError) error = NULL;
    if (!dais_descriptors_check(&error))
        return dais_complain(DAIS_EXIT_FAILED, "%s", error->message);
    size_stacks();
    share_arenas();
    return dais_serve(settings);
}

static bool upload(const DaisSettings *s, GError **error)
{
    return dais_upload(&(DaisUpload){s->server, g_getenv("DAIS_TOKEN"), s->ca_file, s->under,
                                     s->encoding, s->timezone, s->decimal, s->date_order},
                       s->files, error);
}

static int import(const DaisSettings *settings)
{
    g_auto(DaisCore) core = {0};
    g_autoptr(GError) error = NULL;
    if (!settings->files)
        return dais_complain(DAIS_EXIT_USAGE,
                             "import needs at least one file; see `daisd import --help`");
    if (settings->server)
        upload(settings, &error);
    else if (dais_core_open(&core, settings, &error))
        dais_core_import(&core, settings, NULL, &error);
    return error ? dais_complain(DAIS_EXIT_FAILED, "%s", error->message) : DAIS_EXIT_DONE;
}

/* For the commands that take no files, and make no store. Returns an exit status. */
static int open_existing(DaisCore *core, const DaisSettings *settings, const char *command)
{
    g_autoptr(GError) error = NULL;
    if (settings->files)
        return dais_complain(DAIS_EXIT_USAGE, "%s takes no files; name the store with --db",
                             command);
    if (!g_file_test(settings->db, G_FILE_TEST_EXISTS))
        return dais_complain(DAIS_EXIT_FAILED, "%s: there is no such store", settings->db);
    return dais_core_open(core, settings, &error)
               ? DAIS_EXIT_DONE
               : dais_complain(DAIS_EXIT_FAILED, "%s", error->message);
}

static void export_json(DaisModel *model)
{
    const DaisNodes nouns =
        dais_node_children(model, dais_model_find(model, dais_folder_id("/isa95")));
    uint32_t objects = 0;
    for (uint32_t i = 0; i < nouns.count; i++)
        objects += dais_node_children(model, nouns.at[i]).count;
    if (objects > 0)
        dais_complain(0,
                      "warning: model JSON cannot hold ISA-95 objects, and %u are left out; use "
                      "`dais b2mml get`",
                      objects);
    dais_export_json(model, stdout);
}

static int export(const DaisSettings *settings)
{
    static const char *const formats[] = {"xml", "json", "cir", "csv", NULL};
    const char *format = settings->format;
    if (!g_strv_contains(formats, format))
        return dais_complain(DAIS_EXIT_USAGE,
                             "--format: \"%s\" is not a format; use xml, json, cir or csv", format);
    g_auto(DaisCore) core = {0};
    const int status = open_existing(&core, settings, "export");
    if (status != DAIS_EXIT_DONE || !core.model)
        return status;
    DAIS_READ(core.model);
    const DaisView view = dais_view_default(core.model);
    if (strcmp(format, "json") == 0)
        export_json(core.model);
    else if (strcmp(format, "xml") == 0)
        dais_export_xml(&view, stdout);
    else
        (strcmp(format, "cir") == 0 ? dais_export_cir : dais_export_names)(core.registry, stdout);
    return DAIS_EXIT_DONE;
}

static int backup(const DaisSettings *settings)
{
    g_autoptr(GError) error = NULL;
    if (!settings->files || settings->files[1])
        return dais_complain(DAIS_EXIT_USAGE, "backup takes one file: the copy to make");
    if (!g_file_test(settings->db, G_FILE_TEST_EXISTS))
        return dais_complain(DAIS_EXIT_FAILED, "%s: there is no such store", settings->db);
    return dais_store_backup(settings->db, settings->files[0], &error)
               ? DAIS_EXIT_DONE
               : dais_complain(DAIS_EXIT_FAILED, "%s", error->message);
}

static int check(const DaisSettings *settings)
{
    g_auto(DaisCore) core = {0};
    g_autoptr(GError) error = NULL;
    const int status = open_existing(&core, settings, "check");
    if (status != DAIS_EXIT_DONE)
        return status;
    if (!dais_store_check(core.store, &error))
        return dais_complain(DAIS_EXIT_FAILED, "%s", error->message);
    printf("%s is sound\n", settings->db);
    return DAIS_EXIT_DONE;
}

static const struct {
    const char *name;
    DaisCommand command;
    int (*run)(const DaisSettings *settings);
    const char *usage, *summary, *example;
} COMMANDS[] = {
    {"serve", DAIS_COMMAND_SERVE, serve, "[FILE...]", "Import any files, then serve the store",
     "daisd serve tags.csv --replay readings.csv"},
    {"import", DAIS_COMMAND_IMPORT, import, "FILE...",
     "Import files into the store, all or nothing",
     "daisd import --db plant.db --under Site1 tags.csv model.json"},
    {"export", DAIS_COMMAND_EXPORT, export, "",
     "Print the model of a store that is not being served",
     "daisd export --db plant.db --format xml > plant.xml"},
    {"check", DAIS_COMMAND_CHECK, check, "", "Examine a store that is not being served",
     "daisd check --db plant.db"},
    {"backup", DAIS_COMMAND_BACKUP, backup, "FILE", "Copy a store, even one that is being served",
     "daisd backup --db plant.db monday.db"},
    {"token", DAIS_COMMAND_TOKEN, dais_token, "add NAME read|write|admin | remove NAME | list",
     "Make, remove or list the tokens of HTTP clients",
     "daisd token --tokens plant.tokens add dashboard read"},
};

static void print_help(FILE *out)
{
    fputs("Usage: daisd COMMAND [OPTION...]\n\nServes one live model of a plant.\n\nCommands:\n",
          out);
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        fprintf(out, "  %-8s%s\n", COMMANDS[i].name, COMMANDS[i].summary);
    fputs("\nExamples:\n", out);
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        fprintf(out, "  %s\n", COMMANDS[i].example);
    fputs("\n`daisd COMMAND --help` lists a command's options.\n", out);
}

static int run(size_t index, char **arguments)
{
    g_auto(DaisSettings) settings = {0};
    g_autoptr(GError) error = NULL;
    g_autofree char *usage = g_strdup_printf("%s %s", COMMANDS[index].name, COMMANDS[index].usage);
    g_autofree char *help =
        g_strdup_printf("%s.\n\nExample:\n  %s", COMMANDS[index].summary, COMMANDS[index].example);
    if (!dais_settings_read(&settings, COMMANDS[index].command, arguments, usage, help, &error))
        return dais_complain(DAIS_EXIT_USAGE, "%s", error->message);
    return COMMANDS[index].run(&settings);
}

int main(int argc, char **argv)
{
    g_set_prgname("daisd");
    dais_log_start();
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* A size limit is then an error like a full disk. */
    if (argc < 2) {
        print_help(stderr);
        return DAIS_EXIT_USAGE;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        if (strcmp(argv[1], COMMANDS[i].name) == 0)
            return dais_finish_output(run(i, argv + 1));
    if (strcmp(argv[1], "--version") == 0)
        puts("daisd " PACKAGE_VERSION);
    else if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)
        print_help(stdout);
    else
        return dais_complain(DAIS_EXIT_USAGE, "\"%s\" is not a command; see `daisd --help`",
                             argv[1]);
    return dais_finish_output(DAIS_EXIT_DONE);
}
