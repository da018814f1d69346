#include "admin/upload.h"

#include "base/document.h"
#include "base/json_out.h"
#include "base/program.h"

#include <curl/curl.h>

#define CONNECT_SECONDS 10L
#define PATIENCE_SECONDS 3600L

typedef struct curl_slist Headers;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Headers, curl_slist_free_all)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CURL, curl_easy_cleanup)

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

static size_t collect(char *bytes, size_t size, size_t count, void *answer)
{
    g_string_append_len(answer, bytes, (gssize)(size * count));
    return size * count;
}

static bool post(const DaisUpload *upload, const GString *body, GString *answer, GError **error)
{
    char why[CURL_ERROR_SIZE] = "";
    g_autofree char *url = g_strconcat(upload->url, g_str_has_suffix(upload->url, "/") ? "" : "/",
                                       "admin/import", NULL);
    g_autoptr(Headers) headers = curl_slist_append(NULL, "Content-Type: application/json");
    g_autoptr(CURL) curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, PATIENCE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, why);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body->str);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, answer);
    if (upload->token) {
        curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BASIC);
        curl_easy_setopt(curl, CURLOPT_USERNAME, "token");
        curl_easy_setopt(curl, CURLOPT_PASSWORD, upload->token);
    }
    if (upload->ca_file) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, upload->ca_file);
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    }
    const CURLcode result = curl_easy_perform(curl);
    return result == CURLE_OK || dais_fail(error, DAIS_ERROR_SYSTEM, "%s: %s", upload->url,
                                           *why ? why : curl_easy_strerror(result));
}

static void report(const json_t *lines, const char *prefix)
{
    for (size_t i = 0; i < json_array_size(lines); i++)
        if (json_is_string(json_array_get(lines, i)))
            dais_complain(0, "%s %s", prefix, json_string_value(json_array_get(lines, i)));
}

bool dais_upload(const DaisUpload *upload, char **files, GError **error)
{
    g_autoptr(GString) body = g_string_new(NULL), text = g_string_new(NULL);
    if (!write_body(upload, files, body, error) || !post(upload, body, text, error))
        return false;
    g_autoptr(json_t) answer = dais_document_parse(text->str);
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
