/* The Item home. */
#include "dais/homes.h"
#include "dais/iterator.h"
#include "expr/browse.h"

static size_t describe(const DaisSession *session, const void *element, void *context, void *out)
{
    const DaisModel *model = session->model;
    const DaisItem item = *(const DaisItem *)element;
    const DaisSample sample = dais_item_access(model, item) & DAIS_ACCESS_READ
                                  ? dais_item_sample(model, item)
                                  : dais_sample_no_data(dais_item_type(model, item));
    DAIS_DataAccess_Item_Description *description = out;
    description->id = dais_item_wire_id(model, item);
    description->dais_quality = (DAIS_Quality){sample.quality, sample.user_quality};
    description->time_stamp = sample.time;
    description->access_rights = dais_item_wire_rights(model, item);
    return 64 + dais_wire_text(&description->label, dais_item_label(model, item)) +
           dais_value_to_wire(sample.value, &description->value);
}

DAIS_DEFINE_ITERATOR(item_iterator, DAIS_DataAccess_Item_Iterator,
                     DAIS_DataAccess_Item_Descriptions, describe);

static DaisItem find_or_raise(const DaisSession *session, const DAIS_ItemID *id,
                              CORBA_Environment *ev)
{
    const DaisItem item = dais_find_item(&session->view, id);
    if (!item)
        dais_raise(ev, DAIS_DataAccess_Item_IHome_UnknownItemID,
                   "no item has the node %s and the property %s", DAIS_ID_TEXT(id->resource),
                   DAIS_ID_TEXT(id->property));
    return item;
}

static DAIS_DataAccess_Item_Description *find(PortableServer_Servant servant, const DAIS_ItemID *id,
                                              CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_READ(session->model);
    const DaisItem item = find_or_raise(session, id, ev);
    DAIS_DataAccess_Item_Description *description =
        item ? DAIS_DataAccess_Item_Description__alloc() : NULL;
    if (item)
        describe(session, &item, NULL, description);
    return description;
}

static DAIS_DataAccess_Item_Descriptions *find_each(PortableServer_Servant servant,
                                                    const DAIS_ItemIDs *ids, CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_OWNED DAIS_DataAccess_Item_Descriptions *found =
        DAIS_SEQUENCE_NEW(DAIS_DataAccess_Item_Descriptions, ids->_length);
    size_t bytes = 0;
    DAIS_READ(session->model);
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisItem item = find_or_raise(session, &ids->_buffer[i], ev);
        if (!item ||
            !dais_reply_fits(&bytes, describe(session, &item, NULL, &found->_buffer[i]), ev))
            return NULL;
    }
    return g_steal_pointer(&found);
}

/* There is one way to each item, so there are none to choose from. */
static DAIS_Strings *get_access_paths(PortableServer_Servant servant, const DAIS_ItemID *id,
                                      CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_READ(session->model);
    return find_or_raise(session, id, ev) ? DAIS_Strings__alloc() : NULL;
}

static GArray *search(DaisBrowse browse, const DAIS_ResourceID *start,
                      const DAIS_ResourceIDs *type_ids, const char *criteria, CORBA_Environment *ev)
{
    DAIS_WALK(browse.view->model);
    browse.start = dais_find_start(browse.view, start);
    if (!browse.start)
        return dais_raise(ev, DAIS_DataAccess_Item_IHome_UnknownResourceID,
                          "no node in this view has the id %s", DAIS_ID_TEXT(*start));
    const DAIS_ResourceID *unknown = NULL;
    g_autoptr(GHashTable) types = dais_find_types(browse.view->model, type_ids, &unknown);
    if (unknown)
        return dais_raise(ev, DAIS_DataAccess_Item_IHome_UnkownTypeID, "no type has the id %s",
                          DAIS_ID_TEXT(*unknown));
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisFilter) filter = dais_filter_new(criteria, &error);
    browse.filter = filter;
    browse.types = types;
    GArray *items = filter ? dais_browse_items(&browse, &error) : NULL;
    return items ? items
                 : dais_raise(ev, DAIS_DataAccess_Item_IHome_InvalidFilter, "%s", error->message);
}

/* With no list of types, not even an empty one, this is find_by_parent. The ORB
 * refuses an AccessRights out of range, so InvalidAccessRight is never raised. */
static CORBA_Object find_by_type(PortableServer_Servant servant, const DAIS_ResourceID *start,
                                 const DAIS_ResourceIDs *types, const CORBA_char *criteria,
                                 DAIS_SimpleValueType data_type, DAIS_AccessRights rights,
                                 CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    if (data_type < 0 || data_type > DAFDescriptions_ULONG_LONG_TYPE)
        return dais_raise(ev, DAIS_DataAccess_Item_IHome_InvalidValueType,
                          "%d is not a type; they run from 1 to 10, and 0 is any", data_type);
    g_autoptr(DaisPin) pin = dais_pin_new(session->model);
    const DaisBrowse browse = {.view = &session->view,
                               .deep = types != NULL,
                               .data_type = (DaisType)data_type,
                               .access = (DaisAccess)(rights + 1)};
    GArray *items = search(browse, start, types, criteria, ev);
    return items ? dais_iterator_serve(session, &item_iterator, items, NULL, g_steal_pointer(&pin),
                                       ev)
                 : NULL;
}

static CORBA_Object find_by_parent(PortableServer_Servant servant, const DAIS_ResourceID *start,
                                   const CORBA_char *criteria, DAIS_SimpleValueType data_type,
                                   DAIS_AccessRights rights, CORBA_Environment *ev)
{
    return find_by_type(servant, start, NULL, criteria, data_type, rights, ev);
}

static DAIS_Strings *get_pathnames(PortableServer_Servant servant, const DAIS_ItemIDs *ids,
                                   CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_OWNED DAIS_Strings *pathnames = DAIS_SEQUENCE_NEW(DAIS_Strings, ids->_length);
    g_autoptr(GString) path = g_string_new(NULL);
    size_t bytes = 0;
    DAIS_WALK(session->model);
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisItem item = dais_find_item(&session->view, &ids->_buffer[i]);
        const char *text = item ? dais_view_item_pathname(&session->view, item, path) : "";
        if (!dais_reply_fits(&bytes, dais_wire_text(&pathnames->_buffer[i], text), ev))
            return NULL;
    }
    return g_steal_pointer(&pathnames);
}

static DAIS_ItemIDs *get_ids(PortableServer_Servant servant, const DAIS_Strings *pathnames,
                             CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_ItemIDs *ids = DAIS_SEQUENCE_NEW(DAIS_ItemIDs, pathnames->_length);
    DAIS_WALK(session->model);
    for (CORBA_unsigned_long i = 0; i < pathnames->_length; i++)
        ids->_buffer[i] = dais_item_wire_id(
            session->model, dais_view_resolve_item(&session->view, pathnames->_buffer[i]));
    return ids;
}

static POA_DAIS_DataAccess_Item_IHome__epv epv = {
    .find = find,
    .find_each = find_each,
    .get_access_paths = get_access_paths,
    .find_by_parent = find_by_parent,
    .find_by_type = find_by_type,
    .get_pathnames = get_pathnames,
    .get_ids = get_ids,
};
static const POA_DAIS_DataAccess_Item_IHome__vepv vepv = {&dais_servant_base_epv, &epv};

const DaisServantClass dais_item_home_class = {.init = POA_DAIS_DataAccess_Item_IHome__init,
                                               .vepv = &vepv};
