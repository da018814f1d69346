/* Other people's text, made safe to show. */
#pragma once

#include <glib.h>

/* Appends `text` on one line that cannot steer a terminal: control characters
 * and bytes that are not UTF-8 are written as escapes. */
void dais_text_append_safe(GString *out, const char *text);

/* The columns that valid UTF-8 takes on a terminal. */
unsigned dais_text_width(const char *text);
