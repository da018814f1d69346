/* Conversion, the deadband, ids, times and patterns. */
#include "base/convert.h"
#include "base/pattern.h"
#include "groups/deadband.h"
#include "unit.h"

#include <float.h>

#define T "!type"
#define R "!range"
#define UUID "00000000-0000-0001-0000-000000000002"
#define NOON "2024-02-29T12:00:00.5Z"

/* Each value is made from its text. The results are for each type from RESOURCE to
 * INT64; where reading rounds, its result follows a bar. */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma): a cell may be two answers, joined. */
static const struct {
    DaisType type;
    const char *text, *to[11];
} CONVERSIONS[] = {
    {DAIS_TYPE_RESOURCE, UUID, {UUID, T, UUID, T, T, T, T, T, T, T, T}},
    {DAIS_TYPE_URI, "urn:a", {T, "urn:a", "urn:a", T, T, T, T, T, T, T, T}},
    {DAIS_TYPE_TIME, NOON, {T, T, NOON, T, T, T, T, T, NOON, T, T}},
    {DAIS_TYPE_STRING, "", {T, "", "", T, T, T, T, T, T, T, T}},
    {DAIS_TYPE_STRING, "a b", {T, T, "a b", T, T, T, T, T, T, T, T}},
    {DAIS_TYPE_STRING, UUID, {UUID, UUID, UUID, T, T, T, T, T, T, T, T}},
    {DAIS_TYPE_STRING, NOON, {T, NOON, NOON, T, T, T, T, T, NOON, T, T}},
    {DAIS_TYPE_STRING, "TRUE", {T, "TRUE", "TRUE", "true", T, T, T, T, T, T, T}},
    {DAIS_TYPE_STRING, " 12 ", {T, "12", " 12 ", R, "12", "12", "12", "12+0i", T, "12", "12"}},
    {DAIS_TYPE_STRING, "12x", {T, "12x", "12x", T, T, T, T, T, T, T, T}},
    {DAIS_TYPE_STRING, "0x10", {T, "0x10", "0x10", T, T, T, T, T, T, T, T}},
    {DAIS_TYPE_STRING, "1e999", {T, "1e999", "1e999", R, R, R, R, R, T, R, R}},
    {DAIS_TYPE_STRING, "1-2i", {T, "1-2i", "1-2i", T, T, T, T, "1-2i", T, T, T}},
    {DAIS_TYPE_BOOLEAN, "true", {T, T, "true", "true", "1", "1", "1", "1+0i", T, "1", "1"}},
    {DAIS_TYPE_BOOLEAN, "false", {T, T, "false", "false", "0", "0", "0", "0+0i", T, "0", "0"}},
    {DAIS_TYPE_INT, "-1", {T, T, "-1", R, "-1", R, "-1", "-1+0i", T, R, "-1"}},
    {DAIS_TYPE_INT, "1", {T, T, "1", "true", "1", "1", "1", "1+0i", T, "1", "1"}},
    {DAIS_TYPE_UNSIGNED,
     "2147483648",
     {T, T, "2147483648", R, R, "2147483648", "2147483648", "2147483648+0i", T, "2147483648",
      "2147483648"}},
    {DAIS_TYPE_UINT64,
     "18446744073709551615",
     {T, T, "18446744073709551615", R, R, R, R "|1.8446744073709552e+19",
      R "|1.8446744073709552e+19+0i", T, "18446744073709551615", R}},
    {DAIS_TYPE_INT64,
     "-9007199254740993",
     {T, T, "-9007199254740993", R, R, R, R "|-9007199254740992", R "|-9007199254740992+0i", T, R,
      "-9007199254740993"}},
    {DAIS_TYPE_DOUBLE, "0.5", {T, T, "0.5", T, T "|1", T "|1", "0.5", "0.5+0i", T, T "|1", T "|1"}},
    {DAIS_TYPE_DOUBLE, "-2.5", {T, T, "-2.5", R, T "|-3", R, "-2.5", "-2.5+0i", T, R, T "|-3"}},
    {DAIS_TYPE_DOUBLE, "-0", {T, T, "-0", "false", "0", "0", "-0", "-0+0i", T, "0", "0"}},
    {DAIS_TYPE_DOUBLE,
     "2147483647.5",
     {T, T, "2147483647.5", R, R, T "|2147483648", "2147483647.5", "2147483647.5+0i", T,
      T "|2147483648", T "|2147483648"}},
    {DAIS_TYPE_DOUBLE,
     "9223372036854775808",
     {T, T, "9.223372036854776e+18", R, R, R, "9.223372036854776e+18", "9.223372036854776e+18+0i",
      T, "9223372036854775808", R}},
    {DAIS_TYPE_DOUBLE, "1e300", {T, T, "1e+300", R, R, R, "1e+300", "1e+300+0i", T, R, R}},
    {DAIS_TYPE_DOUBLE, "NaN", {T, T, "NaN", R, R, R, "NaN", "NaN+0i", T, R, R}},
    {DAIS_TYPE_DOUBLE, "inf", {T, T, "Infinity", R, R, R, "Infinity", "Infinity+0i", T, R, R}},
    {DAIS_TYPE_DOUBLE, "-inf", {T, T, "-Infinity", R, R, R, "-Infinity", "-Infinity+0i", T, R, R}},
    {DAIS_TYPE_COMPLEX, "1+0i", {T, T, "1+0i", "true", "1", "1", "1", "1+0i", T, "1", "1"}},
    {DAIS_TYPE_COMPLEX, "1+2i", {T, T, "1+2i", T, T, T, T, "1+2i", T, T, T}},
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

TEST(conversion, table)
{
    for (size_t row = 0; row < G_N_ELEMENTS(CONVERSIONS); row++) {
        g_auto(DaisValue) source = dais_value_string(CONVERSIONS[row].text);
        g_assert_cmpint(dais_value_convert(&source, CONVERSIONS[row].type, DAIS_CONVERT_EXACT), ==,
                        0);
        for (DaisType to = DAIS_TYPE_RESOURCE; to <= DAIS_TYPE_INT64; to++) {
            g_auto(GStrv) expected = g_strsplit(
                *CONVERSIONS[row].to[to - 1] ? CONVERSIONS[row].to[to - 1] : "|", "|", 2);
            for (DaisRounding rounding = 0; rounding <= DAIS_CONVERT_NEAREST; rounding++) {
                g_auto(DaisValue) value = dais_value_copy(source);
                const DaisFault fault = dais_value_convert(&value, to, rounding);
                g_autoptr(GString) got = g_string_new(fault == DAIS_FAULT_BAD_TYPE ? T
                                                      : fault                      ? R
                                                                                   : "");
                if (!fault)
                    dais_value_format(value, got);
                g_test_message("\"%s\" to %s", CONVERSIONS[row].text, dais_type_name(to));
                g_assert_cmpstr(got->str, ==, expected[rounding && expected[1] ? 1 : 0]);
                g_assert_true(fault ? dais_value_equal(value, source) : value.type == to);
            }
        }
    }
}

/* For a band of 10: whether going from the row's value to the column's is news. */
static const double POINTS[] = {0, 10, 10.001, -10, -10.001, NAN, INFINITY, -INFINITY};
static const char *const NEWS[] = {
    "..x.xxxx", "...xxxxx", "x..xxxxx", ".xx..xxx", "xxx..xxx", "xxxxx.xx", "xxxxxx.x", "xxxxxxx.",
};

TEST(deadband, table)
{
    const DaisRange ranges[] = {{-50, 50}, {0, INFINITY}, {-INFINITY, 0}, DAIS_NO_RANGE, {5, 5}};
    for (size_t from = 0; from < G_N_ELEMENTS(POINTS); from++) {
        for (size_t to = 0; to < G_N_ELEMENTS(POINTS); to++) {
            const DaisSample sent = dais_sample_good(dais_value_double(POINTS[from]), 1);
            DaisSample now = dais_sample_good(dais_value_double(POINTS[to]), 2);
            g_assert_cmpint(dais_is_news(&sent, &now, 10, ranges[0]), ==, NEWS[from][to] == 'x');
            g_assert_cmpint(dais_is_news(&sent, &now, 0, ranges[0]), ==, from != to);
            g_assert_cmpint(dais_is_news(&sent, &now, 100, ranges[0]), ==,
                            from != to && (from > 4 || to > 4));
            for (size_t r = 1; r < G_N_ELEMENTS(ranges); r++)
                g_assert_cmpint(dais_is_news(&sent, &now, 10, ranges[r]), ==, from != to);
            now.user_quality++;
            g_assert_true(dais_is_news(&sent, &now, 100, ranges[0]));
            now = (DaisSample){now.value, 2, DAIS_QUALITY_UNCERTAIN, 0};
            g_assert_true(dais_is_news(&sent, &now, 100, ranges[0]));
        }
    }
    const DaisSample off = dais_sample_good(dais_value_boolean(false), 1),
                     on = dais_sample_good(dais_value_boolean(true), 1);
    const DaisSample big = dais_sample_good(dais_value_int64(INT64_MAX), 1),
                     less = dais_sample_good(dais_value_int64(INT64_MAX - 1), 1);
    g_assert_true(dais_is_news(&off, &on, 100, ranges[0]) &&
                  dais_is_news(&big, &less, 0, ranges[0]));
    g_assert_false(dais_is_news(&big, &less, 1, (DaisRange){-DBL_MAX, DBL_MAX}));
}

TEST(doubles, print_in_the_fewest_digits_that_read_back)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 20000; i++) {
        DaisPayload number = {.bits = (uint64_t)g_rand_int(random) << 32 | g_rand_int(random)};
        if (i % 2)
            number.real = g_rand_int_range(random, -10000000, 10000000) / pow(10, i % 13);
        if (!isfinite(number.real))
            continue;
        char text[DAIS_DOUBLE_TEXT_SIZE], shorter[40];
        g_assert_cmpfloat(g_ascii_strtod(dais_double_format(number.real, text), NULL), ==,
                          number.real);
        int digits = 0, zeros = 0;
        for (const char *c = text; *c && *c != 'e'; c++) {
            digits += g_ascii_isdigit(*c) && (digits || *c != '0');
            zeros = *c == '0' ? zeros + 1 : 0;
        }
        g_snprintf(shorter, sizeof shorter, "%.*e", MAX(digits - zeros - 2, 0), number.real);
        g_assert_true(digits - zeros <= 1 || g_ascii_strtod(shorter, NULL) != number.real);
    }
}

