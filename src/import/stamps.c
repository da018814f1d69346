#include "import/stamps.h"

#include "import/numbers.h"

#include <string.h>

static const char *const MONTHS[] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};
static const char *const DAYS[] = {"monday", "tuesday",  "wednesday", "thursday",
                                   "friday", "saturday", "sunday"};

static void skip_blanks(const char **text)
{
    for (;;) {
        *text += strspn(*text, " \t");
        if (!g_str_has_prefix(*text, "\u202f") && !g_str_has_prefix(*text, "\u00a0"))
            return;
        *text = g_utf8_next_char(*text);
    }
}

/* Returns how many digits it read, up to `most`. */
static int scan_number(const char **text, int most, int *number)
{
    int digits = 0;
    for (*number = 0; digits < most && g_ascii_isdigit(**text); digits++)
        *number = *number * 10 + *(*text)++ - '0';
    return digits;
}

/* Reads three or more letters of one of `names`, and returns which, from 1; or 0. */
static int scan_name(const char **text, const char *const *names, int count)
{
    size_t length = 0;
    while (g_ascii_isalpha((*text)[length]))
        length++;
    for (int i = 0; i < count && length >= 3; i++) {
        if (g_ascii_strncasecmp(*text, names[i], length) == 0) {
            *text += length;
            return i + 1;
        }
    }
    return 0;
}

static bool scan_word(const char **text, const char *word)
{
    const bool found = g_ascii_strncasecmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

static int full_year(int year, int digits)
{
    if (digits != 2)
        return year;
    return year + (year < 70 ? 2000 : 1900);
}

/* Puts a date with a month's name in order: 20 Mar 2017, Mar 20 2017 or 2017 Mar 20. */
static bool order_named(DaisStamp *stamp, const int *digits, int named)
{
    const int *part = stamp->date, year = digits[0] == 4 ? 0 : 2, day = 3 - named - year;
    if (named == 2 || (digits[year] != 2 && digits[year] != 4))
        return false;
    const int ordered[3] = {full_year(part[year], digits[year]), part[named], part[day]};
    memcpy(stamp->date, ordered, sizeof ordered);
    return true;
}

static bool scan_date(const char **text, DaisStamp *stamp)
{
    int *part = stamp->date, digits[3] = {0}, named = -1;
    const size_t run = strspn(*text, "0123456789");
    if (run == 8 || run == 14)
        return scan_number(text, 4, &part[0]) && scan_number(text, 2, &part[1]) &&
               scan_number(text, 2, &part[2]) && part[0] >= 1900 && part[0] < 2200 && part[1] <= 12;
    for (int i = 0; i < 3; i++) {
        const size_t gap = i > 0 ? strspn(*text, "-/., ") : 0;
        if (i > 0 && named < 0 && gap > 0 && stamp->separator && **text != stamp->separator)
            return false;
        if (gap > 0)
            stamp->separator = **text;
        *text += gap;
        digits[i] = scan_number(text, 4, &part[i]);
        if (!digits[i] && named < 0 && (part[i] = scan_name(text, MONTHS, 12)))
            named = i;
        else if (!digits[i] || (i > 0 && gap == 0 && named < 0))
            return false;
    }
    if (named >= 0)
        return order_named(stamp, digits, named);
    stamp->loose = digits[0] != 4;
    stamp->year_digits = digits[stamp->loose ? 2 : 0];
    return stamp->separator != ' ' && stamp->separator != ',' && digits[1] <= 2 &&
           digits[stamp->loose ? 0 : 2] <= 2 && stamp->year_digits % 2 == 0;
}

static bool scan_clock(const char **text, DaisStamp *stamp)
{
    const size_t run = strspn(*text, "0123456789");
    const bool compact = run == 4 || run == 6;
    scan_number(text, 2, &stamp->hour);
    const char separator = **text;
    if (run == 0 || (!compact && separator != ':' && separator != '.'))
        return false;
    *text += !compact;
    if (scan_number(text, 2, &stamp->minute) != 2)
        return false;
    if (compact ? run == 6 : **text == separator) {
        *text += !compact;
        if (scan_number(text, 2, &stamp->second) != 2)
            return false;
        stamp->fraction = dais_time_scan_fraction(text);
    }
    skip_blanks(text);
    const bool morning = scan_word(text, "am") || scan_word(text, "a.m.");
    if (morning || scan_word(text, "pm") || scan_word(text, "p.m.")) {
        if (stamp->hour < 1 || stamp->hour > 12)
            return false;
        stamp->hour = stamp->hour % 12 + (morning ? 0 : 12);
    }
    skip_blanks(text);
    stamp->zoned = scan_word(text, "UTC") || scan_word(text, "GMT");
    stamp->zoned |= dais_time_scan_offset(text, &stamp->offset);
    return true;
}

bool dais_stamp_scan(const char *text, DaisStamp *stamp)
{
    *stamp = (DaisStamp){0};
    if (scan_name(&text, DAYS, 7))
        text += strspn(text, ",. ");
    if (!scan_date(&text, stamp))
        return false;
    text += strspn(text, "Tt_,");
    skip_blanks(&text);
    return !*text || (scan_clock(&text, stamp) && !*text);
}

bool dais_stamp_is_clock(const char *text)
{
    DaisStamp stamp = {0};
    return strchr(text, ':') && scan_clock(&text, &stamp) && !*text;
}

/* A Unix time in s or ms, from 1973 on, or a spreadsheet's day number, 1954 to 2119. */
static bool from_number(double number, DaisStamp *stamp)
{
    const bool days = number >= 20000 && number < 80000;
    if (!days && !(number >= 1e8 && number < 1e13))
        return false;
    /* A day number counts from 1899-12-30, and is good to a millisecond at best. */
    const int64_t micros = days            ? llround((number - 25569) * 86400e3) * 1000
                           : number < 1e11 ? llround(number * 1e6)
                                           : llround(number * 1e3);
    g_autoptr(GDateTime) epoch = g_date_time_new_from_unix_utc(0);
    g_autoptr(GDateTime) moment = g_date_time_add(epoch, micros);
    *stamp = (DaisStamp){.hour = g_date_time_get_hour(moment),
                         .minute = g_date_time_get_minute(moment),
                         .second = g_date_time_get_second(moment),
                         .fraction = (DaisTime)g_date_time_get_microsecond(moment) * 10,
                         .zoned = !days};
    g_date_time_get_ymd(moment, &stamp->date[0], &stamp->date[1], &stamp->date[2]);
    return true;
}

static bool speaks_of_time(const char *header)
{
    g_autofree char *lower = g_ascii_strdown(header, -1);
    return strstr(lower, "time") || strstr(lower, "date") || strstr(lower, "epoch") ||
           strstr(lower, "zeit") || strstr(lower, "datum") || strcmp(lower, "ts") == 0;
}

bool dais_stamp_read(const char *header, const char *date, const char *clock, DaisStamp *stamp)
{
    g_autofree char *joined = *clock ? g_strconcat(date, " ", clock, NULL) : NULL;
    if (dais_stamp_scan(joined ? joined : date, stamp))
        return true;
    DaisNumber number;
    return !joined && dais_number_read(date, '.', &number) == DAIS_NUMBER_OK &&
           speaks_of_time(header) && from_number(g_ascii_strtod(number.plain, NULL), stamp);
}

/* 17-03-20 may well start with its year. */
static bool may_start_with_year(const DaisStamp *stamp)
{
    return stamp->year_digits == 2 && stamp->separator == '-';
}

DaisDateOrder dais_stamp_evidence(const DaisStamp *stamp)
{
    if (!stamp->loose || may_start_with_year(stamp) ||
        (stamp->date[0] > 12) == (stamp->date[1] > 12))
        return DAIS_ORDER_DETECT;
    return stamp->date[0] > 12 ? DAIS_ORDER_DMY : DAIS_ORDER_MDY;
}

static bool order_date(const DaisStamp *stamp, DaisDateOrder order, int date[3], GError **error)
{
    const int *part = stamp->date;
    memcpy(date, part, sizeof stamp->date);
    if (!stamp->loose)
        return true;
    if (order == DAIS_ORDER_DETECT && may_start_with_year(stamp))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "is ambiguous: the year may be first or last; "
                         "say which with --date-order ymd, dmy or mdy");
    /* Nobody who writes dots puts the month first. */
    if (order == DAIS_ORDER_DETECT && stamp->separator != '.' && part[0] != part[1] &&
        part[0] <= 12)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "is ambiguous: day or month first? Say which "
                         "with --date-order dmy or --date-order mdy");
    if (order == DAIS_ORDER_YMD) {
        date[0] = full_year(part[0], 2);
        return true;
    }
    date[0] = full_year(part[2], stamp->year_digits);
    date[1] = part[order == DAIS_ORDER_MDY ? 0 : 1];
    date[2] = part[order == DAIS_ORDER_MDY ? 1 : 0];
    return true;
}

