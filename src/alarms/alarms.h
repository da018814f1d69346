/* The alarm engine. It keeps an alarm for each condition space at each of its
 * sources, evaluates it whenever something that it read has changed, and logs the
 * events. Call these with no lock of the model's, except where they say so. */
#pragma once

#include "alarms/log.h"
#include "alarms/machine.h"
#include "model/upstream.h"

/* A write of more items than this is tracked by one event, not by one each. */
#define DAIS_MAX_TRACKED 100

typedef struct DaisAlarms DaisAlarms;

/* Takes up the stored states, and evaluates every alarm. */
DaisAlarms *dais_alarms_new(DaisModel *model, DaisStore *store, DaisRetention retention,
                            GError **error);
void dais_alarms_free(DaisAlarms *alarms);

DaisLog *dais_alarms_log(const DaisAlarms *alarms);

/* Logs a simple event of the System category. */
void dais_alarms_report(DaisAlarms *alarms, DaisId source, uint32_t severity, const char *message);

/* An array of DaisSpace: all of them, or those at one source. May be called under a lock. */
GPtrArray *dais_alarms_spaces(DaisAlarms *alarms, DaisNode source);

/* A set of the nodes in a view that have alarms; or of those that have such nodes
 * below them. Needs DAIS_WALK. */
GHashTable *dais_alarms_sources(DaisAlarms *alarms, const DaisView *view, bool areas);

/* An alarm at one moment. */
typedef struct {
    DaisAlarmState state;
    DaisSpace *space;
    DaisEvent *event; /* The same state, as a refresh would send it. */
} DaisAlarmCopy;

void dais_alarm_copy_clear(void *data);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisAlarmCopy, dais_alarm_copy_clear)

bool dais_alarms_find(DaisAlarms *alarms, DaisId source, DaisId space, DaisAlarmCopy *copy);

/* An event for each listed alarm, the oldest first. */
GPtrArray *dais_alarms_listed(DaisAlarms *alarms);

/* These take effect at once; for a mirror's alarms, they wait for its server to agree.
 * Follow them with dais_log_sync before replying. */
void dais_alarms_acknowledge(DaisAlarms *alarms, DaisId source, DaisId space, DaisTime active_time,
                             uint64_t activation, const char *name, const char *comment);
/* At one node; or with `below`, at all the nodes below it in the view. */
bool dais_alarms_enable(DaisAlarms *alarms, const DaisView *view, DaisId node, bool below,
                        bool enabled, const char *actor, GError **error);

/* Relayed alarms: an upstream server evaluates them, and they follow its events. */

/* `events` has DaisEvent, whose source and space are ours, and whose activation and serial are
 * the two halves of the upstream's id. Returns how many alarms had a space or condition unknown. */
unsigned dais_alarms_relay(DaisAlarms *alarms, const GPtrArray *events);
/* Call the first before asking a server for all its listed alarms, and the second once it has
 * told them: those that it did not are then normal. If `lost`, they turn LAST_KNOWN meanwhile. */
void dais_alarms_doubt(DaisAlarms *alarms, const DaisUpstream *upstream, bool lost);
void dais_alarms_reconcile(DaisAlarms *alarms, const DaisUpstream *upstream);
