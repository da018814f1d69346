/* Reading a DAIS server's types, nodes and items into an outline. */
#include "bridge/dais.h"

#include <string.h>

typedef struct {
    const char *label, *description;
    DaisType type;
} Property;

typedef struct {
    DaisDaisLink *link;
    DaisOutline *outline;
    CORBA_Environment ev;
    GError *failure;
    GHashTable *types;      /* Our id, by the upstream's. */
    GHashTable *properties; /* Property, by the upstream's id. */
    GHashTable *objects;    /* The outline's entries, likewise. */
} Survey;

static gpointer copy_id(DAIS_ResourceID id)
{
    const DaisId copy = dais_id_from_wire(id);
    return g_memdup2(&copy, sizeof copy);
}

static gpointer look_up(GHashTable *table, DAIS_ResourceID id)
{
    const DaisId key = dais_id_from_wire(id);
    return g_hash_table_lookup(table, &key);
}

/* Ends the loop over an iterator, as only an exception can. */
static void check(Survey *survey)
{
    if (!survey->ev._major && !dais_outline_check(survey->outline, &survey->failure))
        CORBA_exception_set_system(&survey->ev, ex_CORBA_IMP_LIMIT, CORBA_COMPLETED_NO);
}

/* DAIS calls a 64-bit integer INT too, and sends it in whichever type holds it. */
static Property *note_property(Survey *survey, const DAIS_Property_Description *wire)
{
    DaisChange *change = survey->outline->change;
    const DaisType type = wire->canonical_data_type > 0 &&
                                  wire->canonical_data_type <= DAFDescriptions_ULONG_LONG_TYPE
                              ? (DaisType)wire->canonical_data_type
                              : DAIS_TYPE_NONE;
    const bool sound = *wire->label && strlen(wire->label) <= DAIS_MAX_NAME;
    const Property property = {sound ? dais_change_keep(change, wire->label) : NULL,
                               *wire->descrip && strlen(wire->descrip) <= DAIS_MAX_TEXT
                                   ? dais_change_keep(change, wire->descrip)
                                   : NULL,
                               type == DAIS_TYPE_INT ? DAIS_TYPE_INT64 : type};
    Property *kept = g_memdup2(&property, sizeof property);
    survey->outline->bytes += sizeof property + strlen(wire->label) + strlen(wire->descrip);
    g_hash_table_insert(survey->properties, copy_id(wire->id), kept);
    return kept;
}

/* Another daisd's built-in types have the same ids as ours. */
static DaisBuiltin builtin_of(DAIS_ResourceID id)
{
    DaisBuiltin type = 0;
    while (type < DAIS_N_BUILTINS && !dais_id_equal(dais_builtin_id(type), dais_id_from_wire(id)))
        type++;
    return type;
}

static void take_type(Survey *survey, const DAIS_Type_Description *wire)
{
    char key[DAIS_ID_TEXT_SIZE];
    if (builtin_of(wire->id) <= DAIS_BUILTIN_UNKNOWN)
        g_hash_table_insert(survey->types, copy_id(wire->id), copy_id(wire->id));
    if (builtin_of(wire->id) < DAIS_N_BUILTINS)
        return;
    const DaisNodeChange *type = dais_outline_put(
        survey->outline,
        (DaisNodeSpec){.parent = dais_outline_put_schema(survey->outline, NULL, NULL),
                       .kind = DAIS_KIND_TYPE,
                       .key = dais_id_format(dais_id_from_wire(wire->id), key),
                       .name = wire->label,
                       .description = wire->descrip});
    if (!type)
        return;
    g_hash_table_insert(survey->types, copy_id(wire->id), copy_id(dais_id_to_wire(type->spec.id)));
    DAIS_OWNED DAIS_Property_Descriptions *found = DAIS_Property_IHome_find_by_type(
        survey->link->refs[DAIS_REF_PROPERTIES], &wire->id, &survey->ev);
    for (guint i = 0; found && i < found->_length; i++) {
        const Property *property = note_property(survey, &found->_buffer[i]);
        if (property->label && property->type &&
            dais_standard_of(dais_id_from_wire(found->_buffer[i].id)) == DAIS_N_STANDARD)
            dais_change_put_property(survey->outline->change, type->spec.id, property->label,
                                     property->type, property->description, NULL);
    }
}

