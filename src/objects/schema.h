/* The part of JSON Schema that object types are written in. */
#pragma once

#include "base/document.h"
#include "base/error.h"

/* Returns the schema of the object type that `name` stands for, or NULL. */
typedef const json_t *(*DaisSchemaLookup)(const char *name, void *data);

/* A copy with every $ref replaced by what it refers to: a JSON pointer into the
 * same schema, or an object type, named alone or by the last part of a path.
 * Where a schema comes back to itself, the copy accepts anything. */
json_t *dais_schema_expand(const json_t *schema, DaisSchemaLookup lookup, void *data,
                           GError **error);

/* The object types that `schema` names in its allOf, as an array of strings. */
json_t *dais_schema_bases(const json_t *schema, DaisSchemaLookup lookup, void *data);

/* Adds to the set `keywords` those in an expanded schema that are not enforced. */
void dais_schema_find_unenforced(const json_t *schema, GHashTable *keywords);

/* Checks a value against an expanded schema. The error names the field. */
bool dais_schema_check(const json_t *schema, const json_t *value, GError **error);

/* The JSON types that an expanded schema admits, as a mask. */
enum {
    DAIS_JSON_NULL = 1,
    DAIS_JSON_BOOLEAN = 2,
    DAIS_JSON_INTEGER = 4,
    DAIS_JSON_FRACTION = 8,
    DAIS_JSON_NUMBER = DAIS_JSON_INTEGER | DAIS_JSON_FRACTION,
    DAIS_JSON_STRING = 16,
    DAIS_JSON_ARRAY = 32,
    DAIS_JSON_OBJECT = 64,
    DAIS_JSON_ANY = 127,
};
unsigned dais_schema_types(const json_t *schema);
unsigned dais_json_type_of(const json_t *value);
/* The name of the first type in a mask. */
const char *dais_json_type_name(unsigned types);

/* Calls `visit` on a schema and on each one in its allOf, at any depth. */
void dais_schema_each_part(const json_t *schema, void (*visit)(const json_t *part, void *data),
                           void *data);
