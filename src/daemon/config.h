/* The configuration file: lines of KEY = VALUE, below lines of [SECTION]. */
#pragma once

#include "base/error.h"

/* Hears of each section with a NULL key, and then of its keys. Before the first section,
 * `section` is NULL. */
typedef bool (*DaisConfigVisit)(const char *section, const char *key, const char *value, void *data,
                                GError **error);

/* Errors start with the line's number, as in "14: ". */
bool dais_config_parse(GBytes *contents, DaisConfigVisit visit, void *data, GError **error);

/* How many letters must be added, dropped or changed to make one name the other. Case does
 * not count, and nor does _ for -. */
unsigned dais_config_distance(const char *a, const char *b);
