/* Time stamps as people, spreadsheets and historians write them. */
#pragma once

#include "import/import.h"

/* A stamp taken apart. With `loose`, the three parts of the date stand as they
 * were written, and their order is still to be settled. */
typedef struct {
    int date[3]; /* Year, month, day. */
    bool loose;
    char separator;
    int year_digits;
    int hour, minute, second;
    DaisTime fraction;
    bool zoned;
    int offset;
} DaisStamp;

/* A date, with or without a time of day. Says nothing of whether it exists. */
bool dais_stamp_scan(const char *text, DaisStamp *stamp);
/* A time of day alone. */
bool dais_stamp_is_clock(const char *text);
/* The time in a cell, or in two if `clock` is not empty. Only a column whose header speaks of
 * time may hold it as a plain number: a Unix time, or a spreadsheet's day number. */
bool dais_stamp_read(const char *header, const char *date, const char *clock, DaisStamp *stamp);

/* The order that this stamp proves, because one of its parts is above 12. */
DaisDateOrder dais_stamp_evidence(const DaisStamp *stamp);

/* `order` may be DAIS_ORDER_DETECT if the file proves none. A local time that
 * occurs twice is the first, unless that is not later than `previous`. The
 * error is the end of a sentence that starts with the stamp. */
bool dais_stamp_time(const DaisStamp *stamp, DaisDateOrder order, GTimeZone *zone,
                     DaisTime previous, DaisTime *time, GError **error);
