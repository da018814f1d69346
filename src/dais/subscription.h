/* A subscription as a CORBA object. */
#pragma once

#include "dais/events.h"

#define DAIS_MAX_HISTORY_READS 100 /* Waiting in one subscription. */

typedef struct {
    DaisChannel channel;
    DaisSubscription *subscription;

    pthread_mutex_t mutex;
    DaisFilterSpec *filter; /* As the client gave it. */
    DaisSelections *selections;
    GQueue reads; /* Of the history, oldest first. */
    uint32_t last_cancel_id;
} DaisSubscriber;

static inline DaisSubscriber *dais_subscriber_of(PortableServer_Servant servant)
{
    return dais_servant_enter(servant)->data;
}

/* Raises BAD_INV_ORDER if there is no callback to answer `operation` through. */
bool dais_subscriber_check_connected(DaisSubscriber *self, const char *operation,
                                     CORBA_Environment *ev);
DAIS_AlarmsAndEvents_IO_Events *dais_subscriber_events(DaisSubscriber *self,
                                                       const GPtrArray *events);

/* event_history.c */
uint32_t dais_history_read(PortableServer_Servant servant, DAIS_DateTime start, uint32_t count,
                           DAIS_AlarmsAndEvents_Subscription_ReadDirection direction,
                           uint32_t transaction, CORBA_Environment *ev);
void dais_history_cancel(PortableServer_Servant servant, uint32_t cancel_id, CORBA_Environment *ev);
/* Takes one step with the oldest read. False if there is none. */
bool dais_history_serve(DaisSubscriber *self, CORBA_Environment *ev);
void dais_history_free(void *read);
