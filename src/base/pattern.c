#include "base/pattern.h"

#include <stdint.h>
#include <string.h>

#define WORDS (DAIS_MAX_ID_PATTERN / 64 + 1)
#define N_ASCII 128

/* One bit for each position in the pattern; the position after the last accepts. */
typedef struct {
    uint64_t word[WORDS];
} Positions;

typedef struct {
    gunichar first, last;
    unsigned position;
} Range;

struct DaisPattern {
    unsigned length, words;
    Positions optional, repeats, negated;
    GArray *ranges;
    uint64_t *ascii; /* For each ASCII character, `words` of the positions that accept it. */
};

static void set_bit(Positions *positions, unsigned position)
{
    positions->word[position / 64] |= UINT64_C(1) << position % 64;
}

static bool has_bit(const Positions *positions, unsigned position)
{
    return (positions->word[position / 64] >> position % 64 & 1) != 0;
}

/* Lets the position under construction accept a range of characters. */
static void accept(DaisPattern *pattern, gunichar first, gunichar last)
{
    const Range range = {first, last, pattern->length};
    g_array_append_val(pattern->ranges, range);
}

static void accept_any(DaisPattern *pattern)
{
    set_bit(&pattern->negated, pattern->length);
}

static gunichar next(const char **text)
{
    const gunichar c = g_utf8_get_char(*text);
    *text = g_utf8_next_char(*text);
    return c;
}

static bool read_set(DaisPattern *pattern, const char **text, GError **error)
{
    if (**text == '!') {
        set_bit(&pattern->negated, pattern->length);
        (*text)++;
    }
    do {
        if (!**text)
            return dais_fail(error, DAIS_ERROR_INVALID, "a [ in the pattern has no closing ]");
        const gunichar first = next(text);
        gunichar last = first;
        if (**text == '-' && (*text)[1] && (*text)[1] != ']') {
            (*text)++;
            last = next(text);
        }
        if (last < first)
            return dais_fail(error, DAIS_ERROR_INVALID, "a range in the pattern runs backwards");
        accept(pattern, first, last);
    } while (**text != ']');
    (*text)++;
    return true;
}

static bool read_filter_step(DaisPattern *pattern, const char **text, GError **error)
{
    const gunichar c = next(text);
    if (c == '[')
        return read_set(pattern, text, error);
    if (c == '*') {
        set_bit(&pattern->optional, pattern->length);
        set_bit(&pattern->repeats, pattern->length);
    }
    if (c == '*' || c == '?')
        accept_any(pattern);
    else
        accept(pattern, c == '#' ? '0' : c, c == '#' ? '9' : c);
    return true;
}

/* `mark` is *, ? or +. */
static void quantify(DaisPattern *pattern, gunichar mark)
{
    if (mark != '+')
        set_bit(&pattern->optional, pattern->length);
    if (mark != '?')
        set_bit(&pattern->repeats, pattern->length);
}

/* Accepts `c` or, after a backslash, the character that follows. */
static bool accept_literal(DaisPattern *pattern, gunichar c, const char **text, GError **error)
{
    if (c == '\\' && !**text)
        return dais_fail(error, DAIS_ERROR_INVALID, "the pattern ends with a lone \\");
    c = c == '\\' ? next(text) : c;
    accept(pattern, c, c);
    return true;
}

static bool read_candidate_step(DaisPattern *pattern, const char **text, GError **error)
{
    const gunichar c = next(text);
    if (c != '*' && c != '?' && c != '%')
        return accept_literal(pattern, c, text, error);
    accept_any(pattern);
    quantify(pattern, c == '%' ? '+' : c);
    return true;
}

static bool read_cir_step(DaisPattern *pattern, const char **text, GError **error)
{
    const gunichar c = next(text);
    if (c == '*' || c == '?' || c == '+')
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "a %c in the pattern has nothing to repeat; .* is any text", (char)c);
    if (c == '.') {
        set_bit(&pattern->negated, pattern->length);
        accept(pattern, '\n', '\n');
    } else if (!accept_literal(pattern, c, text, error)) {
        return false;
    }
    if (**text && strchr("*?+", **text))
        quantify(pattern, next(text));
    return true;
}

/* Each reads what makes one position. */
static bool (*const DIALECTS[])(DaisPattern *, const char **, GError **) = {
    [DAIS_PATTERN_FILTER] = read_filter_step,
    [DAIS_PATTERN_CIR_RC] = read_candidate_step,
    [DAIS_PATTERN_CIR] = read_cir_step,
    [DAIS_PATTERN_ISA95] = read_candidate_step,
};

