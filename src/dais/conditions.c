/* The SourceCondition home: the states of alarms, and acknowledging them. */
#include "dais/events.h"
#include "dais/iterator.h"

#include <string.h>

#define LONGEST_COMMENT 8192 /* Bytes. */

typedef DAIS_AlarmsAndEvents_SourceCondition_Id Id;
typedef DAIS_AlarmsAndEvents_SourceCondition_Description Description;
typedef DAIS_AlarmsAndEvents_SourceCondition_Descriptions Descriptions;

/* The context is an array of property ids, or NULL. */
static size_t describe(const DaisSession *session, const void *element, void *context, void *out)
{
    const DaisAlarmCopy *alarm = element;
    const DaisAlarmState *state = &alarm->state;
    const GArray *properties = context;
    const uint32_t number = dais_alarm_active(state);
    const DaisCondition *active = number ? &alarm->space->conditions[number - 1] : NULL;
    Description *description = out;
    *description = (Description){
        .source_condition = {dais_id_to_wire(state->source), dais_id_to_wire(state->space)},
        .source_condition_op_state = state->state,
        .active_condition = number,
        .ac_severity = active ? active->severity : 0,
        .dais_quality = {state->quality, 0},
        .last_acknowledge = state->ack_time,
        .condition_last_active = state->active_time,
        .condition_space_last_active = state->space_active_time,
        .condition_space_last_inactive = state->inactive_time,
    };
    const size_t bytes =
        96 + dais_wire_text(&description->ac_logic, active ? active->logic : "") +
        dais_wire_text(&description->ac_description, active ? active->message : "") +
        dais_wire_text(&description->acknowledger_name, dais_value_text(state->acknowledger)) +
        dais_wire_text(&description->comment, dais_value_text(state->comment));
    return bytes + (properties
                        ? dais_event_properties(&session->view, alarm->event,
                                                (const DAIS_ResourceID *)properties->data,
                                                properties->len, &description->property_values)
                        : 0);
}

DAIS_DEFINE_ITERATOR(condition_iterator, DAIS_AlarmsAndEvents_SourceCondition_Iterator,
                     DAIS_AlarmsAndEvents_SourceCondition_Descriptions, describe);

static bool is_in_view(const DaisSession *session, const Id *id)
{
    DAIS_READ(session->model);
    return dais_view_find(&session->view, dais_id_from_wire(id->source));
}

static bool copy_alarm(const DaisSession *session, const Id *id, DaisAlarmCopy *copy)
{
    return is_in_view(session, id) &&
           dais_alarms_find(dais_session_alarms(session), dais_id_from_wire(id->source),
                            dais_id_from_wire(id->condition_space), copy);
}

static bool copy_or_raise(const DaisSession *session, const Id *id, DaisAlarmCopy *copy,
                          CORBA_Environment *ev)
{
    return copy_alarm(session, id, copy) ||
           dais_raise(ev, DAIS_AlarmsAndEvents_SourceCondition_IHome_UnknownId,
                      "the source %s has no condition space %s", DAIS_ID_TEXT(id->source),
                      DAIS_ID_TEXT(id->condition_space));
}

static GArray *read_properties(const DaisSession *session, const DAIS_PropertyIDs *ids,
                               CORBA_Environment *ev)
{
    if (ids->_length > DAIS_MAX_EVENT_PROPERTIES)
        return dais_raise_system(ev, ex_CORBA_IMP_LIMIT, "more than %d properties are asked for",
                                 DAIS_MAX_EVENT_PROPERTIES);
    DAIS_READ(session->model);
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++)
        if (!dais_model_find_kind(session->model, dais_id_from_wire(ids->_buffer[i]),
                                  DAIS_KIND_PROPERTY))
            return dais_raise(ev, DAIS_AlarmsAndEvents_SourceCondition_IHome_UnknownPropertyID,
                              "no property has the id %s", DAIS_ID_TEXT(ids->_buffer[i]));
    return g_array_append_vals(g_array_new(false, false, sizeof(DAIS_ResourceID)), ids->_buffer,
                               ids->_length);
}

