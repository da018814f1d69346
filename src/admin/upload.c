#include "admin/upload.h"

#include "base/document.h"
#include "base/fetch.h"
#include "base/json_out.h"
#include "base/program.h"

#define PATIENCE (3600 * DAIS_SECOND)

static bool write_body(const DaisUpload *upload, char **files, GString *body, GError **error)
{
    dais_json_open(body, NULL, '{');
    dais_json_string(body, "under", upload->under);
    dais_json_string(body, "encoding", upload->encoding);
    dais_json_string(body, "timezone", upload->timezone);
    dais_json_string(body, "decimal", upload->decimal);
    dais_json_string(body, "dateOrder", upload->date_order);
    dais_json_open(body, "files", '[');
    for (char **file = files; *file; file++) {
        g_autofree char *contents = NULL, *name = g_utf8_make_valid(*file, -1);
        gsize size = 0;
        if (!g_file_get_contents(*file, &contents, &size, error))
            return false;
        g_autofree char *base64 = g_base64_encode((const guchar *)contents, size);
        dais_json_open(body, NULL, '{');
        dais_json_string(body, "name", name);
        dais_json_string(body, "base64", base64);
        dais_json_close(body, '}');
    }
    g_string_append(body, "]}");
    return true;
}

static void report(const json_t *lines, const char *prefix)
{
    for (size_t i = 0; i < json_array_size(lines); i++)
        if (json_is_string(json_array_get(lines, i)))
            dais_complain(0, "%s %s", prefix, json_string_value(json_array_get(lines, i)));
}

bool dais_upload(const DaisUpload *upload, char **files, GError **error)
{
    g_autoptr(GString) body = g_string_new(NULL);
    if (!write_body(upload, files, body, error))
        return false;
    g_autofree char *url = g_strconcat(upload->url, g_str_has_suffix(upload->url, "/") ? "" : "/",
                                       "admin/import", NULL);
    g_autoptr(DaisFetcher) fetcher = dais_fetcher_new(upload->ca_file, NULL);
    const DaisFetch fetch = {"POST",
                             url,
                             "application/json",
                             body->str,
                             body->len,
                             .token = upload->token,
                             .patience = PATIENCE};
    DaisAnswer reply;
    if (!dais_fetch(fetcher, &fetch, &reply, error)) {
        g_prefix_error(error, "%s: ", upload->url);
        return false;
    }
    g_autoptr(json_t) answer = dais_document_parse(reply.body->str);
    const json_t *result = json_object_get(answer, "result"),
                 *failure = json_object_get(answer, "responseDetail");
    const char *detail = dais_member_text(failure, "detail");
    if (json_integer_value(json_object_get(failure, "status")) == 401 && !upload->token)
        detail = "the server wants a token; put one with the role admin in DAIS_TOKEN";
    if (detail)
        return dais_fail(error, DAIS_ERROR_INVALID, "%s", detail);
    if (!json_is_array(json_object_get(result, "imported")))
        return dais_fail(error, DAIS_ERROR_SYSTEM, "%s does not answer as daisd does", upload->url);
    report(json_object_get(result, "warnings"), "warning:");
    report(json_object_get(result, "imported"), "imported");
    return true;
}
