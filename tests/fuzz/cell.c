/* One cell's text, read as a time stamp, as a number, and as a value of each type. */
#include "base/convert.h"
#include "fuzz.h"
#include "import/numbers.h"
#include "import/stamps.h"

#include <stdlib.h>
#include <string.h>

/* GLib counts in microseconds. */
static void assert_same_time(DaisTime ours, GDateTime *theirs)
{
    const int64_t micros = (int64_t)(ours / 10) - (int64_t)(DAIS_TIME_UNIX_EPOCH / 10);
    const int64_t expected =
        g_date_time_to_unix(theirs) * G_USEC_PER_SEC + g_date_time_get_microsecond(theirs);
    g_assert_cmpint(llabs(micros - expected), <=, 1);
}

static void check_rfc3339(const char *text)
{
    DaisTime time = 0, as_stamp = 0;
    DaisStamp stamp;
    if (!dais_time_parse(text, &time))
        return;
    g_assert_true(dais_stamp_scan(text, &stamp) &&
                  dais_stamp_time(&stamp, DAIS_ORDER_DETECT, NULL, 0, &as_stamp, NULL));
    g_assert_cmpuint(as_stamp, ==, time);
    /* GLib makes a leap second the 59th, and overflows on a long fraction. */
    if (stamp.second == 60 || strlen(text) > 34)
        return;
    g_autofree char *upper = g_ascii_strup(text, -1);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) theirs = g_date_time_new_from_iso8601(upper, utc);
    g_assert_nonnull(theirs);
    assert_same_time(time, theirs);
}

/* A time that is accepted can be written and read again; a local one shows as it was given. */
static void check_stamp(const DaisStamp *stamp)
{
    static GTimeZone *zone;
    zone = zone ? zone : g_time_zone_new_identifier("America/St_Johns");
    for (DaisDateOrder order = DAIS_ORDER_DETECT; order <= DAIS_ORDER_YMD; order++) {
        g_autoptr(GError) error = NULL;
        DaisTime time = 0, back = 0;
        char text[DAIS_TIME_TEXT_SIZE];
        if (!dais_stamp_time(stamp, order, zone, 0, &time, &error)) {
            g_assert_nonnull(error);
            continue;
        }
        g_assert_true(dais_time_parse(dais_time_format(time, text), &back) && back == time);
        g_autoptr(GDateTime) utc = g_date_time_new_from_iso8601(text, NULL);
        g_autoptr(GDateTime) local = g_date_time_to_timezone(utc, zone);
        if (!stamp->zoned && stamp->second < 60)
            g_assert_cmpint(g_date_time_get_hour(local) * 60 + g_date_time_get_minute(local), ==,
                            stamp->hour % 24 * 60 + stamp->minute);
    }
}

/* No digit is lost or made, and C's own numbers are what strtod makes of them. */
static void check_number(const char *text, char decimal)
{
    DaisNumber number;
    char *end = NULL;
    if (dais_number_read(text, decimal, &number) != DAIS_NUMBER_OK)
        return;
    const double value = strtod(number.plain, &end);
    g_assert_cmpstr(end, ==, "");
    const char *plain = number.plain;
    for (const char *at = text; (at = strpbrk(at, G_CSET_DIGITS)); at++) {
        plain = strpbrk(plain, G_CSET_DIGITS);
        g_assert_true(plain && *plain++ == *at);
    }
    g_assert_null(strpbrk(plain, G_CSET_DIGITS));
    const double theirs = strtod(text, &end);
    g_assert_true(*end || decimal != '.' || theirs == value);
}

static void check_value(const char *text, DaisType type)
{
    g_auto(DaisValue) value = dais_value_string(text);
    if (dais_value_convert(&value, type, DAIS_CONVERT_EXACT))
        return;
    g_autoptr(GString) first = g_string_new(NULL), second = g_string_new(NULL);
    dais_value_format(value, first);
    g_auto(DaisValue) again = dais_value_string(first->str);
    g_assert_cmpint(dais_value_convert(&again, type, DAIS_CONVERT_EXACT), ==, DAIS_FAULT_NONE);
    dais_value_format(again, second);
    g_assert_cmpstr(first->str, ==, second->str);
    g_assert_true(dais_value_equal(value, again) || strcasestr(text, "nan"));
}

FUZZ(cell)
{
    DaisStamp stamp;
    if (!g_utf8_validate(text, -1, NULL))
        return;
    check_rfc3339(text);
    if (dais_stamp_read("time", text, "", &stamp))
        check_stamp(&stamp);
    check_number(text, 0);
    check_number(text, '.');
    check_number(text, ',');
    for (DaisType type = DAIS_TYPE_RESOURCE; type <= DAIS_TYPE_INT64; type++)
        check_value(text, type);
}
