/* Making the events of alarms, of writes, and of the server itself. */
#include "alarms/internal.h"

#include <string.h>

#define TRACKING_SEVERITY 100
#define LONGEST_SHOWN 200 /* Characters of a written value, in a message. */

static DaisEvent event_at(DaisAlarms *alarms, DaisNode source, DaisItem item)
{
    const DaisModel *model = alarms->model;
    const bool readable = dais_item_access(model, item) & DAIS_ACCESS_READ;
    return (DaisEvent){
        .source = dais_node_id(model, source),
        .property = readable ? dais_node_id(model, dais_item_property(model, item)) : DAIS_NULL_ID,
        .value = dais_item_sample(model, readable ? item : 0).value,
        .texts[DAIS_EVENT_PATHNAME] = dais_view_pathname(&alarms->view, source, true, alarms->path),
    };
}

DaisEvent *dais_alarm_event(DaisAlarms *alarms, const DaisAlarm *alarm, uint32_t changes,
                            const char *actor)
{
    const DaisAlarmState *state = &alarm->state;
    const DaisSpace *space = alarm->space;
    const DaisCondition *condition =
        state->condition ? &space->conditions[state->condition - 1] : NULL;
    DaisEvent event = event_at(alarms, alarm->source,
                               dais_node_item_named(alarms->model, alarm->source, "value", 5));
    event.serial = state->serial;
    event.activation = state->activation;
    event.time = state->time;
    event.active_time = state->active_time;
    event.category = space->category;
    event.space = space->id;
    event.format = DAIS_EVENT_CONDITION;
    event.severity =
        space->conditions[(state->condition ? state->condition : space->count) - 1].severity;
    event.condition = dais_alarm_active(state);
    event.changes = changes;
    event.state = state->state;
    event.quality = state->quality;
    event.ack_required = space->ack_required;
    event.texts[DAIS_EVENT_MESSAGE] = condition ? condition->message : space->name;
    event.texts[DAIS_EVENT_CATEGORY] = space->category_name;
    event.texts[DAIS_EVENT_ACTOR] = actor;
    event.texts[DAIS_EVENT_SPACE] = space->name;
    event.texts[DAIS_EVENT_CONDITION_NAME] = condition ? condition->name : NULL;
    event.texts[DAIS_EVENT_LOGIC] = condition ? condition->logic : NULL;
    if (alarm->told) {
        event.severity = alarm->told->severity;
        event.ack_required = alarm->told->ack_required;
        event.texts[DAIS_EVENT_MESSAGE] = alarm->told->texts[DAIS_EVENT_MESSAGE];
    }
    /* The value itself comes by another way, and may be behind. */
    if (alarm->told && alarm->told->time == state->time && changes && alarm->told->value.type)
        event.value = alarm->told->value;
    return dais_event_new(&event);
}

void dais_alarm_publish(DaisAlarms *alarms, DaisAlarm *alarm, uint32_t changes, DaisTime time,
                        const char *actor)
{
    if (!changes)
        return;
    alarm->state.serial = dais_log_next_serial(alarms->log);
    alarm->state.time = time;
    dais_log_add(alarms->log, dais_alarm_event(alarms, alarm, changes, actor), &alarm->state);
    alarms->urgent = true;
}

static void track(DaisAlarms *alarms, DaisEvent event, const char *message, const char *writer)
{
    event.time = dais_time_now();
    event.format = DAIS_EVENT_TRACKING;
    event.category = alarms->write_category;
    event.severity = TRACKING_SEVERITY;
    event.texts[DAIS_EVENT_MESSAGE] = message;
    event.texts[DAIS_EVENT_CATEGORY] = DAIS_WRITE_CATEGORY;
    event.texts[DAIS_EVENT_ACTOR] = writer;
    dais_log_add(alarms->log, dais_event_new(&event), NULL);
}

static void track_one(DaisAlarms *alarms, const DaisWrite *write, const char *writer)
{
    const DaisModel *model = alarms->model;
    g_autoptr(GString) message = g_string_new(dais_item_label(model, write->item));
    /* What may not be read may not be read in the log either. The value beside a bad quality is
     * only a filler. */
    if (!dais_quality_is_usable(write->sample.quality)) {
        g_string_append_printf(message, " marked %s", dais_quality_text(write->sample.quality));
    } else if (dais_item_access(model, write->item) & DAIS_ACCESS_READ) {
        const size_t start = g_string_append(message, " set to ")->len;
        dais_value_format(write->sample.value, message);
        if (g_utf8_strlen(message->str + start, -1) > LONGEST_SHOWN)
            g_string_append(
                g_string_truncate(
                    message, (gsize)(g_utf8_offset_to_pointer(message->str + start, LONGEST_SHOWN) -
                                     message->str)),
                "...");
    } else {
        g_string_append(message, " written");
    }
    DaisEvent event = event_at(alarms, dais_item_node(model, write->item), write->item);
    if (event.value.type)
        event.value = write->sample.value; /* A mirror may not have it yet. */
    track(alarms, event, message->str, writer);
}

void dais_alarms_track(DaisAlarms *alarms, const DaisWrite *writes, size_t count,
                       const char *writer)
{
    size_t accepted = 0;
    for (size_t i = 0; i < count; i++)
        accepted += !writes[i].fault;
    if (accepted > DAIS_MAX_TRACKED) {
        g_autofree char *message = g_strdup_printf("%zu items written", accepted);
        track(alarms, event_at(alarms, alarms->model->plant, 0), message, writer);
        return;
    }
    for (size_t i = 0; i < count; i++)
        if (!writes[i].fault)
            track_one(alarms, &writes[i], writer);
}

void dais_alarms_log_at(DaisAlarms *alarms, DaisNode source, const DaisEvent *like)
{
    const bool tracking = like->format == DAIS_EVENT_TRACKING;
    DaisEvent event = event_at(alarms, source, 0);
    event.time = like->time;
    event.format = tracking ? DAIS_EVENT_TRACKING : DAIS_EVENT_SIMPLE;
    event.category = tracking ? alarms->write_category : alarms->system_category;
    event.severity = like->severity;
    event.texts[DAIS_EVENT_MESSAGE] = like->texts[DAIS_EVENT_MESSAGE];
    event.texts[DAIS_EVENT_CATEGORY] = tracking ? DAIS_WRITE_CATEGORY : DAIS_SYSTEM_CATEGORY;
    event.texts[DAIS_EVENT_ACTOR] = like->texts[DAIS_EVENT_ACTOR];
    dais_log_add(alarms->log, dais_event_new(&event), NULL);
}

void dais_alarms_report(DaisAlarms *alarms, DaisId source, uint32_t severity, const char *message)
{
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    const DaisNode node = dais_model_find(alarms->model, source);
    dais_alarms_log_at(alarms, node ? node : alarms->model->root,
                       &(DaisEvent){.time = dais_time_now(),
                                    .severity = severity,
                                    .texts[DAIS_EVENT_MESSAGE] = message});
    dais_log_kick(alarms->log, true);
}
