/* What is decided from a request's headers: its route, and whether it may go on. */
#include "http/internal.h"

#include <arpa/inet.h>
#include <string.h>

/* By its spelling alone: what a name resolves to is up to whoever owns the name. */
static bool names_this_machine(const DaisHttp *http, const char *host)
{
    DaisAddress address;
    struct in_addr four;
    if (!dais_address_parse(host, false, &address, NULL))
        return false;
    return g_ascii_strcasecmp(address.host, "localhost") == 0 ||
           g_ascii_strcasecmp(address.host, http->config.address.host) == 0 ||
           strcmp(address.host, "::1") == 0 ||
           (inet_pton(AF_INET, address.host, &four) == 1 && ntohl(four.s_addr) >> 24 == 127);
}

/* A web page can make a browser call any address, under a name of the page's own too. */
static bool check_browser(DaisExchange *exchange, GError **error)
{
    const DaisHttp *http = exchange->http;
    const char *host = dais_exchange_header(exchange, "Host"),
               *origin = dais_exchange_header(exchange, "Origin");
    if (host && http->loopback && !http->tokens && !names_this_machine(http, host))
        return dais_refuse(error, 403,
                           "the Host \"%s\" is not a loopback name, and this server has no tokens",
                           host);
    if (!origin)
        return true;
    if (http->config.origins && g_strv_contains((const char **)http->config.origins, origin)) {
        exchange->origin = origin;
        return true;
    }
    const char *scheme = http->key ? "https://" : "http://";
    return (host && g_str_has_prefix(origin, scheme) &&
            g_ascii_strcasecmp(origin + strlen(scheme), host) == 0) ||
           dais_refuse(error, 403, "the Origin \"%s\" is not among those of --allow-origin",
                       origin);
}

/* Sets `id` and `end` to the part of the path that stands for a {...}. */
static bool matches(const char *pattern, const char *path, const char **id, const char **end)
{
    const char *hole = strchr(pattern, '{');
    if (!hole)
        return strcmp(pattern, path) == 0;
    const char *tail = strchr(hole, '}') + 1;
    const size_t head = (size_t)(hole - pattern);
    if (strlen(path) <= head + strlen(tail) || strncmp(path, pattern, head) != 0 ||
        !g_str_has_suffix(path, tail))
        return false;
    *id = path + head;
    *end = path + strlen(path) - strlen(tail);
    return true;
}

static bool find_route(DaisExchange *exchange, const char *method, const char *path, GError **error)
{
    const GArray *mounts = exchange->http->mounts;
    const char *other = NULL;
    for (guint i = 0; i < mounts->len; i++) {
        const DaisMount *mount = &g_array_index(mounts, DaisMount, i);
        if (!g_str_has_prefix(path, mount->base))
            continue;
        const char *rest = path + strlen(mount->base);
        for (const DaisRoute *route = mount->routes; route->path; route++) {
            const char *id = NULL, *end = NULL;
            if (!matches(route->path, rest, &id, &end))
                continue;
            other = route->method;
            if (strcmp(route->method, method) != 0)
                continue;
            exchange->route = route;
            exchange->request.data = mount->data;
            exchange->request.base = mount->base;
            exchange->request.path = route->path;
            return !id || dais_http_decode(id, end, &exchange->request.id, error);
        }
    }
    return other
               ? dais_refuse(error, 405, "%s does not take %s; try %s", path, method, other)
               : dais_refuse(error, 404, "there is no route %s; /v1/openapi.json lists them", path);
}

/* With Basic, the token is the password, and the user's name does not count. */
static char *secret_in(const char *authorization)
{
    if (g_ascii_strncasecmp(authorization, "Bearer ", 7) == 0)
        return g_strstrip(g_strdup(authorization + 7));
    if (g_ascii_strncasecmp(authorization, "Basic ", 6) != 0)
        return NULL;
    gsize size = 0;
    g_autofree char *pair = (char *)g_base64_decode(authorization + 6, &size);
    const char *colon = size ? memchr(pair, ':', size) : NULL;
    return colon ? g_strndup(colon + 1, size - (gsize)(colon + 1 - pair)) : NULL;
}

static bool check_role(DaisExchange *exchange, GError **error)
{
    DaisCaller *caller = &exchange->request.caller;
    const DaisRole needed = exchange->route->role;
    if (!exchange->http->tokens)
        *caller = (DaisCaller){"HTTP client", DAIS_ROLE_ADMIN};
    if (caller->role >= needed)
        return true;
    const char *authorization = dais_exchange_header(exchange, "Authorization");
    g_autofree char *secret = authorization ? secret_in(authorization) : NULL;
    if (!secret)
        return dais_refuse(error, 401, "send a token, as in \"Authorization: Bearer TOKEN\"");
    *caller = dais_tokens_identify(exchange->http->tokens, secret);
    if (!caller->role)
        return dais_refuse(error, 401, "the token is not valid");
    return caller->role >= needed ||
           dais_refuse(error, 403, "this needs the role %s, and the token \"%s\" has %s",
                       dais_role_name(needed), caller->name, dais_role_name(caller->role));
}

/* A form on a web page cannot send these types, and a script must ask first. */
static bool check_type(const DaisExchange *exchange, GError **error)
{
    static const char *const json[] = {"application/json", NULL}, *const xml[] = {
                                                                      "application/xml", "text/xml",
                                                                      "application/soap+xml", NULL};
    const char *given = exchange->request.content_type ? exchange->request.content_type : "";
    g_autofree char *type = g_ascii_strdown(given, (gssize)strcspn(given, "; "));
    const char *const *wanted = exchange->route->xml ? xml : json;
    return g_strv_contains(wanted, type) ||
           dais_refuse(error, 415, "the Content-Type must be %s", wanted[0]);
}

bool dais_exchange_admit(DaisExchange *exchange, const char *method, const char *path,
                         GError **error)
{
    exchange->request.content_type = dais_exchange_header(exchange, "Content-Type");
    if (!check_browser(exchange, error))
        return false;
    if (exchange->origin && strcmp(method, "OPTIONS") == 0) {
        exchange->request.status = MHD_HTTP_NO_CONTENT;
        return true;
    }
    if (!find_route(exchange, method, path, error) || !check_role(exchange, error))
        return false;
    if (strcmp(method, "GET") == 0)
        return true;
    exchange->body = g_string_new(NULL);
    return check_type(exchange, error);
}
