/* The settings of `daisd serve` that are checked together, or against a rule of their own. */
#include "daemon/settings.h"
#include "isa95/outbox.h"

#include <string.h>

static bool is_waived(const DaisSettings *settings, const char *face)
{
    return settings->unguarded && g_strv_contains((const char **)settings->unguarded, face);
}

/* What a browser sends: a scheme and a host, perhaps a port, and no path. */
static bool is_origin(const char *text)
{
    const char *host = strstr(text, "://");
    DaisAddress address;
    return host && host > text && dais_address_parse(host + 3, false, &address, NULL);
}

static bool check_access(const DaisSettings *settings, GError **error)
{
    for (char **face = settings->unguarded; face && *face; face++)
        if (strcmp(*face, "http") != 0 && strcmp(*face, "iiop") != 0)
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "--unguarded: \"%s\" is neither http nor iiop", *face);
    for (char **origin = settings->origins; origin && *origin; origin++)
        if (!is_origin(*origin))
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "--allow-origin: \"%s\" is not SCHEME://HOST[:PORT]", *origin);
    if (!settings->tls_cert != !settings->tls_key)
        return dais_fail(error, DAIS_ERROR_INVALID, "--tls-cert and --tls-key go together");
    if (!settings->tokens && !is_waived(settings, "http") &&
        !dais_address_is_loopback(&settings->http))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "--http: %s is not loopback, so anyone could write; give --tokens, or "
                         "accept that with --unguarded http",
                         settings->http.host);
    return true;
}

static bool check_iiop(DaisSettings *settings, GError **error)
{
    const bool secure = *settings->iiop_tls.host;
    if (secure != (settings->iiop_pem != NULL) || secure != (settings->iiop_ca != NULL))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "--iiop-tls, --iiop-pem and --iiop-ca go together");
    if (settings->iiop_rules) {
        settings->peers = dais_peer_rules_new(settings->iiop_rules, error);
        g_prefix_error(error, "--iiop-allow: ");
        return settings->peers != NULL;
    }
    const DaisAddress *open =
        secure && dais_address_is_loopback(&settings->iiop) ? &settings->iiop_tls : &settings->iiop;
    return is_waived(settings, "iiop") || dais_address_is_loopback(open) ||
           dais_fail(error, DAIS_ERROR_INVALID,
                     "--iiop: %s is not loopback, so anyone could write; give --iiop-allow, or "
                     "accept that with --unguarded iiop",
                     open->host);
}

static bool check_cir(const DaisSettings *settings, GError **error)
{
    for (char **what = settings->cir_forbidden; what && *what; what++)
        if (strcmp(*what, "registries") != 0 && strcmp(*what, "categories") != 0)
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "--cir-forbid: \"%s\" is neither registries nor categories", *what);
    return true;
}

static bool check_subscribers(const DaisSettings *settings, GError **error)
{
    g_autoptr(GHashTable) urls = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (char **text = settings->subscribers; text && *text; text++) {
        g_autoptr(DaisSubscriber) subscriber = dais_subscriber_parse(*text, error);
        if (!subscriber) {
            g_prefix_error(error, "--subscriber: ");
            return false;
        }
        if (!g_hash_table_add(urls, g_strdup(subscriber->url)))
            return dais_fail(error, DAIS_ERROR_INVALID, "--subscriber: two have the same URL");
    }
    return g_utf8_validate(settings->logical_id, -1, NULL) ||
           dais_fail(error, DAIS_ERROR_INVALID, "--logical-id is not UTF-8");
}

static bool check_mirrors(const DaisSettings *settings, GError **error)
{
    for (guint i = 0; i < settings->mirrors->len; i++) {
        const DaisMirrorConfig *mirror = settings->mirrors->pdata[i];
        if (!dais_mirror_check(mirror, settings->iiop_pem != NULL, error)) {
            g_prefix_error(error, "the mirror %s: ", mirror->name);
            return false;
        }
    }
    return true;
}

bool dais_settings_check(DaisSettings *settings, GError **error)
{
    return check_access(settings, error) && check_iiop(settings, error) &&
           check_cir(settings, error) && check_subscribers(settings, error) &&
           check_mirrors(settings, error);
}
