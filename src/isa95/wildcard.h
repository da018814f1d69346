/* The wildcards of ISA-95 Part 5: * is any run of characters, % one or more, ? one
 * or none, and \ takes the next character as it is. All texts are valid UTF-8. */
#pragma once

#include "base/pattern.h"

/* A pattern that does not pass this matches nothing. */
bool dais_wildcard_check(const char *pattern, GError **error);
/* Whether it names just one ID. */
bool dais_wildcard_is_exact(const char *pattern);
/* Turns an exact pattern into the ID that it names, in place. */
char *dais_wildcard_unescape(char *pattern);
char *dais_wildcard_escape(const char *id);
/* For one ID. To try many, compile the pattern as DAIS_PATTERN_ISA95. */
bool dais_wildcard_match(const char *pattern, const char *id);