static void take_node(Survey *survey, const DAIS_Node_Description *wire)
{
    char key[DAIS_ID_TEXT_SIZE];
    const DaisId *type = look_up(survey->types, wire->type);
    const DaisNodeChange *parent = look_up(survey->objects, wire->parent);
    DaisNodeChange *object = dais_outline_put(
        survey->outline,
        (DaisNodeSpec){.parent = parent ? parent->spec.id
                                        : dais_link_local_id(survey->link, wire->parent),
                       .type = type ? *type : dais_builtin_id(DAIS_BUILTIN_UNKNOWN),
                       .kind = DAIS_KIND_OBJECT,
                       .key = dais_id_format(dais_id_from_wire(wire->id), key),
                       .name = wire->label,
                       .description = wire->descrip});
    if (object)
        g_hash_table_insert(survey->objects, copy_id(wire->id), object);
}

static const Property *property_of(Survey *survey, const DAIS_PropertyID *id)
{
    const Property *known = look_up(survey->properties, *id);
    DAIS_OWNED DAIS_Property_Description *found =
        known ? NULL
              : DAIS_Property_IHome_find(survey->link->refs[DAIS_REF_PROPERTIES], id, &survey->ev);
    if (survey->ev._major == CORBA_USER_EXCEPTION) {
        CORBA_exception_free(&survey->ev); /* The item itself says enough. */
        return note_property(survey, &(DAIS_Property_Description){*id, (char *)"", (char *)""});
    }
    if (found)
        found->id = *id;
    return found ? note_property(survey, found) : known;
}

static bool has_room(const DaisChange *change, const DaisNodeChange *object)
{
    unsigned count = 0;
    for (const DaisItemChange *item = dais_change_item(change, object->first_item); item;
         item = dais_change_item(change, item->next))
        count++;
    return count < DAIS_MAX_NODE_ITEMS;
}

/* DAIS does not say which items change. References, and the standard properties that nobody may
 * write, are taken as part of the model; but for those that tell an alarm's state. */
static bool is_constant(const DAIS_DataAccess_Item_Description *wire, DaisStandard standard,
                        DaisType type)
{
    return type == DAIS_TYPE_RESOURCE ||
           (standard < DAIS_N_STANDARD && wire->access_rights == DAIS_READABLE &&
            (standard < DAIS_STANDARD_CONDITION_STATUS || standard > DAIS_STANDARD_LIMIT_EXCEEDED));
}

static void take_item(Survey *survey, const DAIS_DataAccess_Item_Description *wire)
{
    DaisOutline *outline = survey->outline;
    DaisNodeChange *object = look_up(survey->objects, wire->id.resource);
    const Property *known = object ? property_of(survey, &wire->id.property) : NULL;
    outline->bytes += sizeof *wire;
    if (!known)
        return;
    g_auto(DaisValue) value = dais_value_from_wire(&wire->value);
    const DaisStandard standard = dais_standard_of(dais_id_from_wire(wire->id.property));
    const DaisType type = known->type ? known->type : value.type;
    const char *label = known->label ? known->label : wire->label;
    if (!type || !*label || strlen(label) > DAIS_MAX_NAME || !has_room(outline->change, object)) {
        dais_outline_skip(outline,
                          "an item of %.80s has no type or no fit label, or is one too many",
                          object->spec.name);
        return;
    }
    const DaisProperty property =
        standard < DAIS_N_STANDARD
            ? dais_standard(standard)
            : dais_change_put_property(outline->change, object->spec.type, label, type,
                                       known->description, NULL);
    if (!is_constant(wire, standard, type)) {
        const DaisItemNote note = {
            object, property.label, {wire->id, .readable = wire->access_rights != DAIS_WRITEABLE}};
        g_array_append_val(outline->bindings, note);
        dais_outline_put_live(outline, object, property, (DaisAccess)(wire->access_rights + 1));
        return;
    }
    const bool refers = value.type == DAIS_TYPE_RESOURCE && !dais_id_is_null(dais_value_id(value));
    dais_outline_put_constant(
        outline, object, property,
        (DaisSample){refers ? dais_value_resource(
                                  dais_link_local_id(survey->link, wire->value._u.resource_value))
                            : dais_value_copy(value),
                     wire->time_stamp, wire->dais_quality.opc_quality,
                     wire->dais_quality.user_quality});
    if (standard == DAIS_STANDARD_DESCRIPTION && dais_builtin_value_type(object->spec.type))
        object->spec.description = NULL; /* A tag's is this item. */
}

