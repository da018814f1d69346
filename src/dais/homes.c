/* The data access session's own object, and the look-ups that its homes share. */
#include "dais/homes.h"

#include <string.h>

size_t dais_wire_text(CORBA_char **field, const char *text)
{
    *field = CORBA_string_dup(text);
    return 8 + strlen(text);
}

bool dais_reply_fits(size_t *total, size_t size, CORBA_Environment *ev)
{
    *total += size;
    return *total <= DAIS_ORB_MAX_MESSAGE ||
           dais_raise_system(ev, ex_CORBA_IMP_LIMIT, "the reply would be larger than 128 MiB");
}

DaisNode dais_find_start(const DaisView *view, const DAIS_ResourceID *id)
{
    const DaisId wanted = dais_id_from_wire(*id);
    return dais_id_is_null(wanted) ? view->model->root : dais_view_find(view, wanted);
}

DaisItem dais_find_item(const DaisView *view, const DAIS_ItemID *id)
{
    return dais_view_find_item(view, dais_id_from_wire(id->resource),
                               dais_id_from_wire(id->property));
}

DaisItem dais_identify_item(const DaisView *view, const DAIS_ServerItemIdentification *id,
                            DaisFault *fault)
{
    DaisItem item = 0;
    if (id->_d == DAIS_PATH_NAME)
        item = dais_view_resolve_item(view, id->_u.pathname);
    else if (id->_d == DAIS_ITEM_ID)
        item = dais_find_item(view, &id->_u.item);
    if (!item)
        *fault = id->_d == DAIS_PATH_NAME ? DAIS_FAULT_UNKNOWN_PATHNAME : DAIS_FAULT_UNKNOWN_ITEM;
    return item;
}

GHashTable *dais_find_types(const DaisModel *model, const DAIS_ResourceIDs *ids,
                            const DAIS_ResourceID **unknown)
{
    GHashTable *types = ids && ids->_length > 0 ? g_hash_table_new(NULL, NULL) : NULL;
    *unknown = NULL;
    for (CORBA_unsigned_long i = 0; types && i < ids->_length && !*unknown; i++) {
        const DaisNode type =
            dais_model_find_kind(model, dais_id_from_wire(ids->_buffer[i]), DAIS_KIND_TYPE);
        g_hash_table_add(types, GUINT_TO_POINTER(type));
        if (!type)
            *unknown = &ids->_buffer[i];
    }
    return types;
}

void dais_session_write(DaisSession *session, DaisWrite *writes, size_t count, bool stamped)
{
    if (session->role < DAIS_ROLE_WRITE) {
        for (size_t i = 0; i < count; i++)
            writes[i].fault = writes[i].fault ? writes[i].fault : DAIS_FAULT_BAD_RIGHTS;
        return;
    }
    g_autoptr(GError) error = NULL;
    if (!dais_model_write(session->model, writes, count, session->name,
                          session->server->config.durability, &error))
        g_warning("a write from session \"%s\" failed: %s", session->name, error->message);
    dais_model_forward(session->model, writes, count, session->name, stamped);
}

DAIS_HOME_GETTER(group_home, 0, dais_group_home_class)
DAIS_HOME_GETTER(simple_io_home, 1, dais_simple_io_class)
DAIS_HOME_GETTER(node_home, 2, dais_node_home_class)
DAIS_HOME_GETTER(item_home, 3, dais_item_home_class)
DAIS_HOME_GETTER(type_home, 4, dais_type_home_class)
DAIS_HOME_GETTER(property_home, 5, dais_property_home_class)

static POA_DAIS_DataAccess_Session__epv epv = {
    ._get_group_home = get_group_home,
    ._get_simple_io_home = get_simple_io_home,
    ._get_node_home = get_node_home,
    ._get_item_home = get_item_home,
    ._get_type_home = get_type_home,
    ._get_property_home = get_property_home,
};

static const POA_DAIS_DataAccess_Session__vepv vepv = {&dais_servant_base_epv, &dais_session_epv,
                                                       &epv};

const DaisServantClass dais_data_session_class = {.init = POA_DAIS_DataAccess_Session__init,
                                                  .vepv = &vepv};
