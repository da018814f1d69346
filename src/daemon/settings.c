#include "daemon/settings.h"

#include "base/program.h"
#include "daemon/config.h"

#include <string.h>

typedef enum {
    TEXT,
    TEXTS,
    PATH,
    PATHS,
    ADDRESS,
    HOST,
    COUNT,
    SECONDS,
    FACTOR,
    DURABILITY,
    YES_NO
} Form;

enum {
    SERVE = DAIS_COMMAND_SERVE,
    IMPORTS = DAIS_COMMAND_SERVE | DAIS_COMMAND_IMPORT,
    ALL = 0xff,
};

typedef struct {
    const char *name;
    Form form;
    unsigned commands;
    size_t offset;
    const char *fallback, *argument, *help;
} Setting;

#define AT(member) offsetof(DaisSettings, member)

static const Setting SETTINGS[] = {
    {"config", PATH, ALL, AT(config), NULL, "FILE", "Read settings from this file"},
    {"db", PATH, ALL, AT(db), "daisd.db", "FILE", "The store"},
    {"iiop", ADDRESS, SERVE, AT(iiop), "127.0.0.1:2810", "HOST:PORT",
     "Where to listen for CORBA; port 0 is any free one"},
    {"http", ADDRESS, SERVE, AT(http), "127.0.0.1:8095", "HOST:PORT",
     "Where to listen for HTTP; port 0 is any free one"},
    {"tokens", PATH, SERVE | DAIS_COMMAND_TOKEN, AT(tokens), NULL, "FILE",
     "The tokens that HTTP clients must have one of"},
    {"tls-cert", PATH, SERVE, AT(tls_cert), NULL, "FILE", "Serve HTTPS with this PEM certificate"},
    {"tls-key", PATH, SERVE, AT(tls_key), NULL, "FILE", "The certificate's private key"},
    {"iiop-allow", TEXTS, SERVE, AT(iiop_rules), NULL, "ROLE=WHO",
     "Give read, write or admin to an address, a network or cn:NAME; may be repeated"},
    {"iiop-tls", ADDRESS, SERVE, AT(iiop_tls), NULL, "HOST:PORT",
     "Where to listen for CORBA over TLS"},
    {"iiop-pem", PATH, SERVE, AT(iiop_pem), NULL, "FILE", "The certificate for that, with its key"},
    {"iiop-ca", PATH, SERVE, AT(iiop_ca), NULL, "FILE",
     "Who must have signed a client's certificate"},
    {"cir-forbid", TEXTS, SERVE, AT(cir_forbidden), NULL, "registries|categories",
     "What CIR clients may not create; may be repeated"},
    {"allow-origin", TEXTS, SERVE, AT(origins), NULL, "ORIGIN",
     "Let web pages from here call the server; may be repeated"},
    {"unguarded", TEXTS, SERVE, AT(unguarded), NULL, "http|iiop",
     "Let anyone on the network read and write through it; may be repeated"},
    {"advertise", HOST, SERVE, AT(advertise), NULL, "HOST[:PORT]",
     "The address to put in object references"},
    {"ior-file", PATH, SERVE, AT(ior_file), NULL, "FILE", "Write the server's reference here"},
    {"naming", TEXT, SERVE, AT(naming), NULL, "URL",
     "Bind the server at corbaname::HOST:PORT#NAME"},
    {"replay", PATHS, SERVE, AT(replays), NULL, "CSV", "Play a series in a loop; may be repeated"},
    {"replay-speed", FACTOR, SERVE, AT(replay_speed), "1", "FACTOR",
     "How much faster than recorded"},
    {"mirror", TEXTS, SERVE, AT(mirror_flags), NULL, "NAME=URL",
     "Mirror the i3X or DAIS server there under /plant/NAME; may be repeated"},
    {"mirror-timeout", SECONDS, SERVE, AT(mirror_timeout), "10", "SECONDS",
     "Take an upstream server as lost when it is silent this long"},
    {"mirror-refresh", SECONDS, SERVE, AT(mirror_refresh), "60", "SECONDS",
     "Look this often for changes to its model"},
    {"drop-mirror", TEXTS, SERVE, AT(dropped_mirrors), NULL, "NAME",
     "Take a mirror out of the store; may be repeated"},
    {"durability", DURABILITY, SERVE, AT(relaxed), "full", "full|relaxed",
     "With relaxed, writes reach the disk up to a second after the reply"},
    {"max-sessions", COUNT, SERVE, AT(max_sessions), "1000", "N", "The most DAIS sessions at once"},
    {"session-idle", SECONDS, SERVE, AT(session_idle), "600", "SECONDS",
     "End a session whose client is silent this long"},
    {"iterator-idle", SECONDS, SERVE, AT(iterator_idle), "300", "SECONDS",
     "Destroy an iterator unused this long"},
    {"callback-timeout", SECONDS, SERVE, AT(callback_timeout), "10", "SECONDS",
     "End a session whose callback takes this long"},
    {"max-connections", COUNT, SERVE, AT(max_connections), "10000", "N",
     "The most HTTP connections at once"},
    {"http-idle", SECONDS, SERVE, AT(http_idle), "120", "SECONDS",
     "Close an HTTP connection that is silent this long"},
    {"max-body", COUNT, SERVE, AT(max_body), "16777216", "BYTES", "The longest HTTP request body"},
    {"max-ids", COUNT, SERVE, AT(max_ids), "100000", "N", "The most ids in one i3X request"},
    {"max-points", COUNT, SERVE, AT(max_points), "500000", "N",
     "The most points of history in one answer"},
    {"max-subscriptions", COUNT, SERVE, AT(max_subscriptions), "5000", "N",
     "The most i3X subscriptions at once"},
    {"subscription-queue", COUNT, SERVE, AT(subscription_queue), "50000", "N",
     "The most updates that wait in one of them"},
    {"subscription-idle", SECONDS, SERVE, AT(subscription_idle), "300", "SECONDS",
     "Delete one that has had no sync or stream for this long"},
    {"logical-id", TEXT, SERVE, AT(logical_id), "daisd", "ID", "The sender of B2MML messages"},
    {"subscriber", TEXTS, SERVE, AT(subscribers), NULL, "'URL [KEY=VALUE...]'",
     "Publish ISA-95 changes; the keys are name, nouns, id, version and token-file; may be "
     "repeated"},
    {"history-days", FACTOR, SERVE, AT(history_days), "400", "DAYS",
     "How long history is kept, from when it was stored"},
    {"history-megabytes", FACTOR, SERVE, AT(history_megabytes), "10000", "MB",
     "The most history that is kept"},
    {"event-days", FACTOR, SERVE, AT(event_days), "90", "DAYS",
     "How long the event log keeps an event"},
    {"max-events", COUNT, SERVE, AT(max_events), "5000000", "N", "The most events that it keeps"},
    {"event-queue", COUNT, SERVE, AT(event_queue), "250000", "N",
     "The most events that wait for one subscriber"},
    {"format", TEXT, DAIS_COMMAND_EXPORT, AT(format), "xml", "xml|json|cir|csv", "What to write"},
    {"server", TEXT, DAIS_COMMAND_IMPORT, AT(server), NULL, "URL",
     "Send the files to the daisd running there, with any token in $DAIS_TOKEN"},
    {"ca-file", PATH, DAIS_COMMAND_IMPORT, AT(ca_file), NULL, "FILE",
     "The PEM certificates to trust for that"},
    {"under", TEXT, IMPORTS, AT(under), NULL, "PATH", "Put plant nodes below this path"},
    {"timezone", TEXT, IMPORTS, AT(timezone), NULL, "ZONE",
     "The zone of times that have none (UTC)"},
    {"encoding", TEXT, IMPORTS, AT(encoding), NULL, "NAME",
     "The code page of files that are not Unicode"},
    {"decimal", TEXT, IMPORTS, AT(decimal), NULL, "point|comma",
     "The decimal mark, where a file leaves it open"},
    {"date-order", TEXT, IMPORTS, AT(date_order), NULL, "dmy|mdy|ymd",
     "The order of dates, where a file leaves it open"},
};

