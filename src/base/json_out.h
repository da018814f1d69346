/* Writing JSON straight into a buffer. Jansson reads our JSON, but it would
 * need a tree for each answer, and cannot print a double in its shortest form.
 *
 * Commas take care of themselves: each call looks at what was written last.
 * `key` is NULL inside an array and at the top, and otherwise needs no escapes. */
#pragma once

#include "base/value.h"

#include <string.h>

/* g_string_append_len, less the call and the checks when there is room. */
static inline void dais_json_append(GString *out, const char *bytes, size_t size)
{
    if (out->len + size >= out->allocated_len) {
        g_string_append_len(out, bytes, (gssize)size);
        return;
    }
    memcpy(out->str + out->len, bytes, size);
    out->len += size;
    out->str[out->len] = '\0';
}

/* For loops where every call counts: a string constant, with its commas in it. */
#define dais_json_literal(out, text) dais_json_append(out, "" text, sizeof text - 1)

void dais_json_open(GString *out, const char *key, char bracket);
void dais_json_close(GString *out, char bracket);

/* Starts a member whose name is the user's text; write its value with a NULL key. */
void dais_json_name(GString *out, const char *name);

/* A NULL text is null. */
void dais_json_string(GString *out, const char *key, const char *text);
void dais_json_integer(GString *out, const char *key, int64_t integer);
void dais_json_boolean(GString *out, const char *key, bool truth);
void dais_json_time(GString *out, const char *key, DaisTime time);
void dais_json_id(GString *out, const char *key, DaisId id);

/* Numbers and booleans as such. The rest, NaN and infinities too, as strings. */
void dais_json_value(GString *out, const char *key, DaisValue value);

/* Text that is JSON already. */
void dais_json_raw(GString *out, const char *key, const char *json);
