/* Writing the model out. Each needs DAIS_EDIT or DAIS_READ. */
#pragma once

#include "model/view.h"

#include <stdio.h>

/* The document that expressions see. It declares `id` to be an ID, and has no white
 * space between elements, so that any XPath engine gives the same answers on it. */
void dais_export_xml(const DaisView *view, FILE *out);

/* Namespaces, types, the plant's objects with their values, and condition spaces. */
void dais_export_json(DaisModel *model, FILE *out);

/* Empties `text` into `out` once it has grown, or if `last`. */
static inline void dais_export_flush(GString *text, FILE *out, bool last)
{
    if (last || text->len >= 65536) {
        fwrite(text->str, 1, text->len, out);
        g_string_truncate(text, 0);
    }
}