TEST(times, agree_with_glib)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int i = 0; i < 5000; i++) {
        const int64_t seconds = (int64_t)g_rand_double_range(random, -1.2e10, 2.5e11);
        g_autoptr(GDateTime) moment = g_date_time_new_from_unix_utc(seconds);
        g_autofree char *expected = g_date_time_format(moment, "%Y-%m-%dT%H:%M:%S.012Z");
        const DaisTime time = DAIS_TIME_UNIX_EPOCH + (DaisTime)seconds * DAIS_TIME_SECOND + 120000;
        char text[DAIS_TIME_TEXT_SIZE];
        DaisTime back = 0;
        g_assert_cmpstr(dais_time_format(time, text), ==, expected);
        g_assert_true(dais_time_parse(text, &back) && back == time);
    }
    DaisTime a = 0, b = 1;
    g_assert_true(dais_time_parse("2024-01-01T01:30:00+01:30", &a) &&
                  dais_time_parse("2024-01-01 00:00:00", &b) && a == b);
    g_assert_false(dais_time_parse("2023-02-29T00:00:00Z", &a) ||
                   dais_time_parse("2024-01-01T00:00:00Zx", &a));
}

/* The same language, for a matcher that we did not write. */
static char *as_regex(const char *pattern)
{
    g_autoptr(GString) regex = g_string_new(pattern);
    g_string_replace(regex, "?", ".", 0);
    g_string_replace(regex, "*", ".*", 0);
    g_string_replace(regex, "#", "[0-9]", 0);
    g_string_replace(regex, "[!", "[^", 0);
    return g_strdup_printf("^%s$", regex->str);
}

