/* Reading a request's query and body, and wording a failure. */
#include "base/json_out.h"
#include "http/internal.h"

#include <string.h>

GQuark dais_http_error_quark(void)
{
    return g_quark_from_static_string("dais-http-error");
}

unsigned dais_http_status_of(const GError *error)
{
    if (error->domain == DAIS_HTTP_ERROR)
        return (unsigned)error->code;
    if (g_error_matches(error, DAIS_ERROR, DAIS_ERROR_NOT_FOUND))
        return MHD_HTTP_NOT_FOUND;
    return error->domain == DAIS_ERROR && error->code < DAIS_ERROR_STORE
               ? MHD_HTTP_BAD_REQUEST
               : MHD_HTTP_INTERNAL_SERVER_ERROR;
}

void dais_http_write_detail(GString *out, unsigned status, const char *detail)
{
    g_autofree char *text = g_utf8_make_valid(detail, -1);
    dais_json_open(out, "responseDetail", '{');
    dais_json_string(out, "title", MHD_get_reason_phrase_for(status));
    dais_json_integer(out, "status", status);
    dais_json_string(out, "detail", text);
    dais_json_close(out, '}');
    if (status < MHD_HTTP_BAD_REQUEST)
        return;
    dais_json_open(out, "error", '{');
    dais_json_integer(out, "code", status);
    dais_json_string(out, "message", text);
    dais_json_close(out, '}');
}

void dais_http_write_error(GString *out, const GError *error)
{
    dais_json_boolean(out, "success", false);
    dais_http_write_detail(out, dais_http_status_of(error), error->message);
}

bool dais_http_decode(const char *text, const char *end, char **decoded, GError **error)
{
    *decoded = g_uri_unescape_segment(text, end, NULL);
    return (*decoded && g_utf8_validate(*decoded, -1, NULL)) ||
           dais_refuse(error, 400, "the URL is not percent-encoded UTF-8");
}

bool dais_request_parameter(DaisRequest *request, const char *name, char **value, GError **error)
{
    const char *raw = MHD_lookup_connection_value(((DaisExchange *)request)->connection,
                                                  MHD_GET_ARGUMENT_KIND, name);
    return !raw || dais_http_decode(raw, NULL, value, error);
}

char *dais_request_charset(const DaisRequest *request)
{
    g_autofree char *lower =
        g_ascii_strdown(request->content_type ? request->content_type : "", -1);
    const char *name = strstr(lower, "charset=");
    if (!name)
        return NULL;
    name += strlen("charset=");
    name += *name == '"';
    return g_strndup(name, strcspn(name, "\"; "));
}

char *dais_request_url(DaisRequest *request)
{
    const DaisExchange *exchange = (DaisExchange *)request;
    const char *host = dais_exchange_header(exchange, "Host");
    DaisAddress address;
    return host && g_str_is_ascii(host) && dais_address_parse(host, false, &address, NULL)
               ? g_strconcat(exchange->http->key ? "https://" : "http://", host, NULL)
               : dais_http_url(exchange->http);
}

/* An empty object is three bytes of text, and some two hundred in a tree. */
static bool check_brackets(const GString *body, GError **error)
{
    /* Most bodies have too few brackets to matter, which is much quicker to find out. */
    int depth = 0, count = 0;
    for (const char *at = body->str; count <= DAIS_MAX_JSON_DEPTH && (at = strpbrk(at, "[{")); at++)
        count++;
    if (count <= DAIS_MAX_JSON_DEPTH)
        return true;
    count = 0;
    bool quoted = false;
    for (size_t i = 0; i < body->len; i++) {
        const char c = body->str[i];
        if (c == '"')
            quoted = !quoted;
        else if (quoted)
            i += c == '\\';
        else if (c == ']' || c == '}')
            depth--;
        else if (c != '[' && c != '{')
            continue;
        else if (++depth > DAIS_MAX_JSON_DEPTH)
            return dais_refuse(error, 400, "the body is nested more than %d deep",
                               DAIS_MAX_JSON_DEPTH);
        else if (++count > DAIS_MAX_JSON_CONTAINERS)
            return dais_refuse(error, 400, "the body has more than %d arrays and objects",
                               DAIS_MAX_JSON_CONTAINERS);
    }
    return true;
}

static bool take_mark(const char **at, char mark)
{
    while (**at == ' ' || **at == '\n' || **at == '\r' || **at == '\t')
        ++*at;
    return **at == mark && ++*at;
}

/* A string of printable ASCII with no escapes; or NULL. */
static json_t *take_plain_string(const char **at)
{
    if (!take_mark(at, '"'))
        return NULL;
    const char *start = *at;
    while (**at >= ' ' && **at <= '~' && **at != '"' && **at != '\\')
        ++*at;
    return **at == '"' ? json_stringn_nocheck(start, (size_t)((*at)++ - start)) : NULL;
}

/* The commonest body is {"name": ["id", ...]}, and Jansson's reader would be a quarter of
 * such a request's time. For any other body this gives NULL, and leaves it to Jansson. */
static json_t *parse_plain_list(const GString *body)
{
    const char *at = body->str;
    g_autoptr(json_t) name = take_mark(&at, '{') ? take_plain_string(&at) : NULL;
    if (!name || !take_mark(&at, ':') || !take_mark(&at, '['))
        return NULL;
    g_autoptr(json_t) list = json_array();
    do {
        if (json_array_append_new(list, take_plain_string(&at)) != 0)
            return NULL;
    } while (take_mark(&at, ','));
    const bool whole = take_mark(&at, ']') && take_mark(&at, '}') && take_mark(&at, '\0') &&
                       at > body->str + body->len;
    return whole ? json_pack("{sO}", json_string_value(name), list) : NULL;
}

static bool parse_body(const GString *body, json_t **json, GError **error)
{
    *json = parse_plain_list(body);
    if (*json)
        return true;
    if (!check_brackets(body, error))
        return false;
    json_error_t problem;
    const size_t mark = g_str_has_prefix(body->str, "\xEF\xBB\xBF") ? 3 : 0;
    *json = json_loadb(body->str + mark, body->len - mark, 0, &problem);
    /* JavaScript writes 1e20 as twenty-one digits. */
    if (!*json && json_error_code(&problem) == json_error_numeric_overflow)
        *json = json_loadb(body->str + mark, body->len - mark, JSON_DECODE_INT_AS_REAL, &problem);
    return *json || dais_refuse(error, 400, "the body is not JSON: line %d, column %d: %s",
                                problem.line, problem.column, problem.text);
}

void dais_exchange_handle(DaisExchange *exchange)
{
    DaisRequest *request = &exchange->request;
    request->body = exchange->body;
    if (!exchange->body || exchange->route->xml ||
        parse_body(exchange->body, &request->json, &exchange->failure))
        exchange->route->handle(request, &exchange->failure);
    g_clear_pointer(&request->json, json_decref);
    exchange->handled = true;
}
