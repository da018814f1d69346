#include "model/builtin.h"

#include "model/commit.h"

#include <string.h>

static const struct {
    const char *name, *description;
    DaisType value;
} TYPES[DAIS_N_BUILTINS] = {
    {"Folder", "Holds other nodes", DAIS_TYPE_NONE},
    {"Analog", "A tag whose value is a real number", DAIS_TYPE_DOUBLE},
    {"Discrete", "A tag whose value is a whole number", DAIS_TYPE_INT},
    {"Boolean", "A tag whose value is true or false", DAIS_TYPE_BOOLEAN},
    {"Text", "A tag whose value is text", DAIS_TYPE_STRING},
    {"UnknownType", "An object of no stated type", DAIS_TYPE_NONE},
    {"Schema", "A set of types", DAIS_TYPE_NONE},
    {"Type", "A type of node", DAIS_TYPE_NONE},
    {"Relationship", "A type of link between objects", DAIS_TYPE_NONE},
    {"Property", "Something that nodes of a type have a value for", DAIS_TYPE_NONE},
    {"Standard", "Holds the standard properties, which any node may have", DAIS_TYPE_NONE},
};

static const struct {
    unsigned number;
    DaisType type;
    const char *label, *description;
} STANDARD[DAIS_N_STANDARD] = {
    {100, DAIS_TYPE_STRING, "engineeringUnit", "The unit of the value"},
    {101, DAIS_TYPE_STRING, "description", "What the node stands for"},
    {102, DAIS_TYPE_DOUBLE, "maxValue", "The top of the value's range"},
    {103, DAIS_TYPE_DOUBLE, "minValue", "The bottom of the value's range"},
    {104, DAIS_TYPE_DOUBLE, "sensorMaximum", "The most that the sensor can report"},
    {105, DAIS_TYPE_DOUBLE, "sensorMinimum", "The least that the sensor can report"},
    {106, DAIS_TYPE_STRING, "closedLabel", "The word for true"},
    {107, DAIS_TYPE_STRING, "openLabel", "The word for false"},
    {108, DAIS_TYPE_INT, "itemTimeZone", "Minutes between UTC and the source's local time"},
    {300, DAIS_TYPE_STRING, "conditionStatus",
     "Whether the alarm is enabled, active and acknowledged"},
    {301, DAIS_TYPE_STRING, "quickHelp", "What an operator should know about the alarm"},
    {303, DAIS_TYPE_STRING, "primaryArea", "The pathname of the source's area"},
    {304, DAIS_TYPE_STRING, "conditionLogic", "The expression of the active condition"},
    {305, DAIS_TYPE_STRING, "limitExceeded", "The name of the condition"},
    {306, DAIS_TYPE_DOUBLE, "deadband", "How far the value must come back before an alarm clears"},
    {307, DAIS_TYPE_DOUBLE, "hiHiLimit", "The upper alarm limit"},
    {308, DAIS_TYPE_DOUBLE, "hiLimit", "The upper warning limit"},
    {309, DAIS_TYPE_DOUBLE, "loLimit", "The lower warning limit"},
    {310, DAIS_TYPE_DOUBLE, "loLoLimit", "The lower alarm limit"},
    {5000, DAIS_TYPE_DOUBLE, "onDelay",
     "Seconds that a limit must be passed before an alarm is raised"},
    {5001, DAIS_TYPE_DOUBLE, "sourceValue",
     "The source's value at the time of an event, in its own type"},
};

static const struct {
    const char *pathname, *description;
} FOLDERS[] = {
    {"/plant", "Objects and tags"},
    {"/cir", "Registries of the names that other systems use"},
    {"/isa95", "ISA-95 objects"},
};

/* Name-based ids cost a SHA-1 each, and importers ask for these a million times. */
static DaisId builtin_ids[DAIS_N_BUILTINS];

static void compute_ids(void)
{
    for (DaisBuiltin type = 0; type < DAIS_N_BUILTINS; type++)
        builtin_ids[type] = dais_id_of("builtin-type", TYPES[type].name);
}

DaisId dais_builtin_id(DaisBuiltin type)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compute_ids);
    return builtin_ids[type];
}

DaisBuiltin dais_builtin_named(const char *name)
{
    DaisBuiltin type = 0;
    while (type < DAIS_N_BUILTINS && strcmp(TYPES[type].name, name) != 0)
        type++;
    return type;
}

DaisBuiltin dais_builtin_for_tag(DaisType type)
{
    if (type == DAIS_TYPE_DOUBLE)
        return DAIS_BUILTIN_ANALOG;
    if (type == DAIS_TYPE_BOOLEAN)
        return DAIS_BUILTIN_BOOLEAN;
    return dais_type_is_number(type) ? DAIS_BUILTIN_DISCRETE : DAIS_BUILTIN_TEXT;
}

DaisType dais_builtin_value_type(DaisId type)
{
    for (DaisBuiltin tag = DAIS_BUILTIN_ANALOG; tag <= DAIS_BUILTIN_TEXT; tag++)
        if (dais_id_equal(type, dais_builtin_id(tag)))
            return TYPES[tag].value;
    return DAIS_TYPE_NONE;
}

DaisProperty dais_standard(DaisStandard property)
{
    return (DaisProperty){
        {0, STANDARD[property].number}, STANDARD[property].label, STANDARD[property].type};
}