#define N_SETTINGS G_N_ELEMENTS(SETTINGS)

#define OF_MIRROR(member) SERVE, offsetof(DaisMirrorConfig, member)

/* The keys of a section [mirror NAME]. */
static const Setting MIRROR_SETTINGS[] = {
    {"url", TEXT, OF_MIRROR(url)},
    {"subtree", TEXT, OF_MIRROR(subtree)},
    {"view", TEXT, OF_MIRROR(view)},
    {"token-file", PATH, OF_MIRROR(token_file)},
    {"user", TEXT, OF_MIRROR(user)},
    {"password-file", PATH, OF_MIRROR(password_file)},
    {"ca-file", PATH, OF_MIRROR(ca_file)},
    {"timeout", SECONDS, OF_MIRROR(timeout)},
    {"refresh", SECONDS, OF_MIRROR(refresh)},
    {"interval", SECONDS, OF_MIRROR(interval)},
    {"max-objects", COUNT, OF_MIRROR(max_objects), "2000000"},
    {"stream", YES_NO, OF_MIRROR(stream), "yes"},
    {"writes", YES_NO, OF_MIRROR(writes), "yes"},
};

#define N_MIRROR_SETTINGS G_N_ELEMENTS(MIRROR_SETTINGS)
#define MOST_SLIPS 2 /* In a key that is taken for a misspelling of another. */

