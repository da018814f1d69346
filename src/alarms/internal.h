/* Shared by the files of the alarm engine. All of it needs the engine's mutex, and
 * before that DAIS_EDIT, under which alarms and the model are of one moment. */
#pragma once

#include "alarms/alarms.h"

typedef struct DaisAlarm DaisAlarm;

/* That an alarm read one node or item; in the list of all that did. */
typedef struct DaisInput {
    struct DaisInput *next, *previous;
    DaisAlarm *alarm;
    uint32_t key; /* The number, doubled; plus one for a node. */
} DaisInput;

struct DaisAlarm {
    DaisAlarmState state;
    DaisSpace *space;
    DaisNode source;    /* 0 once it is retired, and waits in the stale list to be freed. */
    DaisAlarm *sibling; /* The next at the same source. */
    DaisInput *inputs;
    uint32_t n_inputs;
    bool stale;     /* It is in the list of those to evaluate. */
    DaisTime cause; /* The time of the write that made it stale, or 0. */
    uint64_t seen;  /* The last survey that found its source to be one. */

    DaisTicks abnormal_since; /* While an on-delay runs; else 0. */
    DaisTicks due;
    GSequenceIter *timer;

    DaisEvent *told; /* For a relayed one: the upstream's latest event, or NULL. */
    bool doubted;    /* The upstream has not spoken of it since it was asked. */
};

struct DaisAlarms {
    DaisModel *model;
    DaisView view;
    DaisLog *log;
    DaisListener listener;
    DaisWorker *timekeeper;
    DaisId write_category, system_category;

    pthread_mutex_t mutex;
    GPtrArray *spaces;
    GHashTable *by_source; /* The first alarm, by node number. */
    GHashTable *readers;   /* The first DaisInput, by key. */
    GPtrArray *stale;
    GSequence *timers;
    DaisEvaluator *evaluator;
    GArray *read_nodes, *read_items;
    GString *path;
    uint64_t survey;
    bool complained; /* Of an expression that takes too much work. */
    bool urgent;     /* A condition event has been logged since the last kick. */
};

static inline DaisAlarm *dais_alarms_at(const DaisAlarms *alarms, DaisNode source)
{
    return g_hash_table_lookup(alarms->by_source, GUINT_TO_POINTER(source));
}

DaisAlarm *dais_alarms_lookup(const DaisAlarms *alarms, DaisNode source, DaisId space);

/* Every alarm, in no order. */
GPtrArray *dais_alarms_all(const DaisAlarms *alarms);

/* relay.c. This one waits on the network, and needs no lock. */
void dais_alarms_acknowledge_upstream(DaisAlarms *alarms, const DaisUpstream *upstream,
                                      const DaisAcknowledgement *acknowledgement,
                                      uint64_t activation);

/* watch.c */
void dais_alarm_spoil(DaisAlarms *alarms, DaisAlarm *alarm, DaisTime cause);
void dais_alarms_spoil_readers(DaisAlarms *alarms, uint32_t number, bool is_node, DaisTime cause);
/* Evaluates all that is stale, and kicks the log. */
void dais_alarms_settle(DaisAlarms *alarms);
/* Stops watching an alarm's inputs, and its timer. */
void dais_alarm_unwatch(DaisAlarms *alarms, DaisAlarm *alarm);
/* The timekeeper's chore; it takes the locks itself. */
DaisTicks dais_alarms_keep_time(void *data, DaisTicks now);

/* events.c */
/* Logs a simple or a tracking event, which has all but its source and category. */
void dais_alarms_log_at(DaisAlarms *alarms, DaisNode source, const DaisEvent *like);
DaisEvent *dais_alarm_event(DaisAlarms *alarms, const DaisAlarm *alarm, uint32_t changes,
                            const char *actor);
/* Logs an event and the new state, unless nothing has changed. */
void dais_alarm_publish(DaisAlarms *alarms, DaisAlarm *alarm, uint32_t changes, DaisTime time,
                        const char *actor);
void dais_alarms_track(DaisAlarms *alarms, const DaisWrite *writes, size_t count,
                       const char *writer);

/* survey.c: makes the alarms those that the spaces and the model call for. */
void dais_alarms_survey_all(DaisAlarms *alarms);
void dais_alarms_survey_plan(DaisAlarms *alarms, const DaisPlan *plan);
void dais_alarm_free(DaisAlarms *alarms, DaisAlarm *alarm);
/* The alarm of a relayed space at a source, made if it is new. NULL if there is no such space. */
DaisAlarm *dais_alarms_relayed(DaisAlarms *alarms, DaisNode source, DaisId space_id);
