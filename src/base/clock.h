/* Two kinds of time. A DaisTime stamps data; ticks measure waits, and do not
 * jump when someone sets the clock. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Steps of 100 ns since 1582-10-15T00:00:00Z, as DAIS has it. 0 means never. */
typedef uint64_t DaisTime;
#define DAIS_TIME_SECOND UINT64_C(10000000)
#define DAIS_TIME_UNIX_EPOCH UINT64_C(122192928000000000)

DaisTime dais_time_now(void);

/* Returns false for a date that does not exist, or is outside 1583 to 9999. */
bool dais_time_from_civil(int year, int month, int day, int hour, int minute, int second,
                          DaisTime *time);

/* RFC 3339 in UTC, with only as many decimals as it takes. Returns `text`. */
#define DAIS_TIME_TEXT_SIZE 40
char *dais_time_format(DaisTime time, char text[DAIS_TIME_TEXT_SIZE]);

/* Reads RFC 3339. A time with no zone is in UTC. */
bool dais_time_parse(const char *text, DaisTime *time);

/* Read the parts after the seconds, and move `*text` past them. A missing part
 * gives 0. The offset is in seconds east of UTC: "Z", "+01", "+0100", "+01:00". */
DaisTime dais_time_scan_fraction(const char **text);
bool dais_time_scan_offset(const char **text, int *offset);

/* Microseconds since some moment in the past. */
typedef int64_t DaisTicks;
#define DAIS_MILLISECOND INT64_C(1000)
#define DAIS_SECOND INT64_C(1000000)
#define DAIS_NEVER INT64_MAX

static inline DaisTicks dais_ticks(void)
{
    return g_get_monotonic_time();
}
