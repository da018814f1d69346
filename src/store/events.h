/* The event log, and the states of alarms, as the store keeps them. All of these
 * wait on the disk. */
#pragma once

#include "store/store.h"

/* The bits are those of DAIS, and are stored. */
enum { DAIS_EVENT_SIMPLE = 1, DAIS_EVENT_TRACKING = 2, DAIS_EVENT_CONDITION = 4 };
enum { DAIS_ALARM_ENABLED = 1, DAIS_ALARM_ACTIVE = 2, DAIS_ALARM_ACKED = 4 };
enum {
    DAIS_CHANGED_ACTIVE = 0x01,
    DAIS_CHANGED_ACK = 0x02,
    DAIS_CHANGED_ENABLE = 0x04,
    DAIS_CHANGED_QUALITY = 0x08,
    DAIS_CHANGED_SEVERITY = 0x10,
    DAIS_CHANGED_CONDITION = 0x20,
    DAIS_CHANGED_MESSAGE = 0x40,
};

typedef enum {
    DAIS_EVENT_PATHNAME, /* Of the source, in the default view. */
    DAIS_EVENT_MESSAGE,
    DAIS_EVENT_CATEGORY,
    DAIS_EVENT_ACTOR,
    DAIS_EVENT_SPACE,
    DAIS_EVENT_CONDITION_NAME,
    DAIS_EVENT_LOGIC,
    DAIS_N_EVENT_TEXTS
} DaisEventText;

/* Once made, an event never changes, and is shared. */
typedef struct {
    atomic_uint references;
    uint64_t serial;     /* Rises with each event. */
    uint64_t activation; /* The serial of the event that raised this alarm. */
    DaisTime time, active_time;
    DaisId source, category, space;
    DaisId property; /* The item that matters most at the source, and its value then. */
    DaisValue value;
    uint32_t format, severity, condition, changes, state, quality;
    bool ack_required;
    const char *texts[DAIS_N_EVENT_TEXTS];
} DaisEvent;

/* A copy that owns its texts and value. NULL texts become empty. */
DaisEvent *dais_event_new(const DaisEvent *model);
DaisEvent *dais_event_ref(DaisEvent *event);
void dais_event_unref(void *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisEvent, dais_event_unref)

/* An alarm: one condition space at one source. */
typedef struct {
    DaisId source, space;
    uint32_t state, quality;
    uint32_t condition;          /* The active one or, once that has cleared, the last; from 1. */
    uint64_t activation, serial; /* As in its latest event. */
    DaisTime time;               /* Of that event. */
    DaisTime active_time, space_active_time, inactive_time, ack_time;
    DaisValue acknowledger, comment;
} DaisAlarmState;

void dais_alarm_state_clear(void *state);

/* Stores events and states in one transaction, after any relaxed writes that led to
 * them. A state whose serial is 0 is deleted. */
bool dais_store_log(DaisStore *store, const GPtrArray *events, const GArray *states,
                    GError **error);

/* An array of DaisAlarmState; and the highest serial that has been used. */
GArray *dais_store_alarms(DaisStore *store, uint64_t *last_serial, GError **error);

/* Up to `limit` events that come strictly after, or before, this time and serial. */
GPtrArray *dais_store_events(DaisStore *store, DaisTime time, uint64_t serial, bool backwards,
                             unsigned limit, GError **error);

/* Deletes some of the events logged before `cutoff`, or older than the newest `most`.
 * Sets `more` if there may be others. */
bool dais_store_trim_events(DaisStore *store, DaisTime cutoff, uint64_t most, bool *more,
                            GError **error);
