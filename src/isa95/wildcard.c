#include "isa95/wildcard.h"

#include <string.h>

bool dais_wildcard_check(const char *pattern, GError **error)
{
    if (strlen(pattern) > DAIS_MAX_ID_PATTERN)
        return dais_fail(error, DAIS_ERROR_INVALID, "an ID is longer than %d bytes",
                         DAIS_MAX_ID_PATTERN);
    for (const char *c = pattern; *c; c++)
        if (*c == '\\' && !*++c)
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "the ID \"%s\" ends in a backslash; write \\\\ for one", pattern);
    return true;
}

bool dais_wildcard_is_exact(const char *pattern)
{
    for (const char *c = pattern; *c; c += *c == '\\' && c[1] ? 2 : 1)
        if (strchr("*%?", *c))
            return false;
    return true;
}

char *dais_wildcard_unescape(char *pattern)
{
    char *out = pattern;
    for (const char *c = pattern; *c; c++) {
        c += *c == '\\' && c[1];
        *out++ = *c;
    }
    *out = '\0';
    return pattern;
}

char *dais_wildcard_escape(const char *id)
{
    GString *out = g_string_new(NULL);
    for (const char *c = id; *c; c++) {
        if (strchr("*%?\\", *c))
            g_string_append_c(out, '\\');
        g_string_append_c(out, *c);
    }
    return g_string_free(out, false);
}

bool dais_wildcard_match(const char *pattern, const char *id)
{
    if (!strpbrk(pattern, "*%?\\"))
        return strcmp(pattern, id) == 0;
    g_autoptr(DaisPattern) compiled = dais_pattern_new(pattern, DAIS_PATTERN_ISA95, NULL);
    return compiled && dais_pattern_match(compiled, id);
}
