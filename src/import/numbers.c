#include "import/numbers.h"

#include <glib.h>
#include <string.h>

#define DIGITS "0123456789"

/* Spaces and apostrophes only ever group digits. */
static const struct {
    const char *written;
    char plain;
} SIGNS[] = {
    {"\u00a0", ' '}, {"\u202f", ' '}, {"\u2009", ' '}, {"\u2019", ' '},
    {"'", ' '},      {"\u2212", '-'}, {"\u2013", '-'},
};

static bool to_ascii(const char *text, char *out)
{
    size_t length = 0;
    while (*text && length < DAIS_NUMBER_TEXT_SIZE - 1) {
        size_t sign = (unsigned char)*text < 0x80 && *text != '\'' ? G_N_ELEMENTS(SIGNS) : 0;
        while (sign < G_N_ELEMENTS(SIGNS) && !g_str_has_prefix(text, SIGNS[sign].written))
            sign++;
        out[length++] = (char)(sign < G_N_ELEMENTS(SIGNS) ? SIGNS[sign].plain : *text);
        text += sign < G_N_ELEMENTS(SIGNS) ? strlen(SIGNS[sign].written) : 1;
    }
    out[length] = '\0';
    return !*text;
}

/* Reads a number whose decimal mark is `mark`; the other mark may group digits. */
static bool read_with(const char *in, char mark, char *out)
{
    if (*in == '-' || *in == '+')
        *out++ = *in++;
    size_t digits = strspn(in, DIGITS);
    const bool may_group = digits >= 1 && digits <= 3 && *in != '0' && !strpbrk(in, "eE");
    out = mempcpy(out, in, digits);
    in += digits;
    const char grouping = (char)(*in == ' ' ? ' ' : mark == '.' ? ',' : '.');
    for (; may_group && *in == grouping && strspn(in + 1, DIGITS) == 3; in += 4)
        out = mempcpy(out, in + 1, 3);
    if (*in == mark) {
        const size_t decimals = strspn(++in, DIGITS);
        *out++ = '.';
        out = mempcpy(out, in, decimals);
        in += decimals;
        digits += decimals;
    }
    if (*in == 'e' || *in == 'E') {
        const size_t sign = in[1] == '-' || in[1] == '+';
        const size_t length = 1 + sign + strspn(in + 1 + sign, DIGITS);
        if (length == 1 + sign)
            return false;
        out = mempcpy(out, in, length);
        in += length;
    }
    *out = '\0';
    return digits > 0 && !*in;
}

DaisNumberVerdict dais_number_read(const char *text, char decimal, DaisNumber *number)
{
    char ascii[DAIS_NUMBER_TEXT_SIZE], with_comma[DAIS_NUMBER_TEXT_SIZE];
    number->evidence = 0;
    if (!to_ascii(text, ascii))
        return DAIS_NUMBER_BAD;
    const char *word = ascii + (*ascii == '-' || *ascii == '+');
    if (g_ascii_strcasecmp(word, "inf") == 0 || g_ascii_strcasecmp(word, "infinity") == 0) {
        g_strlcpy(number->plain, ascii, sizeof number->plain);
        return DAIS_NUMBER_OK;
    }
    const bool point = read_with(ascii, '.', number->plain);
    const bool comma = read_with(ascii, ',', with_comma);
    if (!point && !comma)
        return DAIS_NUMBER_BAD;
    if (point != comma)
        number->evidence = point ? '.' : ',';
    else if (!decimal && strcmp(number->plain, with_comma) != 0)
        return DAIS_NUMBER_AMBIGUOUS;
    if (!point || (comma && decimal == ','))
        memcpy(number->plain, with_comma, strlen(with_comma) + 1);
    return DAIS_NUMBER_OK;
}

static bool is_among(const char *text, const char *const *words)
{
    for (; *words; words++)
        if (g_ascii_strcasecmp(text, *words) == 0)
            return true;
    return false;
}

bool dais_number_is_missing(const char *text)
{
    static const char *const words[] = {"",     "-",   "--",  "\u2013", "\u2014", "NA", "N/A",
                                        "#N/A", "#NV", "NaN", "NULL",   "None",   NULL};
    return !g_ascii_isdigit(*text) && is_among(text, words);
}

bool dais_truth_read(const char *text, bool *truth)
{
    static const char *const yes[] = {"true", "yes",       "on",   "wahr",
                                      "vrai", "verdadero", "vero", NULL};
    static const char *const no[] = {"false", "no", "off", "falsch", "faux", "falso", NULL};
    *truth = is_among(text, yes);
    return *truth || is_among(text, no);
}
