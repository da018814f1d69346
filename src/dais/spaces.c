/* The ConditionSpace home. */
#include "dais/events.h"

#include <string.h>

typedef DAIS_AlarmsAndEvents_ConditionSpace_Description Description;
typedef DAIS_AlarmsAndEvents_ConditionSpace_Descriptions Descriptions;

static size_t describe(const DaisSpace *space, Description *out)
{
    out->id = dais_id_to_wire(space->id);
    size_t bytes = 24 + dais_wire_text(&out->name, space->name) +
                   dais_wire_text(&out->descrip, space->description ? space->description : "");
    DAIS_SEQUENCE_INIT(DAIS_AlarmsAndEvents_ConditionSpace_ConditionDescriptions, &out->conditions,
                       space->count);
    for (uint32_t i = 0; i < space->count; i++) {
        const DaisCondition *condition = &space->conditions[i];
        DAIS_AlarmsAndEvents_ConditionSpace_ConditionDescription *wire =
            &out->conditions._buffer[i];
        wire->id_number = i + 1;
        wire->severity = condition->severity;
        bytes += 8 + dais_wire_text(&wire->name, condition->name) +
                 dais_wire_text(&wire->condition_logic, condition->logic) +
                 dais_wire_text(&wire->descrip, condition->message);
    }
    return bytes;
}

static GPtrArray *all_spaces(PortableServer_Servant servant)
{
    return dais_alarms_spaces(dais_session_alarms(dais_session_of(servant)), 0);
}

static const DaisSpace *with_id(const GPtrArray *spaces, const DAIS_ResourceID *id)
{
    for (guint i = 0; i < spaces->len; i++)
        if (dais_id_equal(((const DaisSpace *)spaces->pdata[i])->id, dais_id_from_wire(*id)))
            return spaces->pdata[i];
    return NULL;
}

static void *raise_unknown(const char *what, const DAIS_ResourceID *id, CORBA_Environment *ev)
{
    return dais_raise(ev, DAIS_AlarmsAndEvents_ConditionSpace_IHome_UnknownResourceID,
                      "no %s has the id %s", what, DAIS_ID_TEXT(*id));
}

static Description *find(PortableServer_Servant servant, const DAIS_ResourceID *id,
                         CORBA_Environment *ev)
{
    g_autoptr(GPtrArray) spaces = all_spaces(servant);
    const DaisSpace *space = with_id(spaces, id);
    if (!space)
        return raise_unknown("condition space", id, ev);
    Description *description = DAIS_AlarmsAndEvents_ConditionSpace_Description__alloc();
    describe(space, description);
    return description;
}

static Descriptions *find_each(PortableServer_Servant servant, const DAIS_ResourceIDs *ids,
                               CORBA_Environment *ev)
{
    g_autoptr(GPtrArray) spaces = all_spaces(servant);
    DAIS_OWNED Descriptions *found =
        DAIS_SEQUENCE_NEW(DAIS_AlarmsAndEvents_ConditionSpace_Descriptions, ids->_length);
    size_t bytes = 0;
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisSpace *space = with_id(spaces, &ids->_buffer[i]);
        if (!space)
            return raise_unknown("condition space", &ids->_buffer[i], ev);
        if (!dais_reply_fits(&bytes, describe(space, &found->_buffer[i]), ev))
            return NULL;
    }
    return g_steal_pointer(&found);
}

/* Those of one category; or all, for the main category of conditions. */
static Descriptions *describe_all(const GPtrArray *spaces, DaisId category)
{
    const bool all = dais_id_equal(category, dais_category_id(DAIS_EVENT_CONDITION, NULL));
    Descriptions *found = DAIS_AlarmsAndEvents_ConditionSpace_Descriptions__alloc();
    for (guint i = 0; i < spaces->len; i++)
        if (all || dais_id_equal(((const DaisSpace *)spaces->pdata[i])->category, category))
            describe(spaces->pdata[i],
                     DAIS_SEQUENCE_ADD(DAIS_AlarmsAndEvents_ConditionSpace_Descriptions, found));
    return found;
}

static Descriptions *find_by_category(PortableServer_Servant servant, const DAIS_ResourceID *id,
                                      CORBA_Environment *ev)
{
    DaisModel *model = dais_session_of(servant)->model;
    g_autoptr(GPtrArray) spaces = all_spaces(servant);
    DAIS_WALK(model);
    return dais_model_find_kind(model, dais_id_from_wire(*id), DAIS_KIND_EVENT_CATEGORY)
               ? describe_all(spaces, dais_id_from_wire(*id))
               : raise_unknown("category", id, ev);
}

static Descriptions *find_by_source(PortableServer_Servant servant, const DAIS_ResourceID *id,
                                    CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DAIS_WALK(session->model);
    const DaisNode source = dais_view_find(&session->view, dais_id_from_wire(*id));
    if (!source)
        return raise_unknown("source", id, ev);
    g_autoptr(GPtrArray) spaces = dais_alarms_spaces(dais_session_alarms(session), source);
    return describe_all(spaces, dais_category_id(DAIS_EVENT_CONDITION, NULL));
}

static DAIS_Strings *get_names(PortableServer_Servant servant, const DAIS_ResourceIDs *ids,
                               CORBA_Environment *ev)
{
    g_autoptr(GPtrArray) spaces = all_spaces(servant);
    DAIS_OWNED DAIS_Strings *names = DAIS_SEQUENCE_NEW(DAIS_Strings, ids->_length);
    size_t bytes = 0;
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisSpace *space = with_id(spaces, &ids->_buffer[i]);
        if (!dais_reply_fits(&bytes, dais_wire_text(&names->_buffer[i], space ? space->name : ""),
                             ev))
            return NULL;
    }
    return g_steal_pointer(&names);
}

static DAIS_ResourceIDs *get_ids(PortableServer_Servant servant, const DAIS_Strings *names,
                                 CORBA_Environment *ev)
{
    g_autoptr(GPtrArray) spaces = all_spaces(servant);
    DAIS_ResourceIDs *ids = DAIS_SEQUENCE_NEW(DAIS_ResourceIDs, names->_length);
    for (guint s = 0; s < spaces->len; s++) {
        const DaisSpace *space = spaces->pdata[s];
        for (CORBA_unsigned_long i = 0; i < names->_length; i++)
            if (strcmp(space->name, names->_buffer[i]) == 0)
                ids->_buffer[i] = dais_id_to_wire(space->id);
    }
    return ids;
}

static POA_DAIS_AlarmsAndEvents_ConditionSpace_IHome__epv epv = {
    .find = find,
    .find_each = find_each,
    .find_by_category = find_by_category,
    .find_by_source = find_by_source,
    .get_names = get_names,
    .get_ids = get_ids,
};
static const POA_DAIS_AlarmsAndEvents_ConditionSpace_IHome__vepv vepv = {&dais_servant_base_epv,
                                                                         &epv};

const DaisServantClass dais_space_home_class = {
    .init = POA_DAIS_AlarmsAndEvents_ConditionSpace_IHome__init, .vepv = &vepv};
