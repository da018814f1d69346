/* Alarms that an upstream server evaluates. Each is made when that first tells of it. */
#include "alarms/internal.h"

#include <string.h>

/* By name, since a server may number its conditions as it likes; 0 if there is none. */
static uint32_t condition_named(const DaisSpace *space, const char *name)
{
    uint32_t number = space->count;
    while (number && strcmp(space->conditions[number - 1].name, name) != 0)
        number--;
    return number;
}

static bool relay(DaisAlarms *alarms, DaisNode source, DaisEvent *told)
{
    DaisAlarm *alarm = dais_alarms_relayed(alarms, source, told->space);
    if (!alarm)
        return false;
    const uint32_t named = condition_named(alarm->space, told->texts[DAIS_EVENT_CONDITION_NAME]);
    const uint32_t changes =
        dais_alarm_adopt(&alarm->state, told, named ? named : MAX(alarm->state.condition, 1),
                         dais_log_next_serial(alarms->log));
    g_clear_pointer(&alarm->told, dais_event_unref);
    alarm->told = dais_event_ref(told);
    alarm->doubted = false;
    const bool only_back = changes == DAIS_CHANGED_QUALITY && !told->changes;
    dais_alarm_publish(alarms, alarm, changes, only_back ? dais_time_now() : told->time,
                       told->texts[DAIS_EVENT_ACTOR]);
    return named || !(told->state & DAIS_ALARM_ACTIVE);
}

static unsigned relay_all(DaisAlarms *alarms, const GPtrArray *events)
{
    DAIS_LOCK(&alarms->mutex);
    unsigned unknown = 0;
    for (guint i = 0; i < events->len; i++) {
        DaisEvent *told = events->pdata[i];
        const DaisNode source = dais_model_find(alarms->model, told->source);
        if (!dais_node_upstream(alarms->model, source))
            continue;
        if (told->format == DAIS_EVENT_CONDITION)
            unknown += !relay(alarms, source, told);
        else
            dais_alarms_log_at(alarms, source, told);
    }
    dais_alarms_settle(alarms);
    return unknown;
}

unsigned dais_alarms_relay(DaisAlarms *alarms, const GPtrArray *events)
{
    DAIS_EDIT(alarms->model);
    const unsigned unknown = relay_all(alarms, events);
    dais_log_throttle(alarms->log);
    return unknown;
}

static GPtrArray *listed_from(const DaisAlarms *alarms, const DaisUpstream *upstream)
{
    GPtrArray *found = dais_alarms_all(alarms);
    for (guint i = found->len; i-- > 0;) {
        const DaisAlarm *alarm = found->pdata[i];
        if (!alarm->space->is_relayed || !dais_alarm_is_listed(&alarm->state) ||
            dais_node_upstream(alarms->model, alarm->source) != upstream)
            g_ptr_array_remove_index_fast(found, i);
    }
    return found;
}

/* For a change of which the upstream has said nothing. */
static void presume(DaisAlarms *alarms, DaisAlarm *alarm, uint32_t state, uint32_t status)
{
    const DaisEvent event = {.time = dais_time_now(),
                             .active_time = alarm->state.active_time,
                             .state = state,
                             .quality = dais_quality_with_status(alarm->state.quality, status),
                             .texts[DAIS_EVENT_ACTOR] = ""};
    dais_alarm_publish(alarms, alarm,
                       dais_alarm_adopt(&alarm->state, &event, alarm->state.condition,
                                        dais_log_next_serial(alarms->log)),
                       event.time, NULL);
}

void dais_alarms_doubt(DaisAlarms *alarms, const DaisUpstream *upstream, bool lost)
{
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    g_autoptr(GPtrArray) listed = listed_from(alarms, upstream);
    for (guint i = 0; i < listed->len; i++) {
        DaisAlarm *alarm = listed->pdata[i];
        alarm->doubted = true;
        if (lost)
            presume(alarms, alarm, alarm->state.state, DAIS_QUALITY_LAST_KNOWN);
    }
    dais_alarms_settle(alarms);
}

void dais_alarms_reconcile(DaisAlarms *alarms, const DaisUpstream *upstream)
{
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    g_autoptr(GPtrArray) listed = listed_from(alarms, upstream);
    for (guint i = 0; i < listed->len; i++)
        if (((const DaisAlarm *)listed->pdata[i])->doubted)
            presume(alarms, listed->pdata[i], DAIS_ALARM_NORMAL, DAIS_QUALITY_GOOD);
    dais_alarms_settle(alarms);
}

void dais_alarms_acknowledge_upstream(DaisAlarms *alarms, const DaisUpstream *upstream,
                                      const DaisAcknowledgement *ack, uint64_t activation)
{
    if (!upstream->acknowledge(upstream->data, ack))
        return;
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    DaisAlarm *alarm =
        dais_alarms_lookup(alarms, dais_model_find(alarms->model, ack->source), ack->space);
    if (!alarm || alarm->state.activation != activation)
        return;
    const DaisTime now = dais_time_now();
    const uint32_t changes = dais_alarm_acknowledge(&alarm->state, ack->active_time, activation,
                                                    ack->name, ack->comment, now);
    dais_alarm_publish(alarms, alarm, changes, now, ack->name);
    /* The upstream's event may have come first, and an event has no comment. */
    if (!changes && strcmp(dais_value_text(alarm->state.acknowledger), ack->name) == 0) {
        dais_value_clear(&alarm->state.comment);
        alarm->state.comment = dais_value_string(ack->comment);
        dais_log_add(alarms->log, NULL, &alarm->state);
    }
}