static void find_accepting(const DaisPattern *pattern, gunichar c, Positions *out)
{
    memset(out, 0, pattern->words * sizeof out->word[0]);
    for (guint i = 0; i < pattern->ranges->len; i++) {
        const Range *range = &g_array_index(pattern->ranges, Range, i);
        if (c >= range->first && c <= range->last)
            set_bit(out, range->position);
    }
    for (unsigned w = 0; w < pattern->words; w++)
        out->word[w] ^= pattern->negated.word[w];
}

static void tabulate_ascii(DaisPattern *pattern)
{
    const unsigned words = pattern->words;
    uint64_t *table = pattern->ascii = g_new0(uint64_t, N_ASCII * words);
    for (guint i = 0; i < pattern->ranges->len; i++) {
        const Range *range = &g_array_index(pattern->ranges, Range, i);
        for (gunichar c = range->first; c <= range->last && c < N_ASCII; c++)
            table[c * words + range->position / 64] |= UINT64_C(1) << range->position % 64;
    }
    for (gunichar c = 0; c < N_ASCII; c++)
        for (unsigned w = 0; w < words; w++)
            table[c * words + w] ^= pattern->negated.word[w];
}

DaisPattern *dais_pattern_new(const char *text, DaisDialect dialect, GError **error)
{
    g_autoptr(DaisPattern) pattern = g_new0(DaisPattern, 1);
    pattern->ranges = g_array_new(false, false, sizeof(Range));
    if (!g_utf8_validate(text, -1, NULL)) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID, "the pattern is not UTF-8");
        return NULL;
    }
    const int most = dialect == DAIS_PATTERN_ISA95 ? DAIS_MAX_ID_PATTERN : DAIS_MAX_PATTERN;
    if (g_utf8_strlen(text, -1) > most) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_LIMIT, "the pattern is longer than %d characters",
                    most);
        return NULL;
    }
    for (; *text; pattern->length++)
        if (!DIALECTS[dialect](pattern, &text, error))
            return NULL;
    pattern->words = pattern->length / 64 + 1;
    tabulate_ascii(pattern);
    return g_steal_pointer(&pattern);
}

void dais_pattern_free(DaisPattern *pattern)
{
    g_array_unref(pattern->ranges);
    g_free(pattern->ascii);
    g_free(pattern);
}

/* From a live position in a run of optional ones, every later position of the
 * run is live, and the one after it. Adding the run's bits to the live ones
 * sends a carry through just those. */
static inline void skip_optional(const DaisPattern *pattern, unsigned words, Positions *live)
{
    bool carry = false;
    for (unsigned w = 0; w < words; w++) {
        const uint64_t optional = pattern->optional.word[w];
        uint64_t sum = 0;
        const bool first = __builtin_add_overflow(live->word[w] & optional, optional, &sum);
        carry = __builtin_add_overflow(sum, carry, &sum) || first;
        live->word[w] |= sum ^ optional;
    }
}

static inline bool run(const DaisPattern *pattern, unsigned words, const char *text)
{
    Positions live, other;
    memset(&live, 0, words * sizeof live.word[0]);
    live.word[0] = 1;
    skip_optional(pattern, words, &live);
    while (*text) {
        const uint64_t *accepting = other.word;
        if ((unsigned char)*text < N_ASCII)
            accepting = &pattern->ascii[(unsigned char)*text++ * words];
        else
            find_accepting(pattern, next(&text), &other);
        uint64_t carry = 0, any = 0;
        for (unsigned w = 0; w < words; w++) {
            const uint64_t matched = live.word[w] & accepting[w];
            live.word[w] = matched << 1 | carry | (matched & pattern->repeats.word[w]);
            carry = matched >> 63;
            any |= matched;
        }
        if (!any)
            return false;
        skip_optional(pattern, words, &live);
    }
    return has_bit(&live, pattern->length);
}

bool dais_pattern_match(const DaisPattern *pattern, const char *text)
{
    /* Nearly every pattern fits one word, for which the loops compile away. */
    return pattern->words == 1 ? run(pattern, 1, text) : run(pattern, pattern->words, text);
}

char *dais_pattern_literal(const DaisPattern *pattern)
{
    if (pattern->ranges->len != pattern->length)
        return NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < pattern->ranges->len; i++) {
        const Range *range = &g_array_index(pattern->ranges, Range, i);
        if (range->position != i || range->first != range->last || has_bit(&pattern->optional, i) ||
            has_bit(&pattern->repeats, i) || has_bit(&pattern->negated, i))
            return NULL;
        g_string_append_unichar(text, range->first);
    }
    return g_string_free(g_steal_pointer(&text), false);
}