DaisStandard dais_standard_of(DaisId id)
{
    DaisStandard property = id.container == 0 ? 0 : DAIS_N_STANDARD;
    while (property < DAIS_N_STANDARD && STANDARD[property].number != id.fragment)
        property++;
    return property;
}

DaisStandard dais_standard_named(const char *label)
{
    DaisStandard property = 0;
    while (property < DAIS_N_STANDARD && strcmp(STANDARD[property].label, label) != 0)
        property++;
    return property;
}

DaisId dais_folder_id(const char *pathname)
{
    return dais_id_of("folder", pathname);
}

DaisId dais_object_id(const char *element_id)
{
    return dais_id_of("object", element_id);
}

DaisId dais_schema_id(const char *uri)
{
    return dais_id_of("schema", uri);
}

DaisId dais_type_id(const char *element_id)
{
    return dais_id_of("type", element_id);
}

DaisId dais_relationship_id(const char *element_id)
{
    return dais_id_of("relationship", element_id);
}

DaisId dais_shelf_id(const char *shelf)
{
    return dais_id_of("shelf", shelf);
}

DaisNodes dais_shelf_records(const DaisModel *model, const char *shelf)
{
    const DaisNode node = dais_model_find(model, dais_shelf_id(shelf));
    return node ? dais_node_children(model, node) : (DaisNodes){0};
}

DaisId dais_record_id(const char *shelf, const char *name)
{
    return dais_id_within(dais_shelf_id(shelf), "record", name);
}

DaisNodeChange *dais_change_put_record(DaisChange *change, const char *shelf, const char *name,
                                       const char *document)
{
    DaisNodeSpec spec = {.id = dais_shelf_id(shelf),
                         .type = dais_builtin_id(DAIS_BUILTIN_FOLDER),
                         .kind = DAIS_KIND_RECORD,
                         .name = shelf};
    dais_change_put(change, &spec);
    spec.parent = spec.id;
    spec.id = dais_record_id(shelf, name);
    spec.name = name;
    spec.document = document;
    return dais_change_put(change, &spec);
}

DaisId dais_change_put_schema(DaisChange *change, const char *uri, const char *name)
{
    const DaisNodeSpec spec = {.id = dais_schema_id(uri),
                               .parent = dais_folder_id("/"),
                               .type = dais_builtin_id(DAIS_BUILTIN_SCHEMA),
                               .kind = DAIS_KIND_SCHEMA,
                               .key = uri,
                               .name = name,
                               .description = uri};
    return dais_change_put(change, &spec)->spec.id;
}

static void put_folders(DaisChange *change)
{
    DaisNodeSpec spec = {.id = dais_folder_id("/"),
                         .type = dais_builtin_id(DAIS_BUILTIN_FOLDER),
                         .kind = DAIS_KIND_FOLDER,
                         .name = "/"};
    dais_change_put(change, &spec);
    spec.parent = spec.id;
    for (size_t i = 0; i < G_N_ELEMENTS(FOLDERS); i++) {
        spec.id = dais_folder_id(FOLDERS[i].pathname);
        spec.name = FOLDERS[i].pathname + 1;
        spec.description = FOLDERS[i].description;
        dais_change_put(change, &spec);
    }
}

static void put_schema(DaisChange *change)
{
    const DaisId schema = dais_change_put_schema(change, DAIS_SCHEMA_URI, "daisd");
    for (DaisBuiltin type = 0; type < DAIS_N_BUILTINS; type++) {
        const DaisNodeSpec spec = {.id = dais_builtin_id(type),
                                   .parent = schema,
                                   .type = dais_builtin_id(DAIS_BUILTIN_TYPE),
                                   .kind = DAIS_KIND_TYPE,
                                   .key = TYPES[type].name,
                                   .name = TYPES[type].name,
                                   .description = TYPES[type].description};
        dais_change_put(change, &spec);
        if (TYPES[type].value)
            dais_change_put_property(change, spec.id, "value", TYPES[type].value, NULL, NULL);
    }
    for (DaisStandard i = 0; i < DAIS_N_STANDARD; i++) {
        const DaisNodeSpec spec = {.id = dais_standard(i).id,
                                   .parent = dais_builtin_id(DAIS_BUILTIN_STANDARD),
                                   .type = dais_builtin_id(DAIS_BUILTIN_PROPERTY),
                                   .kind = DAIS_KIND_PROPERTY,
                                   .name = STANDARD[i].label,
                                   .description = STANDARD[i].description,
                                   .data_type = STANDARD[i].type};
        dais_change_put(change, &spec);
    }
}

bool dais_builtin_install(DaisModel *model, GError **error)
{
    g_autoptr(DaisChange) change = dais_change_new();
    put_folders(change);
    put_schema(change);
    return dais_model_commit(model, change, error);
}

void dais_builtin_locate(DaisModel *model)
{
    model->root = dais_model_find(model, dais_folder_id("/"));
    model->plant = dais_model_find(model, dais_folder_id("/plant"));
    model->min_value = dais_model_find(model, dais_standard(DAIS_STANDARD_MIN).id);
    model->max_value = dais_model_find(model, dais_standard(DAIS_STANDARD_MAX).id);
    model->description = dais_model_find(model, dais_standard(DAIS_STANDARD_DESCRIPTION).id);
}
