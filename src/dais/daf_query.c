/* DAF's ResourceQueryService.
 *
 * A CIM property belongs to the class that declares it, and ours to each concrete
 * type. So here a property stands for every item that has its label. */
#include "dais/homes.h"
#include "dais/iterator.h"

#include <string.h>

#define MOST_PROPERTIES 1000
#define LONGEST_PATH 32

/* Whether an item is `name`, or a further value of it: `name~2` and so on. */
static bool holds(const DaisModel *model, DaisItem item, const char *name)
{
    const char *label = dais_item_label(model, item);
    const size_t length = strlen(name);
    return strncmp(label, name, length) == 0 &&
           (!label[length] || (label[length] == '~' && g_ascii_isdigit(label[length + 1]))) &&
           dais_item_access(model, item) & DAIS_ACCESS_READ &&
           dais_quality_is_usable(dais_item_sample(model, item).quality);
}

/* The context is an array of the properties' nodes. */
static size_t describe(const DaisSession *session, const void *element, void *context, void *out)
{
    const DaisModel *model = session->model;
    const DaisNode node = *(const DaisNode *)element;
    const GArray *properties = context;
    DAFDescriptions_ResourceDescription *description = out;
    size_t bytes = 24;
    description->id = dais_node_wire_id(model, node);
    for (guint i = 0; i < properties->len; i++) {
        const DaisNode property = g_array_index(properties, DaisNode, i);
        DAIS_EACH_ITEM(item, model, node) {
            if (!holds(model, item, dais_node_name(model, property)))
                continue;
            DAFDescriptions_PropertyValue *value =
                DAIS_SEQUENCE_ADD(DAFDescriptions_PropertyValueSequence, &description->values);
            value->property = dais_node_wire_id(model, property);
            bytes += 16 + dais_value_to_wire(dais_item_sample(model, item).value, &value->value);
        }
    }
    return bytes;
}

DAIS_DEFINE_ITERATOR_WITH(resource_iterator, DAFDescriptions_ResourceDescriptionIterator,
                          DAFDescriptions_ResourceDescriptionSequence, describe, );

/* With kind 0, any node that is in a view. */
static DaisNode find_or_raise(const DaisModel *model, const DAIS_ResourceID *id, DaisKind kind,
                              CORBA_Environment *ev)
{
    const DaisNode node = dais_model_find(model, dais_id_from_wire(*id));
    if (node && (kind ? dais_node_kind(model, node) == kind
                      : dais_node_kind(model, node) != DAIS_KIND_RECORD))
        return node;
    dais_raise(ev, DAFQuery_UnknownResource, "no %s has the id %s",
               kind == DAIS_KIND_TYPE ? "class" : (kind ? "property" : "resource"),
               DAIS_ID_TEXT(*id));
    return 0;
}

static GArray *new_nodes(void)
{
    return g_array_new(false, false, sizeof(DaisNode));
}

static GArray *find_all(const DaisModel *model, const DAIS_ResourceID *ids, size_t count,
                        DaisKind kind, CORBA_Environment *ev)
{
    if (kind == DAIS_KIND_PROPERTY && count > MOST_PROPERTIES)
        return dais_raise(ev, DAFQuery_QueryError, "more than %d properties are asked for",
                          MOST_PROPERTIES);
    g_autoptr(GArray) nodes = new_nodes();
    for (size_t i = 0; i < count; i++) {
        const DaisNode node = find_or_raise(model, &ids[i], kind, ev);
        if (!node)
            return NULL;
        g_array_append_val(nodes, node);
    }
    return g_steal_pointer(&nodes);
}

typedef struct {
    DaisModel *model;
    const char *name; /* Of the reference. */
    DaisNode type;    /* Of what is reached; or 0 for any. */
    GHashTable *seen;
    GArray *reached;
} Step;

static void reach(Step *step, DaisNode node)
{
    if (node && (!step->type || dais_node_type(step->model, node) == step->type) &&
        g_hash_table_add(step->seen, GUINT_TO_POINTER(node)))
        g_array_append_val(step->reached, node);
}