static Description *find(PortableServer_Servant servant, const Id *id,
                         const DAIS_PropertyIDs *property_ids, CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    g_autoptr(GArray) properties = read_properties(session, property_ids, ev);
    g_auto(DaisAlarmCopy) alarm = {0};
    if (!properties || !copy_or_raise(session, id, &alarm, ev))
        return NULL;
    Description *description = DAIS_AlarmsAndEvents_SourceCondition_Description__alloc();
    DAIS_READ(session->model);
    describe(session, &alarm, properties, description);
    return description;
}

static CORBA_Object find_each(PortableServer_Servant servant,
                              const DAIS_AlarmsAndEvents_SourceCondition_Ids *ids,
                              const DAIS_PropertyIDs *property_ids, CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    g_autoptr(GArray) properties = read_properties(session, property_ids, ev);
    g_autoptr(GArray) alarms = g_array_new(false, false, sizeof(DaisAlarmCopy));
    g_array_set_clear_func(alarms, dais_alarm_copy_clear);
    for (CORBA_unsigned_long i = 0; properties && i < ids->_length; i++) {
        DaisAlarmCopy alarm;
        if (!copy_or_raise(session, &ids->_buffer[i], &alarm, ev))
            return CORBA_OBJECT_NIL;
        g_array_append_val(alarms, alarm);
    }
    return properties ? dais_iterator_serve(session, &condition_iterator, g_steal_pointer(&alarms),
                                            properties, dais_pin_new(session->model), ev)
                      : NULL;
}

/* An unknown alarm is described as one with no state at all. */
static size_t describe_outcome(const DaisSession *session, const Id *id, Description *description)
{
    g_auto(DaisAlarmCopy) alarm = {.state = {dais_id_from_wire(id->source),
                                             dais_id_from_wire(id->condition_space),
                                             .quality = DAIS_QUALITY_CONFIG_ERROR}};
    copy_alarm(session, id, &alarm);
    return describe(session, &alarm, NULL, description);
}

static Descriptions *
ack_condition(PortableServer_Servant servant, const CORBA_char *name, const CORBA_char *comment,
              const DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpecs *specs,
              CORBA_Environment *ev)
{
    const DaisSession *session = dais_session_of(servant);
    DaisAlarms *alarms = dais_session_alarms(session);
    if (!dais_check_role(session->role, DAIS_ROLE_WRITE, ev))
        return NULL;
    if (strlen(name) > DAIS_MAX_CLIENT_NAME || strlen(comment) > LONGEST_COMMENT)
        return dais_raise_system(ev, ex_CORBA_IMP_LIMIT,
                                 "an acknowledger's name may have %d bytes, and a comment %d",
                                 DAIS_MAX_CLIENT_NAME, LONGEST_COMMENT);
    DAIS_OWNED Descriptions *outcomes =
        DAIS_SEQUENCE_NEW(DAIS_AlarmsAndEvents_SourceCondition_Descriptions, specs->_length);
    size_t bytes = 0;
    for (CORBA_unsigned_long i = 0; i < specs->_length && !ev->_major; i++) {
        const DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpec *spec = &specs->_buffer[i];
        const Id *id = &spec->source_condition;
        if (is_in_view(session, id))
            dais_alarms_acknowledge(alarms, dais_id_from_wire(id->source),
                                    dais_id_from_wire(id->condition_space), spec->active_time,
                                    spec->cookie.container, *name ? name : session->name, comment);
        dais_reply_fits(&bytes, describe_outcome(session, id, &outcomes->_buffer[i]), ev);
    }
    g_autoptr(GError) error = NULL;
    if (!dais_log_sync(dais_alarms_log(alarms), &error))
        return dais_raise_error(ev, error);
    return ev->_major ? NULL : g_steal_pointer(&outcomes);
}

static POA_DAIS_AlarmsAndEvents_SourceCondition_IHome__epv epv = {
    .find = find, .find_each = find_each, .ack_condition = ack_condition};
static const POA_DAIS_AlarmsAndEvents_SourceCondition_IHome__vepv vepv = {&dais_servant_base_epv,
                                                                          &epv};

const DaisServantClass dais_condition_home_class = {
    .init = POA_DAIS_AlarmsAndEvents_SourceCondition_IHome__init, .vepv = &vepv};
