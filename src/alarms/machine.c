#include "alarms/machine.h"

#include <string.h>

static uint32_t changes_between(uint32_t before, uint32_t after)
{
    const uint32_t flipped = before ^ after;
    return (flipped & DAIS_ALARM_ACTIVE ? DAIS_CHANGED_ACTIVE : 0U) |
           (flipped & DAIS_ALARM_ACKED ? DAIS_CHANGED_ACK : 0U) |
           (flipped & DAIS_ALARM_ENABLED ? DAIS_CHANGED_ENABLE : 0U);
}

static uint32_t move_to(DaisAlarmState *alarm, const DaisSpace *space, uint32_t condition,
                        DaisTime time, uint64_t serial)
{
    const uint32_t before = alarm->state, from = dais_alarm_active(alarm);
    if (condition == from)
        return 0;
    if (!condition) {
        alarm->state &= ~(uint32_t)DAIS_ALARM_ACTIVE;
        alarm->inactive_time = time;
        return DAIS_CHANGED_ACTIVE;
    }
    const DaisCondition *next = &space->conditions[condition - 1],
                        *last = from ? &space->conditions[from - 1] : NULL;
    if (space->ack_required && (!last || next->severity > last->severity))
        alarm->state &= ~(uint32_t)DAIS_ALARM_ACKED;
    alarm->state |= DAIS_ALARM_ACTIVE;
    alarm->condition = condition;
    alarm->activation = serial;
    alarm->active_time = time;
    if (!last) {
        alarm->space_active_time = time;
        return changes_between(before, alarm->state);
    }
    return changes_between(before, alarm->state) | DAIS_CHANGED_CONDITION |
           (next->severity != last->severity ? DAIS_CHANGED_SEVERITY : 0U) |
           (strcmp(next->message, last->message) != 0 ? DAIS_CHANGED_MESSAGE : 0U);
}

static uint32_t take_quality(DaisAlarmState *alarm, uint32_t quality)
{
    /* The first value of all is no news, however good. */
    const bool first = alarm->quality == DAIS_QUALITY_NO_DATA && !alarm->serial;
    const bool other = !first && ((alarm->quality ^ quality) & DAIS_QUALITY_STATUS_MASK) != 0;
    alarm->quality = quality;
    return other ? DAIS_CHANGED_QUALITY : 0U;
}

uint32_t dais_alarm_observe(DaisAlarmState *alarm, const DaisSpace *space, uint32_t condition,
                            uint32_t quality, DaisTime time, uint64_t serial)
{
    const uint32_t changes = take_quality(alarm, quality);
    if (!(alarm->state & DAIS_ALARM_ENABLED))
        return 0;
    return changes |
           (dais_quality_is_usable(quality) ? move_to(alarm, space, condition, time, serial) : 0U);
}

uint32_t dais_alarm_acknowledge(DaisAlarmState *alarm, DaisTime active_time, uint64_t activation,
                                const char *name, const char *comment, DaisTime now)
{
    if (!dais_alarm_awaits(alarm, active_time, activation))
        return 0;
    dais_alarm_state_clear(alarm);
    alarm->acknowledger = dais_value_string(name);
    alarm->comment = dais_value_string(comment);
    alarm->ack_time = now;
    alarm->state |= DAIS_ALARM_ACKED;
    return DAIS_CHANGED_ACK;
}

uint32_t dais_alarm_enable(DaisAlarmState *alarm, bool enabled, DaisTime now)
{
    const uint32_t before = alarm->state;
    if (enabled == ((before & DAIS_ALARM_ENABLED) != 0))
        return 0;
    if (before & DAIS_ALARM_ACTIVE)
        alarm->inactive_time = now;
    alarm->state = enabled ? DAIS_ALARM_NORMAL : DAIS_ALARM_ACKED;
    return changes_between(before, alarm->state);
}

uint32_t dais_alarm_adopt(DaisAlarmState *alarm, const DaisEvent *told, uint32_t condition,
                          uint64_t serial)
{
    const uint32_t before = alarm->state, from = dais_alarm_active(alarm);
    alarm->state = told->state & (DAIS_ALARM_NORMAL | DAIS_ALARM_ACTIVE);
    alarm->condition = condition;
    const uint32_t to = dais_alarm_active(alarm);
    uint32_t changes = changes_between(before, alarm->state) | take_quality(alarm, told->quality) |
                       (told->changes & (DAIS_CHANGED_SEVERITY | DAIS_CHANGED_MESSAGE));
    /* While the link was down, it may have cleared and been raised again. */
    if ((to && to != from) ||
        (dais_alarm_is_listed(alarm) && told->active_time != alarm->active_time)) {
        changes |= from && to && to != from ? DAIS_CHANGED_CONDITION : DAIS_CHANGED_ACTIVE;
        alarm->activation = serial;
        alarm->active_time = told->active_time;
    }
    if (to && !from)
        alarm->space_active_time = told->active_time;
    if (from && !to)
        alarm->inactive_time = told->time;
    if (changes & DAIS_CHANGED_ACK && alarm->state & DAIS_ALARM_ACKED &&
        *told->texts[DAIS_EVENT_ACTOR]) {
        dais_alarm_state_clear(alarm);
        alarm->acknowledger = dais_value_string(told->texts[DAIS_EVENT_ACTOR]);
        alarm->ack_time = told->time;
    }
    return changes;
}
