/* The state machine of one alarm. Each function returns what has changed, as
 * DAIS_CHANGED_ bits; any change at all is one event. */
#pragma once

#include "alarms/spaces.h"
#include "store/events.h"

#define DAIS_ALARM_NORMAL (DAIS_ALARM_ENABLED | DAIS_ALARM_ACKED)

/* The number of the active condition, or 0. */
static inline uint32_t dais_alarm_active(const DaisAlarmState *alarm)
{
    return alarm->state & DAIS_ALARM_ACTIVE ? alarm->condition : 0;
}

/* An alarm is listed until it is both inactive and acknowledged. */
static inline bool dais_alarm_is_listed(const DaisAlarmState *alarm)
{
    return (alarm->state & DAIS_ALARM_ACTIVE) || !(alarm->state & DAIS_ALARM_ACKED);
}

/* The logic has been evaluated: `condition` is to be active, or none if 0. While
 * the quality is bad, the state holds. `serial` is that of the event to come. */
uint32_t dais_alarm_observe(DaisAlarmState *alarm, const DaisSpace *space, uint32_t condition,
                            uint32_t quality, DaisTime time, uint64_t serial);

/* Whether it is unacknowledged, and the time and the activation are the current ones. */
static inline bool dais_alarm_awaits(const DaisAlarmState *alarm, DaisTime active_time,
                                     uint64_t activation)
{
    return !(alarm->state & DAIS_ALARM_ACKED) && active_time == alarm->active_time &&
           activation == alarm->activation;
}

/* Changes nothing unless it awaits that. */
uint32_t dais_alarm_acknowledge(DaisAlarmState *alarm, DaisTime active_time, uint64_t activation,
                                const char *name, const char *comment, DaisTime now);

/* A disabled alarm is inactive and acknowledged, and stays so. */
uint32_t dais_alarm_enable(DaisAlarmState *alarm, bool enabled, DaisTime now);

/* Takes on the state that an upstream server's event tells of, with `condition` as its number
 * here. */
uint32_t dais_alarm_adopt(DaisAlarmState *alarm, const DaisEvent *told, uint32_t condition,
                          uint64_t serial);
