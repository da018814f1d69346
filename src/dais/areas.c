/* The alarms and events session's own object, and its three homes of nodes: Area,
 * Source and Category. nodes.c does their browsing. */
#include "dais/events.h"

typedef DAIS_AlarmsAndEvents_ResourceErrors Errors;

static Errors *switch_alarms(PortableServer_Servant servant, const DAIS_ResourceIDs *ids,
                             bool enabled, CORBA_Environment *ev)
{
    const DaisServant *self = dais_servant_enter(servant);
    const DaisSession *session = self->session;
    if (!dais_check_role(session->role, DAIS_ROLE_WRITE, ev))
        return NULL;
    const bool below = self->class == &dais_area_home_class;
    DAIS_OWNED Errors *errors = DAIS_AlarmsAndEvents_ResourceErrors__alloc();
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        g_autoptr(GError) failure = NULL;
        if (!dais_alarms_enable(dais_session_alarms(session), &session->view,
                                dais_id_from_wire(ids->_buffer[i]), below, enabled, session->name,
                                &failure))
            *DAIS_SEQUENCE_ADD(DAIS_AlarmsAndEvents_ResourceErrors, errors) =
                (DAIS_AlarmsAndEvents_ResourceError){
                    failure->code == DAIS_ERROR_NOT_FOUND
                        ? DAIS_AlarmsAndEvents_RES_ERROR_UNKOWN_RESOURCE
                        : DAIS_ERROR_INTERNAL_SERVER,
                    ids->_buffer[i], CORBA_string_dup(failure->message)};
    }
    g_autoptr(GError) error = NULL;
    return dais_log_sync(dais_alarms_log(dais_session_alarms(session)), &error)
               ? g_steal_pointer(&errors)
               : dais_raise_error(ev, error);
}

static Errors *enable_conditions(PortableServer_Servant servant, const DAIS_ResourceIDs *ids,
                                 CORBA_Environment *ev)
{
    return switch_alarms(servant, ids, true, ev);
}

static Errors *disable_conditions(PortableServer_Servant servant, const DAIS_ResourceIDs *ids,
                                  CORBA_Environment *ev)
{
    return switch_alarms(servant, ids, false, ev);
}

static DaisNode find_category(const DaisModel *model, const DAIS_ResourceID *id,
                              CORBA_Environment *ev)
{
    const DaisNode category =
        dais_model_find_kind(model, dais_id_from_wire(*id), DAIS_KIND_EVENT_CATEGORY);
    if (!category)
        dais_raise(ev, DAIS_Node_IHome_UnknownResourceID, "no category has the id %s",
                   DAIS_ID_TEXT(*id));
    return category;
}

static DAIS_ItemIDs *translate_to_item_ids(PortableServer_Servant servant,
                                           const DAIS_ResourceID *source,
                                           const DAIS_ResourceID *category,
                                           const DAIS_PropertyIDs *properties,
                                           CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_WALK(session->model);
    if (!dais_view_find(&session->view, dais_id_from_wire(*source)))
        return dais_raise(ev, DAIS_Node_IHome_UnknownResourceID, "no source has the id %s",
                          DAIS_ID_TEXT(*source));
    if (!find_category(session->model, category, ev))
        return NULL;
    DAIS_ItemIDs *ids = DAIS_SEQUENCE_NEW(DAIS_ItemIDs, properties->_length);
    for (CORBA_unsigned_long i = 0; i < properties->_length; i++) {
        const DAIS_ItemID id = {*source, properties->_buffer[i]};
        if (dais_find_item(&session->view, &id))
            ids->_buffer[i] = id;
    }
    return ids;
}

static DAIS_ResourceIDs *get_main_category(PortableServer_Servant servant, CORBA_Environment *ev)
{
    dais_servant_enter(servant);
    DAIS_ResourceIDs *ids = DAIS_ResourceIDs__alloc();
    for (uint32_t format = DAIS_EVENT_SIMPLE; format <= DAIS_EVENT_CONDITION; format *= 2)
        *DAIS_SEQUENCE_ADD(DAIS_ResourceIDs, ids) = dais_id_to_wire(dais_category_id(format, NULL));
    return ids;
}

static DAIS_PropertyIDs *get_event_properties(PortableServer_Servant servant,
                                              const DAIS_ResourceID *id, CORBA_Environment *ev)
{
    DaisModel *model = dais_session_of(servant)->model;
    DAIS_READ(model);
    const DaisNode category = find_category(model, id, ev);
    return category ? dais_category_properties(model, category) : NULL;
}

static POA_DAIS_AlarmsAndEvents_Area_IHome__epv area_epv = {
    .get_root = dais_node_home_root,
    .enable_conditions = enable_conditions,
    .disable_conditions = disable_conditions,
};
static const POA_DAIS_AlarmsAndEvents_Area_IHome__vepv area_vepv = {&dais_servant_base_epv,
                                                                    &dais_node_home_epv, &area_epv};
const DaisServantClass dais_area_home_class = {.init = POA_DAIS_AlarmsAndEvents_Area_IHome__init,
                                               .vepv = &area_vepv};

static POA_DAIS_AlarmsAndEvents_Source_IHome__epv source_epv = {
    .enable_conditions = enable_conditions,
    .disable_conditions = disable_conditions,
    .translate_to_item_ids = translate_to_item_ids,
};
static const POA_DAIS_AlarmsAndEvents_Source_IHome__vepv source_vepv = {
    &dais_servant_base_epv, &dais_node_home_epv, &source_epv};
const DaisServantClass dais_source_home_class = {
    .init = POA_DAIS_AlarmsAndEvents_Source_IHome__init, .vepv = &source_vepv};

static POA_DAIS_AlarmsAndEvents_Category_IHome__epv category_epv = {
    .get_main_category = get_main_category,
    .get_event_properties = get_event_properties,
};
static const POA_DAIS_AlarmsAndEvents_Category_IHome__vepv category_vepv = {
    &dais_servant_base_epv, &dais_node_home_epv, &category_epv};
const DaisServantClass dais_category_home_class = {
    .init = POA_DAIS_AlarmsAndEvents_Category_IHome__init, .vepv = &category_vepv};

DAIS_HOME_GETTER(subscription_home, 0, dais_subscription_home_class)
DAIS_HOME_GETTER(area_home, 1, dais_area_home_class)
DAIS_HOME_GETTER(source_home, 2, dais_source_home_class)
DAIS_HOME_GETTER(condition_space_home, 3, dais_space_home_class)
DAIS_HOME_GETTER(source_condition_home, 4, dais_condition_home_class)
DAIS_HOME_GETTER(category_home, 5, dais_category_home_class)
DAIS_HOME_GETTER(type_home, 6, dais_type_home_class)
DAIS_HOME_GETTER(property_home, 7, dais_property_home_class)

static POA_DAIS_AlarmsAndEvents_Session__epv session_epv = {
    ._get_subscription_home = get_subscription_home,
    ._get_area_home = get_area_home,
    ._get_source_home = get_source_home,
    ._get_condition_space_home = get_condition_space_home,
    ._get_source_condition_home = get_source_condition_home,
    ._get_category_home = get_category_home,
    ._get_type_home = get_type_home,
    ._get_property_home = get_property_home,
};
static const POA_DAIS_AlarmsAndEvents_Session__vepv session_vepv = {
    &dais_servant_base_epv, &dais_session_epv, &session_epv};
const DaisServantClass dais_event_session_class = {.init = POA_DAIS_AlarmsAndEvents_Session__init,
                                                   .vepv = &session_vepv};
