/* CIM RDF/XML: from statements to types, nodes and items. */
#include "base/convert.h"
#include "import/cim.h"
#include "import/json_file.h"

#include <string.h>

/* The references that say what a resource is in. Of several, the first here wins. */
static const char *const CONTAINERS[] = {
    "Measurement.Terminal",
    "Measurement.ACDCTerminal",
    "Measurement.PowerSystemResource",
    "Measurement.MemberOf_PSR",
    "AnalogValue.Analog",
    "DiscreteValue.Discrete",
    "AccumulatorValue.Accumulator",
    "StringMeasurementValue.StringMeasurement",
    "Control.PowerSystemResource",
    "Terminal.ConductingEquipment",
    "DCTerminal.DCConductingEquipment",
    "PowerTransformerEnd.PowerTransformer",
    "TransformerWinding.PowerTransformer",
    "TransformerWinding.MemberOf_PowerTransformer",
    "RatioTapChanger.TransformerEnd",
    "PhaseTapChanger.TransformerEnd",
    "Equipment.EquipmentContainer",
    "Equipment.MemberOf_EquipmentContainer",
    "AuxiliaryEquipment.Terminal",
    "ConnectivityNode.ConnectivityNodeContainer",
    "ConnectivityNode.MemberOf_EquipmentContainer",
    "OperationalLimit.OperationalLimitSet",
    "OperationalLimitSet.Terminal",
    "OperationalLimitSet.Equipment",
    "Bay.VoltageLevel",
    "Bay.MemberOf_VoltageLevel",
    "Bay.Substation",
    "Bay.MemberOf_Substation",
    "VoltageLevel.Substation",
    "VoltageLevel.MemberOf_Substation",
    "Substation.Region",
    "Line.Region",
    "SubGeographicalRegion.Region",
};

/* The classes whose `value` is live. The files give one only for those that end in Value. */
static const struct {
    const char *name;
    DaisType type;
} MEASUREMENTS[] = {
    {"Analog", DAIS_TYPE_DOUBLE},
    {"Measurement", DAIS_TYPE_DOUBLE},
    {"Discrete", DAIS_TYPE_INT},
    {"Accumulator", DAIS_TYPE_INT},
    {"StringMeasurement", DAIS_TYPE_STRING},
};

static DaisType live_type(const char *class_name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(MEASUREMENTS); i++) {
        const size_t length = strlen(MEASUREMENTS[i].name);
        if (strncmp(class_name, MEASUREMENTS[i].name, length) == 0 &&
            (!class_name[length] || strcmp(class_name + length, "Value") == 0))
            return MEASUREMENTS[i].type;
    }
    return DAIS_TYPE_NONE;
}

static const char *key_of(const DaisCim *cim, const char *identifier)
{
    const DaisCimResource *resource = g_hash_table_lookup(cim->by_identifier, identifier);
    return resource ? resource->key : identifier;
}

/* The last, for a later file overrules an earlier one. */
static const char *stated(const DaisCimResource *resource, const char *whole)
{
    for (guint i = resource->statements->len; i-- > 0;) {
        const DaisCimStatement *statement =
            &g_array_index(resource->statements, DaisCimStatement, i);
        if (strcmp(statement->attribute->whole, whole) == 0)
            return statement->text;
    }
    return NULL;
}

DaisId dais_cim_put_class(DaisImport *import, const char *space, const char *name)
{
    g_autofree char *key = g_strconcat(space, name, NULL);
    const DaisId id = dais_type_id(key);
    if (!dais_change_find(import->change, id))
        dais_change_put(import->change,
                        &(DaisNodeSpec){id, dais_change_put_schema(import->change, space, space),
                                        dais_builtin_id(DAIS_BUILTIN_TYPE), DAIS_KIND_TYPE,
                                        .key = key, .name = name});
    return id;
}

