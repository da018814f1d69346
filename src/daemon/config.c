#include "daemon/config.h"

#include "import/decode.h"

#include <string.h>

#define LONGEST_NAME 64

static char *unquote(char *text)
{
    const size_t length = strlen(text);
    if (length < 2 || !strchr("\"'", *text) || text[length - 1] != *text)
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

/* GKeyFile would not do: it keeps no line numbers, and drops repeated keys. */
static bool read_line(char *line, const char **section, DaisConfigVisit visit, void *data,
                      GError **error)
{
    if (!*line || strchr("#;", *line))
        return true;
    if (*line == '[' && g_str_has_suffix(line, "]")) {
        line[strlen(line) - 1] = '\0';
        *section = g_strstrip(line + 1);
        return visit(*section, NULL, NULL, data, error);
    }
    char *equals = strchr(line, '=');
    if (!equals || equals == line)
        return dais_fail(error, DAIS_ERROR_INVALID, "the line is not KEY = VALUE");
    *equals = '\0';
    return visit(*section, g_strchomp(line), unquote(g_strchug(equals + 1)), data, error);
}

bool dais_config_parse(GBytes *contents, DaisConfigVisit visit, void *data, GError **error)
{
    unsigned guessed = 0;
    g_autoptr(GBytes) text = dais_decode(contents, NULL, &guessed, error);
    if (!text)
        return false;
    g_auto(GStrv) lines = g_strsplit(g_bytes_get_data(text, NULL), "\n", -1);
    const char *section = NULL;
    for (unsigned i = 0; lines[i]; i++) {
        if (!read_line(g_strstrip(lines[i]), &section, visit, data, error)) {
            g_prefix_error(error, "%u: ", i + 1);
            return false;
        }
    }
    return true;
}

static char fold(char c)
{
    return c == '_' ? '-' : g_ascii_tolower(c);
}

unsigned dais_config_distance(const char *a, const char *b)
{
    const unsigned length = (unsigned)strnlen(b, LONGEST_NAME);
    unsigned row[LONGEST_NAME + 1];
    for (unsigned j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        unsigned diagonal = row[0]++;
        for (unsigned j = 1; j <= length; j++) {
            const unsigned changed = diagonal + (fold(*a) != fold(b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(changed, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}
