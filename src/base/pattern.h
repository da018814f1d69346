/* Wildcard patterns. Each dialect compiles to one form, a row of character sets
 * that may repeat or be left out. Matching runs all positions of the row at
 * once, a bit each, so its time is linear in the text whatever the pattern. */
#pragma once

#include "base/error.h"

#define DAIS_MAX_PATTERN 1023    /* Characters. */
#define DAIS_MAX_ID_PATTERN 2048 /* The same for ISA-95, where any ID is also a pattern. */

typedef enum {
    DAIS_PATTERN_FILTER, /* DAIS: ? one, * any run, # a digit, [a-z], [!a-z] */
    DAIS_PATTERN_CIR_RC, /* * any run, ? one or none, % one or more; \ escapes */
    DAIS_PATTERN_CIR,    /* . one; *, ? and + after an item; \ escapes */
    DAIS_PATTERN_ISA95,  /* As CIR_RC */
} DaisDialect;

typedef struct DaisPattern DaisPattern;

DaisPattern *dais_pattern_new(const char *text, DaisDialect dialect, GError **error);
void dais_pattern_free(DaisPattern *pattern);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisPattern, dais_pattern_free)

/* Whether the whole of `text`, which is valid UTF-8, matches. */
bool dais_pattern_match(const DaisPattern *pattern, const char *text);

/* The one text that it matches, as a new string; or NULL if it matches others. */
char *dais_pattern_literal(const DaisPattern *pattern);