static bool find_container(const DaisImport *import, const DaisCimResource *resource, DaisId *id)
{
    for (size_t i = 0; i < G_N_ELEMENTS(CONTAINERS); i++) {
        const char *target = stated(resource, CONTAINERS[i]);
        const DaisId candidate =
            target ? dais_object_id(key_of(import->cim, target)) : DAIS_NULL_ID;
        DaisNodeSpec spec;
        if (target && (g_hash_table_contains(import->cim->by_identifier, target) ||
                       dais_change_preview(import->change, import->model, candidate, &spec))) {
            *id = candidate;
            return true;
        }
    }
    return false;
}

/* What is only spoken of keeps the class, the name and the place that it has. */
static void put_node(DaisImport *import, const DaisCimResource *resource)
{
    const DaisId id = dais_object_id(resource->key);
    DaisNodeSpec spec;
    const bool kept =
        !resource->defined && dais_change_preview(import->change, import->model, id, &spec);
    if (!kept)
        spec = (DaisNodeSpec){
            .id = id,
            .kind = DAIS_KIND_OBJECT,
            .key = resource->key,
            .name = resource->key,
            .type = resource->class_name
                        ? dais_cim_put_class(import, resource->space, resource->class_name)
                        : dais_builtin_id(DAIS_BUILTIN_UNKNOWN)};
    const char *given = stated(resource, "IdentifiedObject.name");
    given = given ? given : stated(resource, "Naming.name");
    g_autofree char *name = given ? dais_plant_name(given) : NULL;
    spec.name = name && *name ? name : spec.name;
    if (!find_container(import, resource, &spec.parent) && !kept)
        spec.parent = dais_plant_folder(import, dais_plant_top(import),
                                        resource->class_name ? resource->class_name : "Unknown")
                          .id;
    dais_plant_note(import, &spec);
    dais_change_put(import->change, &spec);
}

static DaisType type_of(const DaisCimStatement *statement)
{
    static const DaisType narrowest_first[] = {DAIS_TYPE_BOOLEAN, DAIS_TYPE_INT, DAIS_TYPE_DOUBLE,
                                               DAIS_TYPE_TIME};
    if (statement->is_reference)
        return DAIS_TYPE_RESOURCE;
    for (size_t i = 0; i < G_N_ELEMENTS(narrowest_first); i++)
        if (statement->attribute->fits & 1U << narrowest_first[i])
            return narrowest_first[i];
    return DAIS_TYPE_STRING;
}

/* The declaring class gets the property too, so that DAF can name it as the CIM does. */
static DaisProperty put_property(DaisImport *import, DaisId type, const DaisCimAttribute *attribute,
                                 const char *label, DaisType data_type)
{
    static const DaisStandard shared[] = {DAIS_STANDARD_DESCRIPTION, DAIS_STANDARD_MAX,
                                          DAIS_STANDARD_MIN};
    const DaisId owner =
        attribute->owner ? dais_cim_put_class(import, attribute->space, attribute->owner) : type;
    for (size_t i = 0; i < G_N_ELEMENTS(shared); i++) {
        const DaisProperty standard = dais_standard(shared[i]);
        if (strcmp(label, standard.label) == 0 &&
            standard.type == (data_type == DAIS_TYPE_INT ? DAIS_TYPE_DOUBLE : data_type))
            return standard;
    }
    dais_change_put_property(import->change, owner, attribute->name, data_type, NULL, NULL);
    return dais_change_put_property(import->change, type, label, data_type, NULL, NULL);
}

/* Which value of its name a statement gives, from 1. Each file counts afresh, so that a
 * later one replaces what an earlier one said. */
static unsigned rank_of(GHashTable *ranks, const DaisCimStatement *statement,
                        const DaisCimStatement *previous)
{
    if (previous && previous->file != statement->file)
        g_hash_table_remove_all(ranks);
    const unsigned rank =
        GPOINTER_TO_UINT(g_hash_table_lookup(ranks, statement->attribute->name)) + 1;
    g_hash_table_insert(ranks, (gpointer)statement->attribute->name, GUINT_TO_POINTER(rank));
    return rank;
}

