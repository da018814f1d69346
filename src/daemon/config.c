#include "daemon/config.h"

#include "import/decode.h"

#include <string.h>

#define LONGEST_NAME 64

/* Text that is pasted from a document brings no-break spaces and invisible marks. */
static bool is_blank(const char *at)
{
    const gunichar letter = g_utf8_get_char(at);
    return g_unichar_isspace(letter) || g_unichar_type(letter) == G_UNICODE_FORMAT;
}

static char *skip_blanks(char *text)
{
    while (*text && is_blank(text))
        text = g_utf8_next_char(text);
    return text;
}

/* Cuts the text off at `end`, and drops the blanks around it. */
static char *trim(char *text, char *end)
{
    while (end > text && is_blank(g_utf8_prev_char(end)))
        end = g_utf8_prev_char(end);
    *end = '\0';
    return skip_blanks(text);
}

/* Whether only a comment is left, or nothing. */
static bool is_done(char *rest)
{
    rest = skip_blanks(rest);
    return !*rest || *rest == '#' || *rest == ';';
}

/* What is inside quotes that are around the whole value, or NULL. */
static char *unquote(char *value)
{
    static const char *const pairs[][2] = {
        {"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        if (!g_str_has_prefix(value, pairs[i][0]))
            continue;
        char *inside = value + strlen(pairs[i][0]), *close = strstr(inside, pairs[i][1]);
        if (close && is_done(close + strlen(pairs[i][1]))) {
            *close = '\0';
            return inside;
        }
    }
    return NULL;
}

/* `text` is all that follows the equals sign. */
static bool read_value(char *text, const char **value, GError **error)
{
    text = skip_blanks(text);
    *value = unquote(text);
    if (*value)
        return true;
    if (*text == '"' && !strchr(text + 1, '"'))
        return dais_fail(error, DAIS_ERROR_INVALID, "the quote is not closed");
    char *end = text + strcspn(text, "#;");
    while (*end && !is_blank(g_utf8_prev_char(end)))
        end += 1 + strcspn(end + 1, "#;");
    if (*end && end[1] && !is_blank(end + 1))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "if the %c starts a comment, put a blank after it; if not, put the value "
                         "in quotes",
                         *end);
    *value = trim(text, end);
    return true;
}

/* GKeyFile would not do: it keeps no line numbers, and drops repeated keys. */
static bool read_line(char *line, const char **section, DaisConfigVisit visit, void *data,
                      GError **error)
{
    if (is_done(line))
        return true;
    if (*line == '[') {
        char *close = strchr(line, ']');
        if (!close || !is_done(close + 1))
            return dais_fail(error, DAIS_ERROR_INVALID, "the line of a section ends with ]");
        *section = trim(line + 1, close);
        return visit(*section, NULL, NULL, data, error);
    }
    char *equals = strchr(line, '=');
    if (!equals || equals == line)
        return dais_fail(error, DAIS_ERROR_INVALID, "the line is not KEY = VALUE");
    const char *value = NULL;
    return read_value(equals + 1, &value, error) &&
           visit(*section, trim(line, equals), value, data, error);
}

/* Ends `line` at its LF, CR or CRLF. Returns the next one, or NULL. */
static char *end_line(char *line)
{
    char *end = strpbrk(line, "\r\n");
    if (!end)
        return NULL;
    char *next = end + (g_str_has_prefix(end, "\r\n") ? 2 : 1);
    *end = '\0';
    return next;
}

bool dais_config_parse(GBytes *contents, DaisConfigVisit visit, void *data, GError **error)
{
    unsigned guessed = 0, number = 1;
    g_autoptr(GBytes) decoded = dais_decode(contents, NULL, &guessed, error);
    if (!decoded)
        return false;
    g_autofree char *text = g_strdup(g_bytes_get_data(decoded, NULL));
    const char *section = NULL;
    for (char *line = text, *next; line; line = next, number++) {
        next = end_line(line);
        if (!read_line(skip_blanks(line), &section, visit, data, error)) {
            g_prefix_error(error, "%u: ", number);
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
