#include "import/decode.h"
#include "import/series.h"
#include "import/table.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    DaisId id;
    const char *element_id, *role, *file;
    unsigned line;
    bool required;
} Expectation;

static bool set_decimal(DaisImportOptions *options, const char *text, GError **error)
{
    if (g_strcmp0(text, "comma") == 0 || g_strcmp0(text, ",") == 0)
        options->decimal = ',';
    else if (g_strcmp0(text, "point") == 0 || g_strcmp0(text, ".") == 0)
        options->decimal = '.';
    else if (text)
        return dais_fail(error, DAIS_ERROR_INVALID, "--decimal takes comma or point, not \"%s\"",
                         text);
    return true;
}

static bool set_date_order(DaisImportOptions *options, const char *text, GError **error)
{
    static const char *const names[] = {NULL, "dmy", "mdy", "ymd"};
    for (DaisDateOrder order = DAIS_ORDER_DMY; text && order <= DAIS_ORDER_YMD; order++)
        if (g_ascii_strcasecmp(text, names[order]) == 0)
            options->date_order = order;
    return !text || options->date_order ||
           dais_fail(error, DAIS_ERROR_INVALID, "--date-order takes dmy, mdy or ymd, not \"%s\"",
                     text);
}

static bool check_options(const DaisImportOptions *options, GError **error)
{
    g_autoptr(GTimeZone) zone =
        options->timezone ? g_time_zone_new_identifier(options->timezone) : NULL;
    if (options->timezone && !zone)
        return dais_fail(
            error, DAIS_ERROR_INVALID,
            "--timezone \"%s\" is not known; use a name such as Europe/Oslo, or +01:00",
            options->timezone);
    if (options->encoding && !dais_encoding_is_known(options->encoding))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "--encoding \"%s\" is not known; `iconv -l` lists those that are",
                         options->encoding);
    return !options->under || g_utf8_validate(options->under, -1, NULL) ||
           dais_fail(error, DAIS_ERROR_INVALID, "--under is not UTF-8");
}

bool dais_import_finish_options(DaisImportOptions *options, const char *decimal,
                                const char *date_order, GError **error)
{
    return set_decimal(options, decimal, error) && set_date_order(options, date_order, error) &&
           check_options(options, error);
}

DaisImport *dais_import_new(DaisModel *model, DaisRegistry *registry,
                            const DaisImportOptions *options)
{
    DaisImport *import = g_new(DaisImport, 1);
    *import = (DaisImport){
        model,
        registry,
        options,
        dais_change_new(),
        .zone = options->timezone ? g_time_zone_new_identifier(options->timezone) : NULL,
        .strings = g_new0(DaisStringCache, 1),
        .warnings = g_ptr_array_new_with_free_func(g_free),
        .summaries = g_ptr_array_new_with_free_func(g_free),
        .expected = g_array_new(false, false, sizeof(Expectation)),
        .folders = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
        .by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
    };
    return import;
}

void dais_import_free(DaisImport *import)
{
    g_hash_table_unref(import->folders);
    g_hash_table_unref(import->by_name);
    dais_change_free(import->change);
    dais_string_cache_free(import->strings);
    g_clear_pointer(&import->zone, g_time_zone_unref);
    g_ptr_array_unref(import->warnings);
    g_ptr_array_unref(import->summaries);
    g_array_unref(import->expected);
    g_clear_pointer(&import->cim, dais_cim_free);
    g_clear_pointer(&import->isa95, dais_transaction_free);
    g_free(import);
}

static void report(const DaisImport *import, GPtrArray *list, unsigned line, const char *format,
                   va_list arguments) G_GNUC_PRINTF(4, 0);

static void report(const DaisImport *import, GPtrArray *list, unsigned line, const char *format,
                   va_list arguments)
{
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    g_ptr_array_add(list, line ? g_strdup_printf("%s:%u: %s", import->file, line, message)
                               : g_strdup_printf("%s: %s", import->file, message));
}

void dais_import_warn(DaisImport *import, unsigned line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(import, import->warnings, line, format, arguments);
    va_end(arguments);
}

void dais_import_summarize(DaisImport *import, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(import, import->summaries, 0, format, arguments);
    va_end(arguments);
}

