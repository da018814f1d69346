/* The Node home, whose operations the homes of areas, sources and categories share. */
#include "dais/homes.h"
#include "dais/iterator.h"
#include "expr/browse.h"

static DaisView view_of(PortableServer_Servant servant)
{
    const DaisServant *self = dais_servant_enter(servant);
    return self->class == &dais_category_home_class
               ? dais_view_of_tree(self->session->model, DAIS_TREE_EVENTS)
               : self->session->view;
}

/* The nodes that a home lists; NULL for all. */
static GHashTable *listed_by(const DaisServant *home)
{
    const bool areas = home->class == &dais_area_home_class;
    return areas || home->class == &dais_source_home_class
               ? dais_alarms_sources(home->session->server->config.alarms, &home->session->view,
                                     areas)
               : NULL;
}

static size_t describe(const DaisSession *session, const void *element, void *context, void *out)
{
    DaisModel *model = session->model;
    const DaisNode node = *(const DaisNode *)element;
    const DaisView categories = dais_view_of_tree(model, DAIS_TREE_EVENTS);
    const DaisView *view =
        dais_node_kind(model, node) == DAIS_KIND_EVENT_CATEGORY ? &categories : &session->view;
    DAIS_Node_Description *description = out;
    description->id = dais_node_wire_id(model, node);
    description->parent = dais_node_wire_id(model, dais_view_parent(view, node));
    description->type = dais_node_wire_id(model, dais_node_type(model, node));
    description->is_leaf = dais_view_children(view, node).count == 0;
    return 56 + dais_wire_text(&description->label, dais_view_label(view, node)) +
           dais_wire_text(&description->descrip, dais_node_description(model, node));
}

DAIS_DEFINE_ITERATOR(node_iterator, DAIS_Node_Iterator, DAIS_Node_Descriptions, describe);

static DaisNode find_or_raise(PortableServer_Servant servant, const DAIS_ResourceID *id,
                              CORBA_Environment *ev)
{
    const DaisView view = view_of(servant);
    const DaisNode node = dais_find_start(&view, id);
    if (!node)
        dais_raise(ev, DAIS_Node_IHome_UnknownResourceID, "no node in this view has the id %s",
                   DAIS_ID_TEXT(*id));
    return node;
}

static DAIS_Node_Description *find(PortableServer_Servant servant, const DAIS_ResourceID *id,
                                   CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_READ(session->model);
    const DaisNode node = find_or_raise(servant, id, ev);
    DAIS_Node_Description *description = node ? DAIS_Node_Description__alloc() : NULL;
    if (node)
        describe(session, &node, NULL, description);
    return description;
}

static DAIS_Node_Descriptions *find_each(PortableServer_Servant servant,
                                         const DAIS_ResourceIDs *ids, CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_OWNED DAIS_Node_Descriptions *found =
        DAIS_SEQUENCE_NEW(DAIS_Node_Descriptions, ids->_length);
    size_t bytes = 0;
    DAIS_WALK(session->model);
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisNode node = find_or_raise(servant, &ids->_buffer[i], ev);
        if (!node ||
            !dais_reply_fits(&bytes, describe(session, &node, NULL, &found->_buffer[i]), ev))
            return NULL;
    }
    return g_steal_pointer(&found);
}

static GArray *search(PortableServer_Servant servant, const DAIS_ResourceID *start,
                      const char *criteria, const DAIS_ResourceIDs *type_ids, CORBA_Environment *ev)
{
    const DaisView view = view_of(servant);
    DAIS_WALK(view.model);
    const DaisNode node = find_or_raise(servant, start, ev);
    if (!node)
        return NULL;
    const DAIS_ResourceID *unknown = NULL;
    g_autoptr(GHashTable) types = dais_find_types(view.model, type_ids, &unknown);
    if (unknown)
        return dais_raise(ev, DAIS_Node_IHome_UnkownTypeID, "no type has the id %s",
                          DAIS_ID_TEXT(*unknown));
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisFilter) filter = dais_filter_new(criteria, &error);
    g_autoptr(GHashTable) listed = listed_by(servant);
    const DaisBrowse browse = {&view,  node,           type_ids != NULL,
                               filter, .types = types, .nodes = listed};
    GArray *nodes = filter ? dais_browse_nodes(&browse, &error) : NULL;
    return nodes ? nodes : dais_raise(ev, DAIS_Node_IHome_InvalidFilter, "%s", error->message);
}

/* With no list of types, not even an empty one, this is find_by_parent. */
static DAIS_Node_Iterator find_by_type(PortableServer_Servant servant, const DAIS_ResourceID *start,
                                       const CORBA_char *criteria, const DAIS_ResourceIDs *types,
                                       CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    g_autoptr(DaisPin) pin = dais_pin_new(session->model);
    GArray *nodes = search(servant, start, criteria, types, ev);
    return nodes ? dais_iterator_serve(session, &node_iterator, nodes, NULL, g_steal_pointer(&pin),
                                       ev)
                 : NULL;
}

static DAIS_Node_Iterator find_by_parent(PortableServer_Servant servant,
                                         const DAIS_ResourceID *start, const CORBA_char *criteria,
                                         CORBA_Environment *ev)
{
    return find_by_type(servant, start, criteria, NULL, ev);
}

static DAIS_Strings *get_pathnames(PortableServer_Servant servant, const DAIS_ResourceIDs *ids,
                                   CORBA_Environment *ev)
{
    const DaisView view = view_of(servant);
    DAIS_OWNED DAIS_Strings *pathnames = DAIS_SEQUENCE_NEW(DAIS_Strings, ids->_length);
    g_autoptr(GString) path = g_string_new(NULL);
    size_t bytes = 0;
    DAIS_WALK(view.model);
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisNode node = dais_view_find(&view, dais_id_from_wire(ids->_buffer[i]));
        const char *text = node ? dais_view_pathname(&view, node, true, path) : "";
        if (!dais_reply_fits(&bytes, dais_wire_text(&pathnames->_buffer[i], text), ev))
            return NULL;
    }
    return g_steal_pointer(&pathnames);
}

static DAIS_ResourceIDs *get_ids(PortableServer_Servant servant, const DAIS_Strings *pathnames,
                                 CORBA_Environment *ev)
{
    const DaisView view = view_of(servant);
    DAIS_ResourceIDs *ids = DAIS_SEQUENCE_NEW(DAIS_ResourceIDs, pathnames->_length);
    DAIS_WALK(view.model);
    for (CORBA_unsigned_long i = 0; i < pathnames->_length; i++)
        ids->_buffer[i] =
            dais_node_wire_id(view.model, dais_view_resolve(&view, pathnames->_buffer[i]));
    return ids;
}

DAIS_ResourceID dais_node_home_root(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisModel *model = dais_session_of(servant)->model;
    DAIS_READ(model);
    return dais_node_wire_id(model, model->root);
}

POA_DAIS_Node_IHome__epv dais_node_home_epv = {
    .find = find,
    .find_each = find_each,
    .find_by_parent = find_by_parent,
    .find_by_type = find_by_type,
    .get_pathnames = get_pathnames,
    .get_ids = get_ids,
};

static POA_DAIS_DataAccess_Node_IHome__epv root_epv = {.get_root = dais_node_home_root};
static const POA_DAIS_DataAccess_Node_IHome__vepv vepv = {&dais_servant_base_epv,
                                                          &dais_node_home_epv, &root_epv};

const DaisServantClass dais_node_home_class = {.init = POA_DAIS_DataAccess_Node_IHome__init,
                                               .vepv = &vepv};
