#include "access/peers.h"

#include <arpa/inet.h>
#include <string.h>

typedef struct {
    DaisRole role;
    char *name; /* Or NULL, for a network. */
    struct in6_addr network;
    unsigned bits;
} Rule;

struct DaisPeerRules {
    Rule *rules;
    guint count;
};

/* An IPv4 address is held in its mapped form. Returns how many bits it has, or 0. */
static unsigned read_address(const char *text, struct in6_addr *address)
{
    g_autofree char *mapped = g_strconcat("::ffff:", text, NULL);
    if (!strchr(text, ':'))
        return strchr(text, '.') && inet_pton(AF_INET6, mapped, address) == 1 ? 32 : 0;
    return inet_pton(AF_INET6, text, address) == 1 ? 128 : 0;
}

static bool read_rule(const char *text, Rule *rule, GError **error)
{
    g_auto(GStrv) sides = g_strsplit(text, "=", 2);
    rule->role = sides[0] && sides[1] ? dais_role_named(g_strstrip(sides[0])) : DAIS_ROLE_NONE;
    if (!rule->role)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "\"%s\" does not start with read=, write= or admin=", text);
    char *who = g_strstrip(sides[1]);
    if (g_str_has_prefix(who, "cn:") && who[3]) {
        rule->name = g_strdup(who + 3);
        return true;
    }
    char *slash = strchr(who, '/');
    if (slash)
        *slash = '\0';
    const unsigned width = read_address(who, &rule->network);
    guint64 bits = width;
    if (!width || (slash && !g_ascii_string_to_unsigned(slash + 1, 10, 0, width, &bits, NULL)))
        return dais_fail(
            error, DAIS_ERROR_INVALID,
            "\"%s\" names neither an address, a network such as 10.1.0.0/16, nor cn:NAME", text);
    rule->bits = 128 - width + (unsigned)bits;
    return true;
}

DaisPeerRules *dais_peer_rules_new(char **texts, GError **error)
{
    g_autoptr(DaisPeerRules) rules = g_new(DaisPeerRules, 1);
    *rules = (DaisPeerRules){g_new0(Rule, g_strv_length(texts)), g_strv_length(texts)};
    for (guint i = 0; i < rules->count; i++)
        if (!read_rule(texts[i], &rules->rules[i], error))
            return NULL;
    return g_steal_pointer(&rules);
}

void dais_peer_rules_free(DaisPeerRules *rules)
{
    for (guint i = 0; i < rules->count; i++)
        g_free(rules->rules[i].name);
    g_free(rules->rules);
    g_free(rules);
}

static bool is_within(const Rule *rule, const struct in6_addr *address)
{
    const unsigned whole = rule->bits / 8, rest = rule->bits % 8;
    return memcmp(address->s6_addr, rule->network.s6_addr, whole) == 0 &&
           (rest == 0 ||
            (address->s6_addr[whole] ^ rule->network.s6_addr[whole]) >> (8 - rest) == 0);
}

DaisRole dais_peer_role(const DaisPeerRules *rules, const char *host, const char *name)
{
    struct in6_addr address;
    const bool addressed = host && read_address(host, &address);
    DaisRole role = DAIS_ROLE_NONE;
    for (const Rule *rule = rules->rules; rule < rules->rules + rules->count; rule++)
        if (rule->name ? g_strcmp0(rule->name, name) == 0 : addressed && is_within(rule, &address))
            role = MAX(role, rule->role);
    return role;
}