const GPtrArray *dais_import_warnings(const DaisImport *import)
{
    return import->warnings;
}

const GPtrArray *dais_import_summaries(const DaisImport *import)
{
    return import->summaries;
}

const DaisNodeChange *dais_import_earlier(const DaisImport *import, DaisId id)
{
    const DaisNodeChange *entry = dais_change_find(import->change, id);
    return entry && entry->action == DAIS_NODE_PUT && entry->file == import->file ? entry : NULL;
}

static bool too_large(const char *path, GError **error)
{
    return dais_fail(error, DAIS_ERROR_LIMIT, "%s: the file is larger than 1 GiB; split it", path);
}

/* Reads pipes too, and stops at the limit however much they have to give. */
static GBytes *load(const char *path, GError **error)
{
    FILE *stream = fopen(path, "rbe");
    g_autoptr(GString) data = g_string_new(NULL);
    struct stat status;
    bool fits =
        !stream || fstat(fileno(stream), &status) != 0 || (size_t)status.st_size <= DAIS_MAX_FILE;
    char chunk[65536];
    for (size_t size; stream && fits && (size = fread(chunk, 1, sizeof chunk, stream)) > 0;)
        fits = g_string_append_len(data, chunk, (gssize)size)->len <= DAIS_MAX_FILE;
    const int problem = !stream || ferror(stream) ? errno : 0;
    if (stream)
        fclose(stream);
    if (problem)
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "%s: %s", path, g_strerror(problem));
    else if (!fits)
        too_large(path, error);
    return problem || !fits ? NULL : g_string_free_to_bytes(g_steal_pointer(&data));
}

static bool read_xml(DaisImport *import, GError **error)
{
    g_autoptr(xmlDoc) start = dais_xml_peek(import->text, import->length, error);
    if (!start)
        return false;
    const xmlNode *root = xmlDocGetRootElement(start);
    if (dais_is_cir_xml(root))
        return dais_read_cir_xml(import, error);
    if (dais_is_b2mml(root))
        return dais_read_b2mml(import, error);
    if (dais_is_cim_xml(root))
        return dais_read_cim_xml(import, error);
    return dais_xml_fail(root, error,
                         "<%s> in the namespace \"%s\" is not a format that daisd reads",
                         dais_xml_name(root), dais_xml_namespace(root));
}

/* With `replay`, only a series will do, and it is handed back. */
static bool read_table(DaisImport *import, DaisSeries **replay, GError **error)
{
    g_autoptr(DaisTable) table = dais_table_open(import, error);
    if (!table)
        return false;
    if (table->kind == DAIS_TABLE_SERIES) {
        g_autoptr(DaisSeries) series = dais_read_series(table, !replay, error);
        const bool ok = series != NULL;
        if (replay)
            *replay = g_steal_pointer(&series);
        return ok;
    }
    if (replay)
        return dais_fail_at(
            error, table->header_line,
            "only a series can be replayed, and the first column does not hold times");
    if (table->kind == DAIS_TABLE_NAMES)
        return dais_read_names(table, error);
    return dais_read_tags(table, error);
}

/* An XML declaration must come first. Moving the blanks behind it keeps the line numbers. */
static void hoist_declaration(char *text, size_t blanks)
{
    const char *end = g_str_has_prefix(text + blanks, "<?xml") ? strstr(text, "?>") : NULL;
    if (!end || blanks == 0)
        return;
    const size_t size = (size_t)(end + 2 - text) - blanks;
    g_autofree char *moved = g_strndup(text, blanks);
    memmove(text, text + blanks, size);
    memcpy(text + size, moved, blanks);
}

/* Text copied from Markdown comes between two fences. Blanking them keeps the line numbers. */
static void blank_fences(char *text)
{
    char *first = text + strspn(text, " \t\r\n");
    char *last = g_str_has_prefix(first, "```") ? g_strrstr(first + 3, "```") : NULL;
    if (!last || last[3 + strspn(last + 3, " \t\r\n")])
        return;
    memset(first, ' ', strcspn(first, "\r\n"));
    memset(last, ' ', 3);
}

