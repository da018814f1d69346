#include "base/clock.h"

#include <time.h>

#define EPOCH_SECONDS ((int64_t)(DAIS_TIME_UNIX_EPOCH / DAIS_TIME_SECOND))

DaisTime dais_time_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (DaisTime)(now.tv_sec + EPOCH_SECONDS) * DAIS_TIME_SECOND + (DaisTime)now.tv_nsec / 100;
}

bool dais_time_from_civil(int year, int month, int day, int hour, int minute, int second,
                          DaisTime *time)
{
    if (year < 1583 || year > 9999 || month < 1 || month > 12 || day < 1 ||
        day > g_date_get_days_in_month((GDateMonth)month, (GDateYear)year) || hour < 0 ||
        hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 60)
        return false;
    struct tm civil = {.tm_year = year - 1900,
                       .tm_mon = month - 1,
                       .tm_mday = day,
                       .tm_hour = hour,
                       .tm_min = minute,
                       .tm_sec = second};
    *time = (DaisTime)(timegm(&civil) + EPOCH_SECONDS) * DAIS_TIME_SECOND;
    return true;
}

static char *put_digits(char *out, unsigned number, int width, char after)
{
    for (int i = width - 1; i >= 0; i--, number /= 10)
        out[i] = (char)('0' + number % 10);
    out[width] = after;
    return out + width + 1;
}

char *dais_time_format(DaisTime time, char text[DAIS_TIME_TEXT_SIZE])
{
    /* gmtime_r takes a lock that all threads share, and most times are of one day. */
    static _Thread_local struct tm civil;
    static _Thread_local uint64_t civil_day = UINT64_MAX;
    const uint64_t day = time / DAIS_TIME_SECOND / 86400;
    const unsigned second = (unsigned)(time / DAIS_TIME_SECOND % 86400);
    if (day != civil_day)
        gmtime_r(&(time_t){(time_t)(day * 86400) - EPOCH_SECONDS}, &civil);
    civil_day = day;
    const unsigned year = (unsigned)civil.tm_year + 1900;
    char *out = put_digits(text, year, year > 9999 ? 5 : 4, '-');
    out = put_digits(out, (unsigned)civil.tm_mon + 1, 2, '-');
    out = put_digits(out, (unsigned)civil.tm_mday, 2, 'T');
    out = put_digits(out, second / 3600, 2, ':');
    out = put_digits(out, second / 60 % 60, 2, ':');
    out = put_digits(out, second % 60, 2, '.');
    out = put_digits(out, (unsigned)(time % DAIS_TIME_SECOND), 7, '0');
    while (out[-1] == '0')
        out--;
    if (out[-1] == '.')
        out--;
    out[0] = 'Z';
    out[1] = '\0';
    return text;
}

/* Reads exactly `width` digits, or returns -1. */
static int scan_digits(const char **text, int width)
{
    int number = 0;
    for (int i = 0; i < width; i++) {
        if (!g_ascii_isdigit((*text)[i]))
            return -1;
        number = number * 10 + (*text)[i] - '0';
    }
    *text += width;
    return number;
}

DaisTime dais_time_scan_fraction(const char **text)
{
    const char *p = *text;
    if ((*p != '.' && *p != ',') || !g_ascii_isdigit(p[1]))
        return 0;
    DaisTime fraction = 0;
    DaisTime weight = DAIS_TIME_SECOND / 10;
    for (p++; g_ascii_isdigit(*p); p++, weight /= 10)
        fraction += weight * (DaisTime)(*p - '0');
    *text = p;
    return fraction;
}

bool dais_time_scan_offset(const char **text, int *offset)
{
    const char *p = *text;
    *offset = 0;
    if (*p == 'Z' || *p == 'z') {
        (*text)++;
        return true;
    }
    if (*p != '+' && *p != '-')
        return false;
    const int sign = *p++ == '-' ? -1 : 1;
    const int hours = scan_digits(&p, 2);
    int minutes = 0;
    if (*p == ':' || g_ascii_isdigit(*p)) {
        p += *p == ':';
        minutes = scan_digits(&p, 2);
    }
    if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59)
        return false;
    *offset = sign * (hours * 3600 + minutes * 60);
    *text = p;
    return true;
}

bool dais_time_parse(const char *text, DaisTime *time)
{
    static const char separators[] = "--T::";
    int parts[6];
    for (int i = 0; i < 6; i++) {
        parts[i] = scan_digits(&text, i == 0 ? 4 : 2);
        if (parts[i] < 0)
            return false;
        if (i == 5)
            break;
        if (g_ascii_toupper(*text) != separators[i] && !(i == 2 && *text == ' '))
            return false;
        text++;
    }
    const DaisTime fraction = dais_time_scan_fraction(&text);
    int offset = 0;
    dais_time_scan_offset(&text, &offset);
    if (*text ||
        !dais_time_from_civil(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], time))
        return false;
    *time += fraction - (DaisTime)offset * DAIS_TIME_SECOND;
    return true;
}