static bool read_positive(const char *text, double least, double most, double *number,
                          GError **error)
{
    char *end = NULL;
    *number = g_ascii_strtod(text, &end);
    return (end != text && !*end && *number >= least && *number <= most) ||
           dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is not a number from %g to %.0f", text,
                     least, most);
}

static void append_text(char ***list, char *text)
{
    const guint count = *list ? g_strv_length(*list) : 0;
    *list = g_renew(char *, *list, count + 2);
    (*list)[count] = text;
    (*list)[count + 1] = NULL;
}

/* A relative path starts from `base`, if there is one. */
static bool set(void *target, const Setting *setting, const char *text, const char *base,
                GError **error)
{
    void *member = G_STRUCT_MEMBER_P(target, setting->offset);
    const bool is_path = setting->form == PATH || setting->form == PATHS;
    g_autofree char *copy = is_path && base ? g_canonicalize_filename(text, base) : g_strdup(text);
    double number = 0;
    guint64 count = 0;
    switch (setting->form) {
    case TEXT:
    case PATH:
        g_free(*(char **)member);
        *(char **)member = g_steal_pointer(&copy);
        return *text || dais_fail(error, DAIS_ERROR_INVALID, "it is empty");
    case TEXTS:
    case PATHS:
        append_text(member, g_steal_pointer(&copy));
        return true;
    case ADDRESS:
    case HOST:
        return dais_address_parse(text, setting->form == ADDRESS, member, error);
    case COUNT:
        if (!g_ascii_string_to_unsigned(text, 10, 1, G_MAXINT, &count, NULL))
            return dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is not a whole number above 0",
                             text);
        *(unsigned *)member = (unsigned)count;
        return true;
    case SECONDS:
        if (!read_positive(text, 0.01, 4e6, &number, error))
            return false;
        *(DaisTicks *)member = (DaisTicks)(number * DAIS_SECOND);
        return true;
    case FACTOR:
        return read_positive(text, 0.001, 1e9, member, error);
    case DURABILITY:
        *(bool *)member = strcmp(text, "relaxed") == 0;
        return *(bool *)member || strcmp(text, "full") == 0 ||
               dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is neither full nor relaxed", text);
    case YES_NO:
        *(bool *)member = strcmp(text, "yes") == 0;
        return *(bool *)member || strcmp(text, "no") == 0 ||
               dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is neither yes nor no", text);
    }
    return false;
}

static void set_fallbacks(void *target, const Setting *table, size_t count)
{
    for (const Setting *s = table; s < table + count; s++)
        if (s->fallback)
            set(target, s, s->fallback, NULL, NULL);
}

