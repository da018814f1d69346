/* i3X's value, quality and timestamp, on their way into an object's items. */
#pragma once

#include "objects/reading.h"

typedef struct {
    const json_t *value; /* NULL for null. */
    DaisGrade grade;
    uint32_t quality; /* What `opcQuality` says, or 0 where the grade says it all. */
    DaisTime time;
} DaisVqt;

/* DAIS_N_GRADES for a name that is none. */
DaisGrade dais_grade_named(const char *name);

/* Takes the member `opcQuality`, if there is one. False unless it agrees with the grade. */
bool dais_vqt_read_quality(DaisVqt *vqt, const json_t *json);

/* Parts the value into samples, as dais_shape_part does. `items` has the object's for each
 * part, or 0. A bad quality leaves them their last value, unless it is of the `past`. Needs a lock.
 */
GArray *dais_vqt_split(const DaisVqt *vqt, const DaisShape *shape, const DaisModel *model,
                       const DaisItem *items, bool past, GError **error);

/* Commits the item for an object's undeclared members, and returns it; or 0. Needs DAIS_EDIT. */
DaisItem dais_object_extend(DaisModel *model, DaisNode object, GError **error);