TEST(patterns, agree_with_regular_expressions)
{
    static const char *const steps[] = {"a", "b", "é",     "1",    "*",   "*",
                                        "?", "#", "[a-b]", "[!a]", "[é1]"};
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int round = 0; round < 2000; round++) {
        /* A common start takes the pattern across the words of its bit set. */
        g_autofree char *start =
            g_strnfill(round % 3 ? 0 : (gsize)g_rand_int_range(random, 55, 130), 'x');
        g_autoptr(GString) text = g_string_new(start);
        for (int n = g_rand_int_range(random, 0, 7); n > 0; n--)
            g_string_append(text, steps[g_rand_int_range(random, 0, G_N_ELEMENTS(steps))]);
        g_autoptr(DaisPattern) pattern = dais_pattern_new(text->str, DAIS_PATTERN_FILTER, NULL);
        g_autofree char *source = as_regex(text->str);
        g_autoptr(GRegex) regex = g_regex_new(source, 0, 0, NULL);
        for (int attempt = 0; attempt < 20; attempt++) {
            g_string_assign(text, start);
            for (int n = g_rand_int_range(random, 0, 6); n > 0; n--)
                g_string_append(text, steps[g_rand_int_range(random, 0, 4)]);
            g_assert_cmpint(dais_pattern_match(pattern, text->str), ==,
                            g_regex_match(regex, text->str, 0, NULL));
        }
    }
}