static bool read_text(DaisImport *import, DaisSeries **replay, GError **error)
{
    blank_fences((char *)import->text);
    const size_t blanks = strspn(import->text, " \t\r\n");
    const char *start = import->text + blanks;
    if (!*start)
        return dais_fail_at(error, 1, "the file is empty");
    if (*start == '<' && !replay) {
        hoist_declaration((char *)import->text, blanks);
        return read_xml(import, error);
    }
    const bool array = *start == '[' && strchr("{]", start[1 + strspn(start + 1, " \t\r\n")]);
    return (*start == '{' || array) && !replay ? dais_read_model_json(import, error)
                                               : read_table(import, replay, error);
}

static bool read_bytes(DaisImport *import, const char *name, GBytes *bytes, DaisSeries **replay,
                       GError **error)
{
    g_autofree char *shown = g_filename_display_name(name);
    if (g_bytes_get_size(bytes) > DAIS_MAX_FILE)
        return too_large(shown, error);
    import->file = dais_change_keep(import->change, shown);
    dais_import_at(import, 1);
    unsigned guessed = 0;
    g_autoptr(GBytes) text = dais_decode(bytes, import->options->encoding, &guessed, error);
    if (guessed && text)
        dais_import_warn(import, guessed,
                         "the text is not UTF-8, and was read as Windows-1252; if "
                         "that is wrong, name its code page with --encoding");
    import->text = text ? g_bytes_get_data(text, &import->length) : NULL;
    const bool ok = text && read_text(import, replay, error);
    import->text = NULL;
    if (!ok)
        g_prefix_error(error, "%s:", import->file);
    return ok;
}

bool dais_import_bytes(DaisImport *import, const char *name, GBytes *bytes, GError **error)
{
    return read_bytes(import, name, bytes, NULL, error);
}

bool dais_import_file(DaisImport *import, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = load(path, error);
    return bytes && read_bytes(import, path, bytes, NULL, error);
}

DaisSeries *dais_import_series(DaisImport *import, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = load(path, error);
    DaisSeries *series = NULL;
    return bytes && read_bytes(import, path, bytes, &series, error) ? series : NULL;
}

void dais_import_expect(DaisImport *import, const char *element_id, unsigned line, bool required,
                        const char *role)
{
    const DaisId id = dais_object_id(element_id);
    DaisNodeSpec spec;
    if (dais_change_preview(import->change, import->model, id, &spec))
        return;
    const Expectation expectation = {id,
                                     dais_change_keep(import->change, element_id),
                                     dais_change_keep(import->change, role),
                                     import->file,
                                     line,
                                     required};
    g_array_append_val(import->expected, expectation);
}

static bool check_expected(DaisImport *import, GError **error)
{
    const Expectation *first = NULL;
    unsigned dangling = 0;
    for (guint i = 0; i < import->expected->len; i++) {
        const Expectation *e = &g_array_index(import->expected, Expectation, i);
        DaisNodeSpec spec;
        if (dais_change_preview(import->change, import->model, e->id, &spec))
            continue;
        if (e->required)
            return dais_fail(error, DAIS_ERROR_NOT_FOUND, "%s:%u: %s \"%s\" names no object",
                             e->file, e->line, e->role, e->element_id);
        first = first ? first : e;
        dangling++;
    }
    if (first) {
        import->file = first->file;
        dais_import_warn(import, first->line,
                         "%u dangling reference%s kept; the first is %s \"%s\"", dangling,
                         dangling == 1 ? " is" : "s are", first->role, first->element_id);
    }
    return true;
}

bool dais_import_commit(DaisImport *import, GError **error)
{
    if ((import->cim && !dais_cim_put(import, error)) || !check_expected(import, error))
        return false;
    if (import->isa95 && !dais_transaction_save(import->isa95, import->change, error))
        return false;
    dais_registry_bind(import->registry, import->change);
    return dais_model_commit(import->model, import->change, error);
}

bool dais_import_commit_for(DaisImport *import, const char *client, GError **error)
{
    if (!dais_import_commit(import, error))
        return false;
    for (guint i = 0; i < import->summaries->len; i++)
        g_message("%s imported %s", client, (const char *)import->summaries->pdata[i]);
    return true;
}