static void free_texts(void *target, const Setting *table, size_t count)
{
    for (const Setting *s = table; s < table + count; s++) {
        if (s->form == TEXT || s->form == PATH)
            g_free(G_STRUCT_MEMBER(char *, target, s->offset));
        else if (s->form == TEXTS || s->form == PATHS)
            g_strfreev(G_STRUCT_MEMBER(char **, target, s->offset));
    }
}

static void free_mirror(gpointer mirror)
{
    free_texts(mirror, MIRROR_SETTINGS, N_MIRROR_SETTINGS);
    g_free(((DaisMirrorConfig *)mirror)->name);
    g_free(mirror);
}

/* Adds it if it is new. */
static DaisMirrorConfig *mirror_named(DaisSettings *settings, const char *name, GError **error)
{
    for (guint i = 0; i < settings->mirrors->len; i++)
        if (strcmp(((DaisMirrorConfig *)settings->mirrors->pdata[i])->name, name) == 0)
            return settings->mirrors->pdata[i];
    if (!dais_mirror_check_name(name, error))
        return NULL;
    DaisMirrorConfig *mirror = g_new0(DaisMirrorConfig, 1);
    mirror->name = g_strdup(name);
    set_fallbacks(mirror, MIRROR_SETTINGS, N_MIRROR_SETTINGS);
    g_ptr_array_add(settings->mirrors, mirror);
    return mirror;
}

/* A configuration file being read, and its present section. */
typedef struct {
    DaisSettings *settings;
    const char *base;
    void *target;
    const Setting *table;
    size_t count;
    const char *listed; /* Where its keys are. */
} Reader;

static bool enter_section(Reader *reader, const char *section, GError **error)
{
    DaisSettings *settings = reader->settings;
    const char *name = section + strcspn(section, " \t");
    name += strspn(name, " \t");
    if (strcmp(section, "daisd") == 0) /* Less the first setting: a file cannot name another. */
        *reader = (Reader){settings,     reader->base,   settings,
                           SETTINGS + 1, N_SETTINGS - 1, "`daisd serve --help`"};
    else if (g_str_has_prefix(section, "mirror ") || g_str_has_prefix(section, "mirror\t"))
        *reader = (Reader){settings,        reader->base,      mirror_named(settings, name, error),
                           MIRROR_SETTINGS, N_MIRROR_SETTINGS, "the manual's page on bridges"};
    else
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "[%s] is not a section; use [daisd] or [mirror NAME]", section);
    return reader->target != NULL;
}

static bool read_key(const char *section, const char *key, const char *value, void *data,
                     GError **error)
{
    Reader *reader = data;
    if (!key)
        return enter_section(reader, section, error);
    if (!section)
        return dais_fail(error, DAIS_ERROR_INVALID, "settings go below a line [daisd]");
    const Setting *nearest = reader->table;
    for (const Setting *s = reader->table; s < reader->table + reader->count; s++)
        if (dais_config_distance(key, s->name) < dais_config_distance(key, nearest->name))
            nearest = s;
    for (size_t i = 1; i < N_SETTINGS && strcmp(key, nearest->name) != 0; i++)
        if (strcmp(key, SETTINGS[i].name) == 0)
            return dais_fail(error, DAIS_ERROR_INVALID, "%s goes below [daisd], not [%s]", key,
                             section);
    if (dais_config_distance(key, nearest->name) > MOST_SLIPS)
        return dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is not a setting; %s lists them", key,
                         reader->listed);
    if (strcmp(key, nearest->name) != 0)
        return dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is not a setting; did you mean %s?",
                         key, nearest->name);
    if (set(reader->target, nearest, value, reader->base, error))
        return true;
    g_prefix_error(error, "%s: ", key);
    return false;
}

static bool read_file(DaisSettings *settings, const char *path, GError **error)
{
    g_autofree char *contents = NULL;
    size_t size = 0;
    if (!g_file_get_contents(path, &contents, &size, error))
        return false;
    g_autoptr(GBytes) raw = g_bytes_new_static(contents, size);
    g_autofree char *absolute = g_canonicalize_filename(path, NULL),
                    *base = g_path_get_dirname(absolute);
    if (dais_config_parse(raw, read_key, &(Reader){settings, base}, error))
        return true;
    g_prefix_error(error, "%s:", path);
    return false;
}

