/* How the value of an object type lies in items.
 *
 * A scalar is the one item `value`. An object has an item for each field, with
 * nested fields named `a.b`. Whatever has no fixed scalar type, such as an
 * array, is an item that holds JSON text. Members that the schema does not
 * declare are kept together, as JSON text, in one more item. */
#pragma once

#include "model/change.h"
#include "objects/schema.h"

#define DAIS_EXTRA_LABEL "_extra"

/* Members that daisd adds to the document of an object type. */
#define DAIS_EXPANDED_SCHEMA "daisd:schema"
#define DAIS_BASE_TYPES "daisd:bases"

typedef struct DaisField DaisField;
struct DaisField {
    char *name, *label;
    json_t *schema;
    bool nullable;

    /* A group has fields of its own; anything else is an item. */
    GPtrArray *fields;

    unsigned index; /* Among the shape's items. */
    DaisType type;
    bool is_json;
    DaisAccess access;
    DaisRange range;
    const char *description;
};

typedef struct {
    DaisField *top;
    GPtrArray *items; /* The fields that are items, in the schema's order. */
} DaisShape;

/* `schema` must be expanded. */
DaisShape *dais_shape_new(const json_t *schema, GError **error);
void dais_shape_free(DaisShape *shape);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisShape, dais_shape_free)

/* The shape of a stored type, which has been checked before. */
DaisShape *dais_shape_of_type(const DaisNodeSpec *type);

/* The reverse of one of i3X's four standard relationship types; NULL for any other. */
const char *dais_standard_relationship(const char *element_id);

/* The schema of a value of this type. */
json_t *dais_schema_for_type(DaisType type);

/* Checks a value, and parts it into one sample for each item and a last one for
 * undeclared members. A null or absent field has no data; the others take the
 * time and quality of `stamp`. Returns an array of DaisSample. */
GArray *dais_shape_split(const DaisShape *shape, const json_t *value, const DaisSample *stamp,
                         GError **error);
/* The same with no check but that each field fits its item. */
GArray *dais_shape_part(const DaisShape *shape, const json_t *value, const DaisSample *stamp,
                        GError **error);

/* Puts a property of `type` for each of its items. */
void dais_change_put_fields(DaisChange *change, DaisId type, const DaisShape *shape);
/* Puts the item for undeclared members, with no data, on an object of `type`. */
void dais_change_put_extra(DaisChange *change, DaisNodeChange *object, DaisId type);

/* Converts a JSON scalar, which must fit exactly. */
DaisFault dais_value_from_json(const json_t *json, DaisType type, DaisValue *value);
