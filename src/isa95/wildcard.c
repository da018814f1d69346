#include "isa95/wildcard.h"

#include <string.h>

bool dais_wildcard_check(const char *pattern, GError **error)
{
    if (strlen(pattern) > DAIS_MAX_WILDCARD)
        return dais_fail(error, DAIS_ERROR_INVALID, "an ID is longer than %d bytes",
                         DAIS_MAX_WILDCARD);
    for (const char *c = pattern; *c; c++)
        if (*c == '\\' && !*++c)
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "the ID \"%s\" ends in a backslash; write \\\\ for one", pattern);
    return true;
}

bool dais_wildcard_is_exact(const char *pattern)
{
    for (const char *c = pattern; *c; c += *c == '\\' ? 2 : 1)
        if (strchr("*%?", *c))
            return false;
    return true;
}

char *dais_wildcard_unescape(char *pattern)
{
    char *out = pattern;
    for (const char *c = pattern; *c; c++) {
        c += *c == '\\';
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

/* Each step of the pattern moves the set of places that it can have reached in the
 * ID, so nothing is ever tried twice. */
bool dais_wildcard_match(const char *pattern, const char *id)
{
    if (!strpbrk(pattern, "*%?\\"))
        return strcmp(pattern, id) == 0;
    glong length = 0;
    g_autofree gunichar *text = g_utf8_to_ucs4_fast(id, -1, &length);
    g_autofree bool *reached = g_new0(bool, length + 1);
    reached[0] = true;
    for (const char *step = pattern; *step; step = g_utf8_next_char(step)) {
        const char kind = *step;
        step += kind == '\\';
        const gunichar c = g_utf8_get_char(step);
        if (kind != '*') {
            for (glong i = length; i > 0; i--)
                reached[i] = (kind == '?' && reached[i]) ||
                             (reached[i - 1] && (kind == '?' || kind == '%' || text[i - 1] == c));
            reached[0] &= kind == '?';
        }
        for (glong i = 1; (kind == '*' || kind == '%') && i <= length; i++)
            reached[i] |= reached[i - 1];
    }
    return reached[length];
}
