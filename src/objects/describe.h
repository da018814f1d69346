/* Namespaces and objects in i3X's form, which model JSON shares. These need DAIS_READ. */
#pragma once

#include "objects/reading.h"

/* Writes an array, with no key. */
void dais_write_namespaces(DaisModel *model, bool with_builtin, GString *out);

/* Writes the members elementId, displayName, typeElementId and parentId. */
void dais_write_identity(const DaisCatalog *catalog, DaisNode object, GString *out);

/* Writes an object, with no key. */
void dais_write_object(const DaisCatalog *catalog, DaisNode object, bool with_metadata,
                       GString *out);
