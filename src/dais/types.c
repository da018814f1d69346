/* The Type and Property homes. Both are the same in every view. */
#include "dais/homes.h"
#include "dais/iterator.h"

static size_t describe_type(const DaisSession *session, const void *element, void *context,
                            void *out)
{
    const DaisModel *model = session->model;
    const DaisNode type = *(const DaisNode *)element;
    DAIS_Type_Description *description = out;
    description->id = dais_node_wire_id(model, type);
    description->schema = dais_node_wire_id(model, dais_node_parent(model, type));
    const DaisNodes inner = dais_type_aggregated(model, type);
    for (uint32_t i = 0; i < inner.count; i++)
        if (dais_node_is_alive(model, inner.at[i]))
            *DAIS_SEQUENCE_ADD(DAIS_ResourceIDs, &description->aggregated_types) =
                dais_node_wire_id(model, inner.at[i]);
    return 48 + sizeof(DaisId) * inner.count +
           dais_wire_text(&description->label, dais_node_label(model, type)) +
           dais_wire_text(&description->descrip, dais_node_description(model, type));
}

DAIS_DEFINE_ITERATOR(type_iterator, DAIS_Type_Iterator, DAIS_Type_Descriptions, describe_type);

static DAIS_Type_Description *find_type(PortableServer_Servant servant, const DAIS_ResourceID *id,
                                        CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_READ(session->model);
    const DaisNode type =
        dais_model_find_kind(session->model, dais_id_from_wire(*id), DAIS_KIND_TYPE);
    if (!type)
        return dais_raise(ev, DAIS_Type_IHome_UnknownResourceID, "no type has the id %s",
                          DAIS_ID_TEXT(*id));
    DAIS_Type_Description *description = DAIS_Type_Description__alloc();
    describe_type(session, &type, NULL, description);
    return description;
}

static GArray *list_types(DaisModel *model, DaisId schema_id)
{
    DAIS_WALK(model);
    const DaisView schemas = dais_view_schema(model);
    const DaisNode one = dais_model_find_kind(model, schema_id, DAIS_KIND_SCHEMA);
    if (!one && !dais_id_is_null(schema_id))
        return NULL;
    const DaisNodes chosen = one ? (DaisNodes){&one, 1} : dais_view_children(&schemas, model->root);
    GArray *types = g_array_new(false, false, sizeof(DaisNode));
    for (uint32_t i = 0; i < chosen.count; i++) {
        const DaisNodes members = dais_node_children(model, chosen.at[i]);
        for (uint32_t j = 0; j < members.count; j++)
            if (dais_node_kind(model, members.at[j]) == DAIS_KIND_TYPE)
                g_array_append_vals(types, &members.at[j], 1);
    }
    return types;
}

static DAIS_Type_Iterator find_by_schema(PortableServer_Servant servant, const DAIS_ResourceID *id,
                                         CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    g_autoptr(DaisPin) pin = dais_pin_new(session->model);
    GArray *types = list_types(session->model, dais_id_from_wire(*id));
    if (!types)
        return dais_raise(ev, DAIS_Type_IHome_UnknownResourceID, "no schema has the id %s",
                          DAIS_ID_TEXT(*id));
    return dais_iterator_serve(session, &type_iterator, types, NULL, g_steal_pointer(&pin), ev);
}

static POA_DAIS_Type_IHome__epv type_epv = {.find = find_type, .find_by_schema = find_by_schema};
static const POA_DAIS_Type_IHome__vepv type_vepv = {&dais_servant_base_epv, &type_epv};

const DaisServantClass dais_type_home_class = {.init = POA_DAIS_Type_IHome__init,
                                               .vepv = &type_vepv};

static size_t describe_property(const DaisModel *model, DaisNode property,
                                DAIS_Property_Description *out)
{
    out->id = dais_node_wire_id(model, property);
    out->canonical_data_type =
        (CORBA_short)dais_type_canonical(dais_property_type(model, property));
    return 24 + dais_wire_text(&out->label, dais_node_name(model, property)) +
           dais_wire_text(&out->descrip, dais_node_description(model, property));
}

