/* Writing the model out. Each needs DAIS_EDIT or DAIS_READ. */
#pragma once

#include "model/view.h"

#include <stdio.h>

/* The document that expressions see. It declares `id` to be an ID, and has no white
 * space between elements, so that any XPath engine gives the same answers on it. */
void dais_export_xml(const DaisView *view, FILE *out);

/* Counts of what model JSON has no way to say. */
typedef struct {
    unsigned objects; /* Left out: those outside the plant, or of a type with no schema. */
    unsigned details; /* Tags written without their unit, range, rights or other items. */
    unsigned values;  /* Values left out, since their type's schema refuses them. */
} DaisOmissions;

/* Namespaces, types, the plant's objects with their values, and condition spaces. */
DaisOmissions dais_export_json(DaisModel *model, FILE *out);

/* Empties `text` into `out` once it has grown, or if `last`. */
static inline void dais_export_flush(GString *text, FILE *out, bool last)
{
    if (last || text->len >= 65536) {
        fwrite(text->str, 1, text->len, out);
        g_string_truncate(text, 0);
    }
}
