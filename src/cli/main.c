/* dais: reads the command line, and runs one command against a server. */
#include "cli/cli.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name, *arguments;
    unsigned least, most;
    bool (*open)(DaisCli *cli); /* Its session, if it needs one. */
    void (*run)(DaisCli *cli);
    const char *summary, *example;
} Command;

#define MANY G_MAXUINT

static const Command COMMANDS[] = {
    {"status", "", 0, 0, NULL, dais_cli_status, "Show the server's state",
     "--server corbaloc::scada1:2810/DAIS status"},
    {"views", "", 0, 0, NULL, dais_cli_views, "List the views", NULL},
    {"ls", "[PATH]", 0, 1, dais_cli_open_session, dais_cli_ls, "List a node's children and items",
     "ls /plant"},
    {"tree", "[PATH]", 0, 1, dais_cli_open_session, dais_cli_tree, "Draw the nodes below one",
     "--view schema tree --depth 2"},
    {"find", "[PATTERN]", 0, 1, dais_cli_open_session, dais_cli_find, "Find nodes or items",
     "find '*/LT-###' --where 'value > 3'"},
    {"types", "[TYPE]", 0, 1, dais_cli_open_session, dais_cli_types,
     "List the types, or one type's properties", NULL},
    {"read", "PATH|PATTERN...", 1, MANY, dais_cli_open_session, dais_cli_read, "Read items",
     "--json read /plant/Intake/LT-101/value"},
    {"write", "PATH VALUE...", 2, MANY, dais_cli_open_session, dais_cli_write, "Write items",
     "write /plant/Dosing/AIC-301.SP 0.9"},
    {"watch", "PATH|PATTERN...", 1, MANY, dais_cli_open_session, dais_cli_watch,
     "Follow items as they change", "watch '/plant/Intake/*'"},
    {"alarms", "[PATH...]", 0, MANY, dais_cli_open_event_session, dais_cli_alarms,
     "List the alarms that are active or unacknowledged", NULL},
    {"ack", "PATH...", 1, MANY, dais_cli_open_event_session, dais_cli_ack,
     "Acknowledge the alarms at or below a node", "ack /plant/Intake --comment 'Screen raked'"},
    {"events", "[PATH...]", 0, MANY, dais_cli_open_event_session, dais_cli_events,
     "Show the latest events, or follow new ones", "events --follow"},
    {"b2mml", "send FILE... | get NOUN [ID]", 2, MANY, NULL, dais_cli_b2mml,
     "Send ISA-95 messages, or ask for objects", "b2mml get MaterialLot 'L*'"},
    {"names", "NAME", 1, 1, NULL, dais_cli_names, "List every name of an asset, given one of them",
     "names TIC-106"},
    {"import", "FILE...", 1, MANY, NULL, dais_cli_import, "Load files into the running server",
     NULL},
};

bool dais_cli_fail(DaisCli *cli, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    cli->status = dais_complain(DAIS_EXIT_FAILED, "%s", message);
    return false;
}

static void describe_commands(GOptionContext *context)
{
    g_autoptr(GString) summary =
        g_string_new("Browses, reads and writes a DAIS server.\n\nCommands:");
    g_autoptr(GString) examples = g_string_new("Examples:\n");
    for (const Command *c = COMMANDS; c < COMMANDS + G_N_ELEMENTS(COMMANDS); c++) {
        g_autofree char *usage = g_strdup_printf("%s %s", c->name, c->arguments);
        g_string_append_printf(
            summary, strlen(usage) < 24 ? "\n  %-24s%s" : "\n  %s\n                          %s",
            usage, c->summary);
        if (c->example)
            g_string_append_printf(examples, "  dais %s\n", c->example);
    }
    g_string_append(
        examples,
        "\nIn a pattern, * is any text, ? one character, # a digit and [a-z] one of a set.");
    g_option_context_set_summary(context, summary->str);
    g_option_context_set_description(context, examples->str);
}