static DaisNode find_or_raise(const DaisModel *model, const DAIS_ResourceID *id, DaisKind kind,
                              CORBA_Environment *ev)
{
    const DaisNode node = dais_model_find_kind(model, dais_id_from_wire(*id), kind);
    if (!node)
        dais_raise(ev, DAIS_Property_IHome_UnknownResourceID, "no %s has the id %s",
                   kind == DAIS_KIND_TYPE ? "type" : "property", DAIS_ID_TEXT(*id));
    return node;
}

static DAIS_Property_Description *find_property(PortableServer_Servant servant,
                                                const DAIS_PropertyID *id, CORBA_Environment *ev)
{
    DaisModel *model = dais_session_of(servant)->model;
    DAIS_READ(model);
    const DaisNode property = find_or_raise(model, id, DAIS_KIND_PROPERTY, ev);
    DAIS_Property_Description *description = property ? DAIS_Property_Description__alloc() : NULL;
    if (property)
        describe_property(model, property, description);
    return description;
}

static DAIS_Property_Descriptions *find_each(PortableServer_Servant servant,
                                             const DAIS_PropertyIDs *ids, CORBA_Environment *ev)
{
    DaisModel *model = dais_session_of(servant)->model;
    DAIS_OWNED DAIS_Property_Descriptions *found =
        DAIS_SEQUENCE_NEW(DAIS_Property_Descriptions, ids->_length);
    size_t bytes = 0;
    DAIS_WALK(model);
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisNode property = find_or_raise(model, &ids->_buffer[i], DAIS_KIND_PROPERTY, ev);
        if (!property ||
            !dais_reply_fits(&bytes, describe_property(model, property, &found->_buffer[i]), ev))
            return NULL;
    }
    return g_steal_pointer(&found);
}

static DAIS_Property_Descriptions *find_by_node(PortableServer_Servant servant,
                                                const DAIS_ResourceID *id, CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DaisModel *model = session->model;
    DAIS_READ(model);
    const DaisNode node = dais_find_start(&session->view, id);
    if (!node)
        return dais_raise(ev, DAIS_Property_IHome_UnknownResourceID,
                          "no node in this view has the id %s", DAIS_ID_TEXT(*id));
    DAIS_Property_Descriptions *found = DAIS_Property_Descriptions__alloc();
    DAIS_EACH_ITEM(item, model, node) {
        describe_property(model, dais_item_property(model, item),
                          DAIS_SEQUENCE_ADD(DAIS_Property_Descriptions, found));
    }
    return found;
}

static DAIS_Property_Descriptions *find_by_type(PortableServer_Servant servant,
                                                const DAIS_ResourceID *id, CORBA_Environment *ev)
{
    DaisModel *model = dais_session_of(servant)->model;
    DAIS_WALK(model);
    const DaisNode type = find_or_raise(model, id, DAIS_KIND_TYPE, ev);
    if (!type)
        return NULL;
    g_autoptr(GArray) properties = dais_type_properties(model, type);
    DAIS_Property_Descriptions *found =
        DAIS_SEQUENCE_NEW(DAIS_Property_Descriptions, properties->len);
    for (guint i = 0; i < properties->len; i++)
        describe_property(model, g_array_index(properties, DaisNode, i), &found->_buffer[i]);
    return found;
}

static POA_DAIS_Property_IHome__epv property_epv = {
    .find = find_property,
    .find_each = find_each,
    .find_by_node = find_by_node,
    .find_by_type = find_by_type,
};
static const POA_DAIS_Property_IHome__vepv property_vepv = {&dais_servant_base_epv, &property_epv};

const DaisServantClass dais_property_home_class = {.init = POA_DAIS_Property_IHome__init,
                                                   .vepv = &property_vepv};
