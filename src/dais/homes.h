/* The classes of a session's objects, and what their files share. */
#pragma once

#include "dais/session.h"
#include "model/upstream.h"

extern const DaisServantClass dais_data_session_class, dais_event_session_class;
extern const DaisServantClass dais_area_home_class, dais_source_home_class,
    dais_category_home_class;
extern const DaisServantClass dais_node_home_class, dais_type_home_class, dais_property_home_class;
extern const DaisServantClass dais_item_home_class, dais_simple_io_class, dais_group_home_class;

/* The operations of DAIS::Node::IHome, for each of the homes that inherit them. */
extern POA_DAIS_Node_IHome__epv dais_node_home_epv;
DAIS_ResourceID dais_node_home_root(PortableServer_Servant servant, CORBA_Environment *ev);

/* Fixtures are the objects that outlive sessions, under keys that clients know. */
extern const DaisServantClass dais_query_service_class, dais_id_service_class, dais_admin_class;
extern PortableServer_ServantBase__epv dais_fixture_base_epv;
DaisServer *dais_fixture_server(PortableServer_Servant servant);

/* Defines get_NAME, the attribute by which a session hands out a home. */
#define DAIS_HOME_GETTER(name, index, class)                                                       \
    static CORBA_Object get_##name(PortableServer_Servant servant, CORBA_Environment *ev)          \
    {                                                                                              \
        return dais_session_home(servant, index, &(class), ev);                                    \
    }

/* An id as text, for a reason. */
#define DAIS_ID_TEXT(wire_id)                                                                      \
    dais_id_format(dais_id_from_wire(wire_id), (char[DAIS_ID_TEXT_SIZE]){0})

static inline DAIS_ResourceID dais_node_wire_id(const DaisModel *model, DaisNode node)
{
    return dais_id_to_wire(dais_node_id(model, node));
}

static inline DAIS_ItemID dais_item_wire_id(const DaisModel *model, DaisItem item)
{
    return (DAIS_ItemID){dais_node_wire_id(model, dais_item_node(model, item)),
                         dais_node_wire_id(model, dais_item_property(model, item))};
}

static inline DAIS_AccessRights dais_item_wire_rights(const DaisModel *model, DaisItem item)
{
    return (DAIS_AccessRights)(dais_item_access(model, item) - 1);
}

/* Copies `text` into `field`, and returns about what it adds to a message. */
size_t dais_wire_text(CORBA_char **field, const char *text);

/* Adds `size` to a reply's `*total`, and raises IMP_LIMIT if no ORB would take it.
 * So a short request cannot make the server build a huge reply. */
bool dais_reply_fits(size_t *total, size_t size, CORBA_Environment *ev);

/* All of these need a lock on the model, and give 0 for what is not in the view. */

/* A node to start from: the null id is the root. */
DaisNode dais_find_start(const DaisView *view, const DAIS_ResourceID *id);
DaisItem dais_find_item(const DaisView *view, const DAIS_ItemID *id);
/* Sets `fault` if there is no such item. */
DaisItem dais_identify_item(const DaisView *view, const DAIS_ServerItemIdentification *id,
                            DaisFault *fault);

/* A set of type numbers for DaisBrowse, or NULL for an empty list. An id that is
 * no type's is returned in `unknown`. */
GHashTable *dais_find_types(const DaisModel *model, const DAIS_ResourceIDs *ids,
                            const DAIS_ResourceID **unknown);

/* Commits a session's writes. Failures are left in their faults. */
void dais_session_write(DaisSession *session, DaisWrite *writes, size_t count, bool stamped);
