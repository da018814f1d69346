/* Other people's text, made safe to show. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <string.h>

/* Appends `text` on one line that cannot steer a terminal: control characters
 * and bytes that are not UTF-8 are written as escapes. */
void dais_text_append_safe(GString *out, const char *text);

/* The columns that valid UTF-8 takes on a terminal. */
unsigned dais_text_width(const char *text);

/* Collapses white space in place, as xs:token has it. Accepts NULL. */
char *dais_text_collapse(char *text);

/* For sorting a GPtrArray of strings. */
static inline gint dais_compare_texts(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Whether a cell needs an apostrophe before it, lest a spreadsheet take it for a formula,
 * or a reader of ours take its own apostrophe for such a guard. */
static inline bool dais_cell_needs_guard(const char *cell)
{
    cell += strspn(cell, "'");
    return *cell && strchr("=+-@", *cell);
}
