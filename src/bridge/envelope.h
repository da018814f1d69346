/* Reading an answer of i3X. A tree takes many times the memory of its text, so a list is
 * read one element at a time. */
#pragma once

#include "base/document.h"
#include "base/error.h"

#define DAIS_MAX_ELEMENT ((size_t)32 << 20) /* Bytes. */

typedef bool (*DaisElementHandler)(json_t *element, void *data, GError **error);

/* Visits the elements of the text's list: its `result` or `results`, or the text itself if that
 * is an array. Returns a new object of the other members, where the list is an empty array. */
json_t *dais_envelope_read(const char *text, size_t length, DaisElementHandler visit, void *data,
                           GError **error);

/* What a failed answer or bulk item says of itself, in any of the forms that i3X has had. Returns
 * its status, or 0. `detail` is never NULL. */
long dais_envelope_failure(const json_t *envelope, const char **detail);
