/* Patterns, against PCRE. The first line is a pattern, which is tried in each dialect; the
 * texts to match follow, parted by tabs. */
#include "base/pattern.h"
#include "fuzz.h"

#include <string.h>

static void add_literal(GString *regex, const char **at)
{
    g_string_append_printf(regex, "\\x{%x}", g_utf8_get_char(*at));
    *at = g_utf8_next_char(*at);
}

static bool add_set(GString *regex, const char **at)
{
    const bool negated = (*at)[1] == '!';
    g_string_append(regex, negated ? "[^" : "[");
    *at += 1 + negated;
    for (const char *first = *at; **at && (**at != ']' || *at == first);) {
        add_literal(regex, at);
        if (**at == '-' && (*at)[1] && (*at)[1] != ']') {
            ++*at;
            add_literal(g_string_append_c(regex, '-'), at);
        }
    }
    g_string_append_c(regex, ']');
    return *(*at)++ == ']';
}

/* NULL for a pattern that should be refused. */
static GRegex *translate(const char *at, DaisDialect dialect)
{
    static const char *const marks[][4] = {
        [DAIS_PATTERN_FILTER] = {"*.*", "?.", "#[0-9]"},
        [DAIS_PATTERN_CIR_RC] = {"*.*", "?.?", "%.+"},
        [DAIS_PATTERN_ISA95] = {"*.*", "?.?", "%.+"},
        [DAIS_PATTERN_CIR] = {"**", "??", "++", ".[^\\n]"},
    };
    const int most = dialect == DAIS_PATTERN_ISA95 ? DAIS_MAX_ID_PATTERN : DAIS_MAX_PATTERN;
    if (!g_utf8_validate(at, -1, NULL) || g_utf8_strlen(at, -1) > most)
        return NULL;
    g_autoptr(GString) regex = g_string_new("(*NO_AUTO_POSSESS)\\A");
    for (bool may_repeat = false; *at;) {
        const char *meaning = NULL;
        for (size_t i = 0; i < G_N_ELEMENTS(marks[0]); i++)
            if (marks[dialect][i] && marks[dialect][i][0] == *at)
                meaning = marks[dialect][i] + 1;
        const bool repeats = meaning && strchr("*?+", *meaning);
        if (repeats && !may_repeat)
            return NULL;
        may_repeat = !repeats;
        if (meaning) {
            g_string_append(regex, meaning);
            at++;
        } else if (dialect == DAIS_PATTERN_FILTER && *at == '[') {
            if (!add_set(regex, &at))
                return NULL;
        } else if (dialect != DAIS_PATTERN_FILTER && *at == '\\' && !*++at) {
            return NULL;
        } else {
            add_literal(regex, &at);
        }
    }
    return g_regex_new(g_string_append(regex, "\\z")->str, G_REGEX_DOTALL, 0, NULL);
}

FUZZ(pattern)
{
    const char *source = fuzz_split(&text, &size, '\n', NULL);
    g_auto(GStrv) subjects =
        g_strsplit(text && g_utf8_validate(text, -1, NULL) ? text : "", "\t", 4);
    for (DaisDialect dialect = 0; dialect <= DAIS_PATTERN_ISA95; dialect++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(DaisPattern) pattern = dais_pattern_new(source, dialect, &error);
        g_autoptr(GRegex) regex = translate(source, dialect);
        g_assert_true(!pattern == !regex && !pattern != !error);
        if (!pattern)
            continue;
        g_autofree char *literal = dais_pattern_literal(pattern);
        g_assert_true(!literal || dais_pattern_match(pattern, literal));
        for (char **subject = subjects; *subject; subject++) {
            const bool matches = dais_pattern_match(pattern, *subject);
            /* This is PCRE's matcher that does not backtrack. */
            g_assert_cmpint(matches, ==, g_regex_match_all(regex, *subject, 0, NULL));
            g_assert_true(!literal || matches == (strcmp(literal, *subject) == 0));
        }
    }
}