static void put_statement(DaisImport *import, DaisNodeChange *node,
                          const DaisCimStatement *statement, unsigned rank)
{
    const DaisCimAttribute *attribute = statement->attribute;
    g_autofree char *label = rank > 1 ? g_strdup_printf("%s~%u", attribute->name, rank) : NULL;
    const DaisProperty property = put_property(import, node->spec.type, attribute,
                                               label ? label : attribute->name, type_of(statement));
    const char *target = statement->is_reference ? key_of(import->cim, statement->text) : NULL;
    DaisValue value =
        target ? dais_value_resource(dais_object_id(target)) : dais_value_string(statement->text);
    dais_value_convert(&value, property.type, DAIS_CONVERT_EXACT);
    dais_change_put_constant(import->change, node, property, value);
    import->file = statement->file;
    if (target)
        dais_import_expect(import, target, statement->line, false, attribute->whole);
}

static bool put_live_value(DaisImport *import, DaisNodeChange *node, DaisType type,
                           const DaisCimStatement *given, GError **error)
{
    DaisSample sample = {.value = dais_value_zero(type)};
    if (given) {
        sample = dais_sample_good(dais_value_string(given->text), dais_change_time(import->change));
        if (dais_value_convert(&sample.value, type, DAIS_CONVERT_EXACT) != DAIS_FAULT_NONE) {
            dais_value_clear(&sample.value);
            return dais_fail(error, DAIS_ERROR_INVALID, "%s:%u: %s \"%.80s\" is not a %snumber",
                             given->file, given->line, given->attribute->whole, given->text,
                             type == DAIS_TYPE_INT ? "32-bit whole " : "");
        }
    }
    dais_change_put_item(
        import->change, node,
        dais_change_put_property(import->change, node->spec.type, "value", type, NULL, NULL),
        DAIS_ITEM_INITIAL, DAIS_ACCESS_READ_WRITE, sample, NULL);
    return true;
}

static void put_unit(DaisImport *import, DaisNodeChange *node, const DaisCimResource *resource)
{
    const char *symbol = stated(resource, "Measurement.unitSymbol"),
               *multiplier = stated(resource, "Measurement.unitMultiplier");
    if (!symbol || strcmp(symbol, "none") == 0)
        return;
    g_autofree char *unit =
        g_strconcat(multiplier && strcmp(multiplier, "none") != 0 ? multiplier : "", symbol, NULL);
    dais_change_put_constant(import->change, node, dais_standard(DAIS_STANDARD_UNIT),
                             dais_value_string(unit));
}

static bool put_items(DaisImport *import, const DaisCimResource *resource, GError **error)
{
    DaisNodeChange *node = dais_change_find(import->change, dais_object_id(resource->key));
    DaisNodeSpec class_spec;
    dais_change_preview(import->change, import->model, node->spec.type, &class_spec);
    const DaisType live = live_type(class_spec.name);
    const DaisCimStatement *statements = (const DaisCimStatement *)resource->statements->data,
                           *value = NULL;
    g_autoptr(GHashTable) ranks = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < resource->statements->len; i++) {
        const unsigned rank = rank_of(ranks, &statements[i], i ? &statements[i - 1] : NULL);
        if (live && strcmp(statements[i].attribute->name, "value") == 0)
            value = &statements[i];
        else
            put_statement(import, node, &statements[i], rank);
    }
    put_unit(import, node, resource);
    return !live || put_live_value(import, node, live, value, error);
}

bool dais_cim_put(DaisImport *import, GError **error)
{
    const GPtrArray *resources = import->cim->resources;
    /* A reference may give the mRID, by which a later import would find the resource too. */
    for (guint i = 0; i < resources->len; i++) {
        DaisCimResource *resource = resources->pdata[i];
        if (!g_hash_table_contains(import->cim->by_identifier, resource->key))
            g_hash_table_insert(import->cim->by_identifier, (gpointer)resource->key, resource);
    }
    for (guint i = 0; i < resources->len; i++) {
        const DaisCimResource *resource = resources->pdata[i];
        dais_change_set_origin(import->change, resource->file, resource->line);
        put_node(import, resource);
    }
    for (guint i = 0; i < resources->len; i++) {
        const DaisCimResource *resource = resources->pdata[i];
        dais_change_set_origin(import->change, resource->file, resource->line);
        if (!put_items(import, resource, error))
            return false;
    }
    return true;
}
