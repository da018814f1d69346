#include "admin/admin.h"

#include "base/json_out.h"
#include "model/upstream.h"

#include <string.h>

static void describe_metric(GString *out, const char *name, const char *help)
{
    g_string_append_printf(out, "# HELP daisd_%s %s\n# TYPE daisd_%s %s\n", name, help, name,
                           g_str_has_suffix(name, "_total") ? "counter" : "gauge");
}

void dais_metric(GString *out, const char *name, double value, const char *help)
{
    char text[DAIS_DOUBLE_TEXT_SIZE];
    describe_metric(out, name, help);
    g_string_append_printf(out, "daisd_%s %s\n", name, dais_double_format(value, text));
}

static void append_label(GString *out, const char *text)
{
    g_string_append_c(out, '"');
    for (; *text; text++) {
        if (strchr("\"\\\n", *text))
            g_string_append_c(out, '\\');
        g_string_append_c(out, *text == '\n' ? 'n' : *text);
    }
    g_string_append_c(out, '"');
}

static void measure_mirrors(const DaisModel *model, GString *out)
{
    static const char *const metrics[][2] = {
        {"mirror_up", "Whether the link to the upstream server is up."},
        {"mirror_lag_seconds", "From the time stamp of the latest change to its arrival."},
        {"mirror_objects", "Objects that are mirrored."},
        {"mirror_changes_total", "Changes that have come from the upstream server."},
        {"mirror_outages_total", "Times that the link has gone down."},
        {"mirror_last_error", "Whether there has been an error; the label has the last."},
    };
    g_autoptr(GArray) links = dais_model_links(model);
    for (size_t m = 0; links->len > 0 && m < G_N_ELEMENTS(metrics); m++) {
        describe_metric(out, metrics[m][0], metrics[m][1]);
        for (guint i = 0; i < links->len; i++) {
            const DaisLinkStatus *link = &g_array_index(links, DaisLinkStatus, i);
            const double values[] = {
                link->state == DAIS_LINK_UP, link->lag,        link->objects, (double)link->changes,
                (double)link->outages,       *link->error != 0};
            char text[DAIS_DOUBLE_TEXT_SIZE];
            g_string_append_printf(out, "daisd_%s{mirror=", metrics[m][0]);
            append_label(out, link->name);
            if (m + 1 == G_N_ELEMENTS(metrics))
                append_label(g_string_append(out, ",error="), link->error);
            g_string_append_printf(out, "} %s\n", dais_double_format(values[m], text));
        }
    }
}

static bool metrics(DaisRequest *request, GError **error)
{
    const DaisAdmin *admin = request->data;
    request->type = "text/plain; version=0.0.4";
    admin->measure(admin->data, request->out);
    measure_mirrors(admin->model, request->out);
    return true;
}

static bool read_options(const json_t *body, DaisImportOptions *options, GError **error)
{
    static const char *const names[] = {"under", "encoding", "timezone", "decimal", "dateOrder"};
    const char *texts[G_N_ELEMENTS(names)];
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const json_t *member = json_object_get(body, names[i]);
        texts[i] = json_string_value(member);
        if (member && !texts[i] && !json_is_null(member))
            return dais_refuse(error, 400, "%s must be a string", names[i]);
    }
    *options = (DaisImportOptions){texts[0], texts[1], texts[2]};
    return dais_import_finish_options(options, texts[3], texts[4], error);
}

/* GLib's decoder passes over what is not base64, and would make a file of anything. */
static bool is_base64(const char *text)
{
    size_t digits = 0;
    for (; *text; text++) {
        if (g_ascii_isalnum(*text) || strchr("+/=", *text))
            digits++;
        else if (!g_ascii_isspace(*text))
            return false;
    }
    return digits % 4 == 0;
}

static bool read_file(DaisImport *import, const json_t *file, size_t index, GError **error)
{
    const char *name = dais_member_text(file, "name"), *base64 = dais_member_text(file, "base64");
    if (!name || !*name || !base64 || !is_base64(base64))
        return dais_refuse(error, 400, "files[%zu] must have a name, and its contents as base64",
                           index);
    gsize size = 0;
    guchar *contents = g_base64_decode(base64, &size);
    g_autoptr(GBytes) bytes = g_bytes_new_take(contents, size);
    return dais_import_bytes(import, name, bytes, error);
}

static void write_lines(GString *out, const char *key, const GPtrArray *lines)
{
    dais_json_open(out, key, '[');
    for (guint i = 0; i < lines->len; i++)
        dais_json_string(out, NULL, lines->pdata[i]);
    dais_json_close(out, ']');
}

static bool import_files(DaisRequest *request, GError **error)
{
    const DaisAdmin *admin = request->data;
    const json_t *files = json_object_get(request->json, "files");
    DaisImportOptions options;
    if (json_array_size(files) == 0)
        return dais_refuse(error, 400, "files is required: an array of {name, base64}");
    if (!read_options(request->json, &options, error))
        return false;
    DAIS_EDIT(admin->model);
    g_autoptr(DaisImport) import = dais_import_new(admin->model, admin->registry, &options);
    for (size_t i = 0; i < json_array_size(files); i++)
        if (!read_file(import, json_array_get(files, i), i, error))
            return false;
    if (!dais_import_commit_for(import, request->caller.name, error))
        return false;
    g_string_append(request->out, "{\"success\":true,\"result\":{");
    write_lines(request->out, "imported", dais_import_summaries(import));
    write_lines(request->out, "warnings", dais_import_warnings(import));
    g_string_append(request->out, "}}");
    return true;
}

/* To a client, a file that names something unknown is a bad request like any other. */
static bool import(DaisRequest *request, GError **error)
{
    GError *failure = NULL;
    import_files(request, &failure);
    if (g_error_matches(failure, DAIS_ERROR, DAIS_ERROR_NOT_FOUND))
        failure->code = DAIS_ERROR_INVALID;
    return dais_passed(failure, error);
}

void dais_admin_mount(DaisHttp *http, DaisAdmin *admin)
{
    static const DaisRoute routes[] = {
        {"GET", "/metrics", DAIS_ROLE_READ, false, metrics},
        {"POST", "/admin/import", DAIS_ROLE_ADMIN, true, import},
        {0},
    };
    dais_http_mount(http, "", routes, admin);
}