static bool to_utc(GTimeZone *zone, DaisTime previous, DaisTime *time, GError **error)
{
    const int64_t local =
        (int64_t)(*time / DAIS_TIME_SECOND) - (int64_t)(DAIS_TIME_UNIX_EPOCH / DAIS_TIME_SECOND);
    const int summer = g_time_zone_find_interval(zone, G_TIME_TYPE_DAYLIGHT, local);
    const int winter = g_time_zone_find_interval(zone, G_TIME_TYPE_STANDARD, local);
    if (summer < 0 || winter < 0)
        return dais_fail(error, DAIS_ERROR_INVALID, "does not exist in %s, whose clocks skip it",
                         g_time_zone_get_identifier(zone));
    const DaisTime one = *time - (DaisTime)g_time_zone_get_offset(zone, summer) * DAIS_TIME_SECOND;
    const DaisTime other =
        *time - (DaisTime)g_time_zone_get_offset(zone, winter) * DAIS_TIME_SECOND;
    *time = MIN(one, other) > previous ? MIN(one, other) : MAX(one, other);
    return true;
}

bool dais_stamp_time(const DaisStamp *stamp, DaisDateOrder order, GTimeZone *zone,
                     DaisTime previous, DaisTime *time, GError **error)
{
    int date[3];
    if (!order_date(stamp, order, date, error))
        return false;
    const bool midnight = stamp->hour == 24 && !stamp->minute && !stamp->second;
    if (!dais_time_from_civil(date[0], date[1], date[2], midnight ? 0 : stamp->hour, stamp->minute,
                              stamp->second, time))
        return dais_fail(error, DAIS_ERROR_INVALID, "is not a date and time that exists");
    *time += stamp->fraction + (midnight ? 86400 * DAIS_TIME_SECOND : 0);
    *time -= (DaisTime)stamp->offset * DAIS_TIME_SECOND;
    return stamp->zoned || !zone || to_utc(zone, previous, time, error);
}
