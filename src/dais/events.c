/* Events as they travel, with the properties that a client has asked for. */
#include "dais/events.h"

#include "model/builtin.h"

#include <string.h>

static const char *status_text(uint32_t state)
{
    if (!(state & DAIS_ALARM_ENABLED))
        return "disabled";
    if (state & DAIS_ALARM_ACTIVE)
        return state & DAIS_ALARM_ACKED ? "active, acknowledged" : "active, unacknowledged";
    return state & DAIS_ALARM_ACKED ? "inactive, acknowledged" : "inactive, unacknowledged";
}

static const char *condition_text(const DaisEvent *event, DaisStandard property)
{
    switch (event->format == DAIS_EVENT_CONDITION ? property : DAIS_N_STANDARD) {
    case DAIS_STANDARD_CONDITION_STATUS:
        return status_text(event->state);
    case DAIS_STANDARD_QUICK_HELP:
        return event->texts[DAIS_EVENT_MESSAGE];
    case DAIS_STANDARD_CONDITION_LOGIC:
        return event->texts[DAIS_EVENT_LOGIC];
    case DAIS_STANDARD_LIMIT_EXCEEDED:
        return event->texts[DAIS_EVENT_CONDITION_NAME];
    default:
        return NULL;
    }
}

/* The event's own item is as it was then; any other is as it is now. */
static DaisValue property_value(const DaisView *view, const DaisEvent *event, DaisId property)
{
    const DaisModel *model = view->model;
    const DaisStandard standard = dais_standard_of(property);
    const char *text = condition_text(event, standard);
    if (text)
        return dais_value_string(text);
    if (standard == DAIS_STANDARD_SOURCE_VALUE || dais_id_equal(property, event->property))
        return dais_value_copy(event->value);
    const DaisNode source = dais_view_find(view, event->source);
    if (source && source != model->root && standard == DAIS_STANDARD_PRIMARY_AREA) {
        g_autoptr(GString) path = g_string_new(NULL);
        return dais_value_string(
            dais_view_pathname(view, dais_view_parent(view, source), true, path));
    }
    const DaisItem item = dais_model_find_item(model, event->source, property);
    const DaisSample sample = dais_item_sample(model, item);
    return item && dais_item_access(model, item) & DAIS_ACCESS_READ &&
                   dais_quality_is_usable(sample.quality)
               ? dais_value_copy(sample.value)
               : dais_value_zero(DAIS_TYPE_NONE);
}

size_t dais_event_properties(const DaisView *view, const DaisEvent *event,
                             const DAIS_ResourceID *properties, size_t count,
                             DAIS_PropertyValues *values)
{
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        g_auto(DaisValue) value = property_value(view, event, dais_id_from_wire(properties[i]));
        if (!value.type)
            continue;
        DAFDescriptions_PropertyValue *out =
            DAIS_SEQUENCE_ADD(DAFDescriptions_PropertyValueSequence, values);
        out->property = properties[i];
        bytes += 16 + dais_value_to_wire(value, &out->value);
    }
    return bytes;
}

/* A category's own selection, or else its main category's. */
static const DAIS_PropertyIDs *selection_for(const DaisModel *model,
                                             const DaisSelections *selections, DaisId category)
{
    const DAIS_PropertyIDs *found = NULL;
    const DaisId above =
        selections->_length
            ? dais_node_id(model, dais_node_parent(model, dais_model_find(model, category)))
            : DAIS_NULL_ID;
    for (CORBA_unsigned_long i = 0; i < selections->_length; i++) {
        const DaisId selected = dais_id_from_wire(selections->_buffer[i].category);
        if (dais_id_equal(selected, category))
            return &selections->_buffer[i].properties;
        if (dais_id_equal(selected, above))
            found = &selections->_buffer[i].properties;
    }
    return found;
}

static const char *pathname_in(const DaisView *view, const DaisEvent *event, GString *path)
{
    const DaisNode source = dais_view_is_default(view) ? 0 : dais_view_find(view, event->source);
    return source ? dais_view_pathname(view, source, true, path)
                  : event->texts[DAIS_EVENT_PATHNAME];
}

static void event_to_wire(const DaisEvent *event, const char *pathname,
                          DAIS_AlarmsAndEvents_IO_Event *wire)
{
    wire->simple_event = (DAIS_AlarmsAndEvents_IO_SimpleEvent){
        .source = dais_id_to_wire(event->source),
        .source_pathname = CORBA_string_dup(pathname),
        .time_stamp = event->time,
        .message = CORBA_string_dup(event->texts[DAIS_EVENT_MESSAGE]),
        .event_format = (DAIS_AlarmsAndEvents_EventFormat)event->format,
        .category = dais_id_to_wire(event->category),
        .category_name = CORBA_string_dup(event->texts[DAIS_EVENT_CATEGORY]),
        .severity = event->severity,
    };
    wire->tracking_event.actor_name = CORBA_string_dup(event->texts[DAIS_EVENT_ACTOR]);
    wire->condition_event = (DAIS_AlarmsAndEvents_IO_ConditionEvent){
        .condition_space_name = CORBA_string_dup(event->texts[DAIS_EVENT_SPACE]),
        .condition_space = dais_id_to_wire(event->space),
        .condition_name = CORBA_string_dup(event->texts[DAIS_EVENT_CONDITION_NAME]),
        .condition_number = event->condition,
        .ack_required = event->ack_required,
        .active_time = event->active_time,
        .event_id = {event->activation, event->serial},
        .change_specification = event->changes,
        .source_condition_op_state = event->state,
        .dais_quality = {event->quality, 0},
    };
}

DAIS_AlarmsAndEvents_IO_Events *dais_events_to_wire(const DaisView *view, const GPtrArray *events,
                                                    const DaisSelections *selections)
{
    DAIS_AlarmsAndEvents_IO_Events *wire =
        DAIS_SEQUENCE_NEW(DAIS_AlarmsAndEvents_IO_Events, events->len);
    g_autoptr(GString) path = g_string_new(NULL);
    DAIS_READ(view->model);
    for (guint i = 0; i < events->len; i++) {
        const DaisEvent *event = events->pdata[i];
        event_to_wire(event, pathname_in(view, event, path), &wire->_buffer[i]);
        const DAIS_PropertyIDs *wanted = selection_for(view->model, selections, event->category);
        if (wanted)
            dais_event_properties(view, event, wanted->_buffer, wanted->_length,
                                  &wire->_buffer[i].simple_event.property_values);
    }
    return wire;
}

DAIS_PropertyIDs *dais_category_properties(const DaisModel *model, DaisNode category)
{
    const DaisId of_conditions = dais_category_id(DAIS_EVENT_CONDITION, NULL);
    const bool has_conditions =
        dais_id_equal(dais_node_id(model, category), of_conditions) ||
        dais_id_equal(dais_node_id(model, dais_node_parent(model, category)), of_conditions);
    DAIS_PropertyIDs *ids = DAIS_PropertyIDs__alloc();
    for (DaisStandard property = DAIS_STANDARD_CONDITION_STATUS; property <= DAIS_STANDARD_LOLO;
         property++)
        if (has_conditions || property == DAIS_STANDARD_PRIMARY_AREA)
            *DAIS_SEQUENCE_ADD(DAIS_PropertyIDs, ids) = dais_id_to_wire(dais_standard(property).id);
    *DAIS_SEQUENCE_ADD(DAIS_PropertyIDs, ids) =
        dais_id_to_wire(dais_standard(DAIS_STANDARD_SOURCE_VALUE).id);
    return ids;
}
