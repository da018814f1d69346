/* From a file's bytes to UTF-8, however it was saved. */
#pragma once

#include "base/error.h"

/* Returns text that is followed by a NUL, and has no byte-order mark.
 *
 * A mark decides; then `encoding`, if given; then the look of UTF-16 or valid
 * UTF-8; then an XML declaration. What is left is some code page. If it reads as
 * Western European it is taken as Windows-1252 and `*guessed_line` is the first
 * line affected. Otherwise it is refused. Errors start with a line number. */
GBytes *dais_decode(GBytes *bytes, const char *encoding, unsigned *guessed_line, GError **error);

bool dais_encoding_is_known(const char *encoding);

/* The line that `offset` is on, from 1. */
unsigned dais_line_at(const char *text, size_t offset);