/* Texts are taken as bytes, so that the locale has no say in them. */
static bool parse_options(DaisCliOptions *o, gboolean *version, char ***words, GError **error)
{
    const GOptionArg text = G_OPTION_ARG_FILENAME, flag = G_OPTION_ARG_NONE,
                     number = G_OPTION_ARG_INT;
    const GOptionEntry entries[] = {
        {"server", 's', 0, text, &o->server,
         "corbaloc:, IOR:, corbaname:, HOST:PORT or a file ($DAIS_SERVER, else 127.0.0.1:2810)",
         "ADDRESS"},
        {"view", 0, 0, text, &o->view, "The view to open (default)", "NAME"},
        {"json", 0, 0, flag, &o->json, "Print JSON", NULL},
        {"depth", 0, 0, number, &o->depth, "tree: stop this many levels down", "N"},
        {"under", 0, 0, text, &o->under, "find: look below this node only; import: put nodes there",
         "PATH"},
        {"type", 0, 0, text, &o->type, "find: nodes of this type only", "TYPE"},
        {"where", 0, 0, text, &o->where, "find: nodes for which this XPath expression holds",
         "EXPRESSION"},
        {"items", 0, 0, flag, &o->items, "find: list items, not nodes", NULL},
        {"quality", 0, 0, text, &o->quality, "write: good, uncertain or bad (good)", "WORD"},
        {"time", 0, 0, text, &o->time, "write: the time stamp (now)", "TIME"},
        {"rate", 0, 0, number, &o->rate, "watch: least time between updates", "MS"},
        {"deadband", 0, 0, G_OPTION_ARG_DOUBLE, &o->deadband,
         "watch: ignore changes within this share of the range", "PERCENT"},
        {"count", 0, 0, number, &o->count, "watch, events: stop after this many", "N"},
        {"follow", 'f', 0, flag, &o->follow, "events: print new ones as they come", NULL},
        {"comment", 0, 0, text, &o->comment, "ack: a remark to keep with it", "TEXT"},
        {"encoding", 0, 0, text, &o->encoding, "import: the code page", "NAME"},
        {"timezone", 0, 0, text, &o->timezone, "import: the zone of times that have none", "ZONE"},
        {"decimal", 0, 0, text, &o->decimal, "import: the decimal mark", "point|comma"},
        {"date-order", 0, 0, text, &o->date_order, "import: the order of dates", "dmy|mdy|ymd"},
        {"iiop-pem", 0, 0, text, &o->pem, "For TLS: your certificate and its key", "FILE"},
        {"iiop-ca", 0, 0, text, &o->authority, "For TLS: who has signed the server's", "FILE"},
        {"url", 0, 0, text, &o->url,
         "b2mml: where to post ($DAIS_B2MML_URL, else http://127.0.0.1:8095/isa95)", "URL"},
        {"release", 0, 0, text, &o->release, "b2mml get: V0401, V05, V0600 or V0700", "VERSION"},
        {"version", 0, 0, flag, version, "Print the version", NULL},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("COMMAND [ARGUMENT...]");
    describe_commands(context);
    g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_set_ignore_unknown_options(context, true); /* So that -5 can be a value. */
    return dais_parse_options(context, words, error);
}

/* Drops the program's name and a "--", and refuses what is left that looks like an option. */
static bool tidy_words(char **words, GError **error)
{
    bool literal = false;
    char **out = words;
    g_free(words[0]);
    for (char **word = words + 1; *word; word++) {
        const bool mark = !literal && strcmp(*word, "--") == 0;
        if (!*error && !g_utf8_validate(*word, -1, NULL))
            g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID, "\"%s\" is not UTF-8", *word);
        if (!*error && !literal && !mark && **word == '-' && (*word)[1] &&
            !strchr(".0123456789I", (*word)[1]))
            g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                        "%s is not an option; see `dais --help`", *word);
        literal |= mark;
        if (mark)
            g_free(*word);
        else
            *out++ = *word;
    }
    *out = NULL;
    return !*error;
}

static int run(DaisCli *cli, char **words)
{
    if (!words[0])
        return dais_complain(DAIS_EXIT_USAGE, "give a command; `dais --help` lists them");
    const Command *command = COMMANDS;
    while (command < COMMANDS + G_N_ELEMENTS(COMMANDS) && strcmp(command->name, words[0]) != 0)
        command++;
    if (command == COMMANDS + G_N_ELEMENTS(COMMANDS))
        return dais_complain(DAIS_EXIT_USAGE, "\"%s\" is not a command; `dais --help` lists them",
                             words[0]);
    cli->arguments = words + 1;
    const unsigned count = g_strv_length(cli->arguments);
    if (count < command->least || count > command->most)
        return dais_complain(DAIS_EXIT_USAGE, "usage: dais %s %s", command->name,
                             command->arguments);
    if (!(cli->options.deadband >= 0 && cli->options.deadband <= 100))
        return dais_complain(DAIS_EXIT_USAGE, "--deadband runs from 0 to 100");

    if (!cli->options.pem != !cli->options.authority)
        return dais_complain(DAIS_EXIT_USAGE, "--iiop-pem and --iiop-ca go together");

    if (command->run == dais_cli_b2mml) {
        command->run(cli);
        return cli->status;
    }
    if (!cli->options.server)
        cli->options.server = g_strdup(g_getenv("DAIS_SERVER") ? g_getenv("DAIS_SERVER")
                                                               : "corbaloc::127.0.0.1:2810/DAIS");
    if (dais_cli_connect(cli) && (!command->open || command->open(cli)))
        command->run(cli);
    g_autoptr(GError) error = NULL;
    if (!dais_wire_ok(&cli->ev, &error))
        dais_cli_fail(cli, "%s", error->message);
    dais_cli_disconnect(cli);
    return cli->status;
}

int main(int argc, char **argv)
{
    g_set_prgname("dais");
    DaisCli cli = {.options = {.depth = G_MAXINT, .rate = -1}};
    g_auto(GStrv) words = g_strdupv(argv);
    g_autoptr(GError) error = NULL;
    gboolean version = false;
    int status = DAIS_EXIT_DONE;
    if (!parse_options(&cli.options, &version, &words, &error) || !tidy_words(words, &error))
        status = dais_complain(DAIS_EXIT_USAGE, "%s", error->message);
    else if (version)
        puts("dais " PACKAGE_VERSION);
    else
        status = run(&cli, words);
    const DaisCliOptions *o = &cli.options;
    char *const texts[] = {o->server,  o->view,       o->under,    o->type,
                           o->where,   o->quality,    o->time,     o->comment,
                           o->pem,     o->authority,  o->encoding, o->timezone,
                           o->decimal, o->date_order, o->url,      o->release};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    return dais_finish_output(status);
}
