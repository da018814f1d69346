/* What every model has: the top folders, the server's own types, and the
 * standard properties of DAIS. */
#pragma once

#include "model/change.h"

#define DAIS_SCHEMA_URI "urn:daisd:builtin"

typedef enum {
    DAIS_BUILTIN_FOLDER,
    DAIS_BUILTIN_ANALOG,
    DAIS_BUILTIN_DISCRETE,
    DAIS_BUILTIN_BOOLEAN,
    DAIS_BUILTIN_TEXT,
    DAIS_BUILTIN_UNKNOWN,
    DAIS_BUILTIN_SCHEMA,
    DAIS_BUILTIN_TYPE,
    DAIS_BUILTIN_RELATIONSHIP,
    DAIS_BUILTIN_PROPERTY,
    DAIS_BUILTIN_STANDARD,
    DAIS_N_BUILTINS
} DaisBuiltin;

DaisId dais_builtin_id(DaisBuiltin type);
/* By elementId, such as "Analog"; DAIS_N_BUILTINS if there is none. */
DaisBuiltin dais_builtin_named(const char *name);
/* The type of a tag whose value is of `type`. */
DaisBuiltin dais_builtin_for_tag(DaisType type);
/* The usual type of a tag type's value; DAIS_TYPE_NONE for any other type. */
DaisType dais_builtin_value_type(DaisId type);

typedef enum {
    DAIS_STANDARD_UNIT,
    DAIS_STANDARD_DESCRIPTION,
    DAIS_STANDARD_MAX,
    DAIS_STANDARD_MIN,
    DAIS_STANDARD_SENSOR_MAX,
    DAIS_STANDARD_SENSOR_MIN,
    DAIS_STANDARD_CLOSED_LABEL,
    DAIS_STANDARD_OPEN_LABEL,
    DAIS_STANDARD_TIME_ZONE,
    DAIS_STANDARD_CONDITION_STATUS,
    DAIS_STANDARD_QUICK_HELP,
    DAIS_STANDARD_PRIMARY_AREA,
    DAIS_STANDARD_CONDITION_LOGIC,
    DAIS_STANDARD_LIMIT_EXCEEDED,
    DAIS_STANDARD_DEADBAND,
    DAIS_STANDARD_HIHI,
    DAIS_STANDARD_HI,
    DAIS_STANDARD_LO,
    DAIS_STANDARD_LOLO,
    DAIS_STANDARD_ON_DELAY,
    DAIS_STANDARD_SOURCE_VALUE,
    DAIS_N_STANDARD
} DaisStandard;

DaisProperty dais_standard(DaisStandard property);
/* DAIS_N_STANDARD for any other id, or label. */
DaisStandard dais_standard_of(DaisId id);
DaisStandard dais_standard_named(const char *label);

/* Ids by kind. A folder that the server makes is known by its pathname. */
DaisId dais_folder_id(const char *pathname);
DaisId dais_object_id(const char *element_id);
DaisId dais_schema_id(const char *uri);
DaisId dais_type_id(const char *element_id);
DaisId dais_relationship_id(const char *element_id);

/* The hidden node under which the records of one sort are kept. */
DaisId dais_shelf_id(const char *shelf);
DaisNodes dais_shelf_records(const DaisModel *model, const char *shelf);
/* Puts a record, and its shelf. */
DaisNodeChange *dais_change_put_record(DaisChange *change, const char *shelf, const char *name,
                                       const char *document);
DaisId dais_record_id(const char *shelf, const char *name);

/* Puts a schema, and returns its id. */
DaisId dais_change_put_schema(DaisChange *change, const char *uri, const char *name);

/* Commits whichever of the built-in nodes the model lacks. */
bool dais_builtin_install(DaisModel *model, GError **error);

/* For the model itself: notes the numbers of the nodes it refers to. */
void dais_builtin_locate(DaisModel *model);
