/* An object's value, put together again from its items: the reverse of
 * dais_shape_split. A reading is a copy, so it needs no lock once it is taken. */
#pragma once

#include "objects/catalog.h"

/* i3X's qualities, from the best to the worst. */
typedef enum {
    DAIS_GRADE_NO_DATA,
    DAIS_GRADE_GOOD,
    DAIS_GRADE_UNCERTAIN,
    DAIS_GRADE_BAD,
    DAIS_N_GRADES
} DaisGrade;

const char *dais_grade_name(DaisGrade grade);
DaisGrade dais_quality_grade(uint32_t quality);

typedef struct {
    DaisItem item; /* 0 if the object has none for this field. */
    bool readable;
    DaisSample sample; /* A reference is the elementId of its target. */
} DaisPart;

/* Starts as zeros, and may be taken again and again. */
typedef struct {
    DaisObjectType *type;
    DaisPart *parts; /* One for each item of the shape, and a last for undeclared members. */
    guint count, capacity;
} DaisReading;

/* Needs DAIS_READ or DAIS_EDIT. Beside a live part that has a time, constants have none. */
void dais_reading_take(DaisReading *reading, const DaisCatalog *catalog, DaisNode object);
void dais_reading_clear(DaisReading *reading);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisReading, dais_reading_clear)

/* The worst among the parts that have data. */
DaisGrade dais_reading_grade(const DaisReading *reading);

/* The latest among the parts; 0 if none has one. */
DaisTime dais_reading_time(const DaisReading *reading);

/* The undeclared members, as a new object; or NULL. */
json_t *dais_reading_extras(const DaisReading *reading);

/* Writes the member `value`, which is null unless the grade is good or uncertain. */
void dais_reading_write_value(const DaisReading *reading, GString *out);
/* Writes `value`, `quality` and `timestamp`, which is `never` for what has no time; and
 * `opcQuality`, where there is more to say than that it is good or uncertain. */
void dais_reading_write(const DaisReading *reading, DaisTime never, GString *out);