/* With no subtree it is all; but of another daisd, the plant. Those two are not brought themselves.
 */
static DAIS_ResourceID find_top(Survey *survey)
{
    CORBA_Object nodes = survey->link->refs[DAIS_REF_NODES];
    char *subtree = survey->outline->mirror->config.subtree,
         *pathname = subtree ? subtree : (char *)"/plant";
    DAIS_OWNED DAIS_ResourceIDs *ids =
        DAIS_Node_IHome_get_ids(nodes, &DAIS_SEQUENCE_OF(DAIS_Strings, &pathname, 1), &survey->ev);
    const DAIS_ResourceID top = ids && ids->_length ? ids->_buffer[0] : (DAIS_ResourceID){0};
    if (!ids || dais_id_equal(dais_id_from_wire(top), dais_folder_id("/plant")))
        return top;
    if (!subtree || strcmp(subtree, "/") == 0)
        return DAIS_DataAccess_Node_IHome_get_root(nodes, &survey->ev);
    survey->outline->subtree = dais_link_local_id(survey->link, top);
    DAIS_OWNED DAIS_Node_Description *node = dais_id_is_null(dais_id_from_wire(top))
                                                 ? NULL
                                                 : DAIS_Node_IHome_find(nodes, &top, &survey->ev);
    if (node)
        take_node(survey, node);
    return top;
}

static void browse(Survey *survey)
{
    const DaisDaisLink *link = survey->link;
    CORBA_Environment *ev = &survey->ev;
    const DAIS_ResourceIDs any = {0};
    CORBA_Object types =
        DAIS_Type_IHome_find_by_schema(link->refs[DAIS_REF_TYPES], &(DAIS_ResourceID){0}, ev);
    DAIS_WIRE_EACH(DAIS_Type, Description, type, dais_link_timed(link, types), ev) {
        take_type(survey, type);
        check(survey);
    }
    const DAIS_ResourceID top = ev->_major ? (DAIS_ResourceID){0} : find_top(survey);
    if (ev->_major ||
        (!dais_id_is_null(survey->outline->subtree) && g_hash_table_size(survey->objects) == 0))
        return;
    CORBA_Object nodes =
        DAIS_Node_IHome_find_by_type(link->refs[DAIS_REF_NODES], &top, "", &any, ev);
    DAIS_WIRE_EACH(DAIS_Node, Description, node, dais_link_timed(link, nodes), ev) {
        take_node(survey, node);
        check(survey);
    }
    if (ev->_major)
        return;
    CORBA_Object items = DAIS_DataAccess_Item_IHome_find_by_type(
        link->refs[DAIS_REF_ITEMS], &top, &any, "", 0, DAIS_READ_AND_WRITEABLE, ev);
    DAIS_WIRE_EACH(DAIS_DataAccess_Item, Description, item, dais_link_timed(link, items), ev) {
        take_item(survey, item);
        check(survey);
    }
}

bool dais_link_survey(DaisLink *link, DaisOutline *outline, GError **error)
{
    g_autoptr(GHashTable) types = g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, g_free,
                                                        g_free),
                          properties = g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal,
                                                             g_free, g_free),
                          objects = g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal,
                                                          g_free, NULL);
    Survey survey = {(DaisDaisLink *)link, outline, .types = types, .properties = properties,
                     .objects = objects};
    outline->bindings = g_array_new(false, false, sizeof(DaisItemNote));
    browse(&survey);
    if (survey.failure)
        CORBA_exception_free(&survey.ev);
    return dais_passed(survey.failure, error) && dais_wire_did(&survey.ev, "browsing", error) &&
           dais_link_survey_spaces(survey.link, outline, error);
}