/* Leaves in `given` the texts of each flag. */
static bool read_flags(DaisSettings *settings, DaisCommand command, char **arguments,
                       const char *usage, const char *help, char **given[N_SETTINGS],
                       GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(usage);
    g_autoptr(GStringChunk) texts = g_string_chunk_new(1024);
    GOptionEntry entries[N_SETTINGS + 2] = {0}, *entry = entries;
    for (const Setting *s = SETTINGS; s < SETTINGS + N_SETTINGS; s++) {
        g_autofree char *line =
            s->fallback ? g_strdup_printf("%s (%s)", s->help, s->fallback) : g_strdup(s->help);
        if (s->commands & command)
            *entry++ = (GOptionEntry){s->name,
                                      0,
                                      0,
                                      G_OPTION_ARG_FILENAME_ARRAY,
                                      &given[s - SETTINGS],
                                      g_string_chunk_insert(texts, line),
                                      s->argument};
    }
    *entry = (GOptionEntry){G_OPTION_REMAINING, .arg = G_OPTION_ARG_FILENAME_ARRAY,
                            .arg_data = &settings->files};
    g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_set_summary(context, help);
    g_auto(GStrv) copy = g_strdupv(arguments);
    return dais_parse_options(context, &copy, error);
}

static bool apply(DaisSettings *settings, char **given[N_SETTINGS], GError **error)
{
    settings->mirrors = g_ptr_array_new_with_free_func(free_mirror);
    set_fallbacks(settings, SETTINGS, N_SETTINGS);
    for (size_t i = 0; i < N_SETTINGS; i++) {
        for (char **text = given[i]; text && *text; text++) {
            if (!set(settings, &SETTINGS[i], *text, NULL, error)) {
                g_prefix_error(error, "--%s: ", SETTINGS[i].name);
                return false;
            }
        }
        if (i == 0 && settings->config && !read_file(settings, settings->config, error))
            return false;
    }
    settings->import = (DaisImportOptions){settings->under, settings->encoding, settings->timezone};
    return dais_import_finish_options(&settings->import, settings->decimal, settings->date_order,
                                      error);
}

static bool read_mirror_flag(DaisSettings *settings, const char *text, GError **error)
{
    const size_t length = strcspn(text, "=");
    if (!text[length] || memchr(text, ':', length))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "give a name and a URL, as in north=http://scada2:8095");
    g_autofree char *name = g_strndup(text, length);
    DaisMirrorConfig *mirror = mirror_named(settings, name, error);
    return mirror && set(mirror, MIRROR_SETTINGS, text + length + 1, NULL, error);
}

static bool gather_mirrors(DaisSettings *settings, GError **error)
{
    for (char **text = settings->mirror_flags; text && *text; text++) {
        if (!read_mirror_flag(settings, *text, error)) {
            g_prefix_error(error, "--mirror: ");
            return false;
        }
    }
    for (guint i = 0; i < settings->mirrors->len; i++) {
        DaisMirrorConfig *mirror = settings->mirrors->pdata[i];
        mirror->timeout = mirror->timeout ? mirror->timeout : settings->mirror_timeout;
        mirror->refresh = mirror->refresh ? mirror->refresh : settings->mirror_refresh;
    }
    return true;
}

bool dais_settings_read(DaisSettings *settings, DaisCommand command, char **arguments,
                        const char *usage, const char *help, GError **error)
{
    char **given[N_SETTINGS] = {0};
    const bool ok = read_flags(settings, command, arguments, usage, help, given, error) &&
                    apply(settings, given, error) &&
                    (command != DAIS_COMMAND_SERVE ||
                     (gather_mirrors(settings, error) && dais_settings_check(settings, error)));
    for (size_t i = 0; i < N_SETTINGS; i++)
        g_strfreev(given[i]);
    return ok;
}

void dais_settings_clear(DaisSettings *settings)
{
    free_texts(settings, SETTINGS, N_SETTINGS);
    g_clear_pointer(&settings->mirrors, g_ptr_array_unref);
    g_strfreev(settings->files);
    g_clear_pointer(&settings->peers, dais_peer_rules_free);
}