/* Forwards, reaches a node's targets. Given `targets`, reaches the node if it has one of them. */
static void visit(Step *step, DaisNode node, GHashTable *targets)
{
    DaisModel *model = step->model;
    DAIS_READ(model);
    DAIS_EACH_ITEM(item, model, node) {
        if (dais_item_type(model, item) != DAIS_TYPE_RESOURCE || !holds(model, item, step->name))
            continue;
        const DaisNode target =
            dais_model_find(model, dais_value_id(dais_item_sample(model, item).value));
        if (!targets || g_hash_table_contains(targets, GUINT_TO_POINTER(target)))
            reach(step, targets ? node : target);
    }
}

/* Needs DAIS_WALK. `alone` is for the operation that has UnknownAssociation to raise. */
static GArray *follow(DaisModel *model, const GArray *from, const DAFQuery_Association *association,
                      bool alone, CORBA_Environment *ev)
{
    const DaisNode property =
        dais_model_find_kind(model, dais_id_from_wire(association->property), DAIS_KIND_PROPERTY);
    if (!property || dais_property_type(model, property) != DAIS_TYPE_RESOURCE)
        return alone ? dais_raise(ev, DAFQuery_UnknownAssociation, "%s is not a reference",
                                  DAIS_ID_TEXT(association->property))
                     : dais_raise(ev, DAFQuery_QueryError, "%s is not a reference",
                                  DAIS_ID_TEXT(association->property));
    const bool any = dais_id_is_null(dais_id_from_wire(association->type));
    const DaisNode type = any ? 0 : find_or_raise(model, &association->type, DAIS_KIND_TYPE, ev);
    if (!any && !type)
        return NULL;
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL),
                          targets = g_hash_table_new(NULL, NULL);
    Step step = {model, dais_node_name(model, property), type, seen, new_nodes()};
    for (guint i = 0; i < from->len; i++) {
        if (association->inverse)
            g_hash_table_add(targets, GUINT_TO_POINTER(g_array_index(from, DaisNode, i)));
        else
            visit(&step, g_array_index(from, DaisNode, i), NULL);
    }
    for (DaisNode node = 1; association->inverse && node < dais_model_node_end(model); node++)
        if (dais_node_is_alive(model, node) && (any || dais_node_type(model, node) == type))
            visit(&step, node, targets);
    return step.reached;
}

static GArray *find_extent(DaisModel *model, const DAIS_ResourceID *class_id, CORBA_Environment *ev)
{
    DAIS_WALK(model);
    const DaisNode type = find_or_raise(model, class_id, DAIS_KIND_TYPE, ev);
    GArray *nodes = type ? new_nodes() : NULL;
    for (DaisNode node = 1; type && node < dais_model_node_end(model); node++)
        if (dais_node_is_alive(model, node) && dais_node_type(model, node) == type &&
            dais_node_kind(model, node) != DAIS_KIND_RECORD)
            g_array_append_val(nodes, node);
    return nodes;
}

static GArray *find_along(DaisModel *model, const DAFIdentifiers_ResourceIDSequence *sources,
                          const DAFQuery_AssociationSequence *path, bool alone,
                          CORBA_Environment *ev)
{
    if (path->_length > LONGEST_PATH)
        return dais_raise(ev, DAFQuery_QueryError, "the path has more than %d steps", LONGEST_PATH);
    DAIS_WALK(model);
    GArray *nodes = find_all(model, sources->_buffer, sources->_length, 0, ev);
    for (CORBA_unsigned_long i = 0; nodes && i < path->_length; i++) {
        g_autoptr(GArray) from = nodes;
        nodes = follow(model, from, &path->_buffer[i], alone, ev);
    }
    return nodes;
}

static GArray *find_properties(DaisModel *model, const DAFQuery_PropertySequence *ids,
                               CORBA_Environment *ev)
{
    DAIS_READ(model);
    return find_all(model, ids->_buffer, ids->_length, DAIS_KIND_PROPERTY, ev);
}

