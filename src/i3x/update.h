/* One entry of a write: a value with its quality and time, checked and parted
 * into writes of items. */
#pragma once

#include "i3x/internal.h"

/* Appends to `writes`, an array of DaisWrite, all that the update takes or nothing.
 * With `past` it is meant for history. Needs DAIS_EDIT, and may commit an item for
 * undeclared members. */
bool dais_update_prepare(DaisI3x *i3x, const char *element_id, const json_t *vqt, bool past,
                         GArray *writes, GError **error);
