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

uint32_t dais_alarm_observe(DaisAlarmState *alarm, const DaisSpace *space, uint32_t condition,
                            uint32_t quality, DaisTime time, uint64_t serial)
{
    /* The first value of all is no news, however good. */
    const bool first = alarm->quality == DAIS_QUALITY_NO_DATA && !alarm->serial;
    const bool other_quality =
        !first && ((alarm->quality ^ quality) & DAIS_QUALITY_STATUS_MASK) != 0;
    alarm->quality = quality;
    if (!(alarm->state & DAIS_ALARM_ENABLED))
        return 0;
    return (other_quality ? DAIS_CHANGED_QUALITY : 0U) |
           (dais_quality_is_usable(quality) ? move_to(alarm, space, condition, time, serial) : 0U);
}

uint32_t dais_alarm_acknowledge(DaisAlarmState *alarm, DaisTime active_time, uint64_t activation,
                                const char *name, const char *comment, DaisTime now)
{
    if ((alarm->state & DAIS_ALARM_ACKED) || active_time != alarm->active_time ||
        activation != alarm->activation)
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