/* Takes over the nodes, which may be NULL after an exception, and the pin. */
static CORBA_Object answer(DaisSession *session, GArray *found,
                           const DAFQuery_PropertySequence *ids, DaisPin *taken,
                           CORBA_Environment *ev)
{
    g_autoptr(DaisPin) pin = taken;
    g_autoptr(GArray) nodes = found;
    g_autoptr(GArray) properties = nodes ? find_properties(session->model, ids, ev) : NULL;
    return properties ? dais_iterator_serve(session, &resource_iterator, g_steal_pointer(&nodes),
                                            properties, g_steal_pointer(&pin), ev)
                      : NULL;
}

static DAFDescriptions_ResourceDescription *get_values(PortableServer_Servant servant,
                                                       const DAIS_ResourceID *id,
                                                       const DAFQuery_PropertySequence *ids,
                                                       CORBA_Environment *ev)
{
    if (!dais_check_peer(dais_fixture_server(servant), DAIS_ROLE_READ, ev))
        return NULL;
    const DaisSession *session = dais_fixture_server(servant)->common;
    DAIS_READ(session->model);
    const DaisNode node = find_or_raise(session->model, id, 0, ev);
    g_autoptr(GArray) properties =
        node ? find_all(session->model, ids->_buffer, ids->_length, DAIS_KIND_PROPERTY, ev) : NULL;
    DAFDescriptions_ResourceDescription *description =
        properties ? DAFDescriptions_ResourceDescription__alloc() : NULL;
    if (description)
        describe(session, &node, properties, description);
    return description;
}

static CORBA_Object get_extent_values(PortableServer_Servant servant,
                                      const DAFQuery_PropertySequence *ids,
                                      const DAIS_ResourceID *class_id, CORBA_Environment *ev)
{
    if (!dais_check_peer(dais_fixture_server(servant), DAIS_ROLE_READ, ev))
        return NULL;
    DaisSession *session = dais_fixture_server(servant)->common;
    DaisPin *pin = dais_pin_new(session->model);
    return answer(session, find_extent(session->model, class_id, ev), ids, pin, ev);
}

static CORBA_Object get_related_values(PortableServer_Servant servant,
                                       const DAFQuery_PropertySequence *ids,
                                       const DAFQuery_Association *association,
                                       const DAIS_ResourceID *source, CORBA_Environment *ev)
{
    if (!dais_check_peer(dais_fixture_server(servant), DAIS_ROLE_READ, ev))
        return NULL;
    DaisSession *session = dais_fixture_server(servant)->common;
    DaisPin *pin = dais_pin_new(session->model);
    GArray *nodes = find_along(
        session->model,
        &DAIS_SEQUENCE_OF(DAFIdentifiers_ResourceIDSequence, (DAIS_ResourceID *)source, 1),
        &DAIS_SEQUENCE_OF(DAFQuery_AssociationSequence, (DAFQuery_Association *)association, 1),
        true, ev);
    return answer(session, nodes, ids, pin, ev);
}

/* The whole path is followed, so the tail is empty. */
static CORBA_Object get_descendent_values(PortableServer_Servant servant,
                                          const DAFQuery_PropertySequence *ids,
                                          const DAFQuery_AssociationSequence *path,
                                          const DAFIdentifiers_ResourceIDSequence *sources,
                                          DAFQuery_AssociationSequence **tail,
                                          CORBA_Environment *ev)
{
    if (!dais_check_peer(dais_fixture_server(servant), DAIS_ROLE_READ, ev))
        return NULL;
    DaisSession *session = dais_fixture_server(servant)->common;
    DaisPin *pin = dais_pin_new(session->model);
    CORBA_Object iterator =
        answer(session, find_along(session->model, sources, path, false, ev), ids, pin, ev);
    *tail = iterator ? DAFQuery_AssociationSequence__alloc() : NULL;
    return iterator;
}

static POA_DAFQuery_ResourceQueryService__epv epv = {
    .get_values = get_values,
    .get_extent_values = get_extent_values,
    .get_related_values = get_related_values,
    .get_descendent_values = get_descendent_values,
};
static const POA_DAFQuery_ResourceQueryService__vepv vepv = {&dais_fixture_base_epv, &epv};

const DaisServantClass dais_query_service_class = {.init = POA_DAFQuery_ResourceQueryService__init,
                                                   .vepv = &vepv};
