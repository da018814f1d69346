/* A subscription to events: its queue, and when what is in it is due.
 *
 * Events wait unfiltered until the subscriber's own thread comes for them, so that
 * one client's filter costs no other. Any thread may call these, with no lock held;
 * but only one may call dais_subscription_next. */
#pragma once

#include "alarms/alarms.h"
#include "alarms/filter.h"

typedef struct DaisSubscription DaisSubscription;

/* Times are in ms. */
typedef struct {
    bool active;
    uint32_t buffer_time; /* The longest that an event waits for others. */
    uint32_t max_size;    /* Events in one delivery; 0 is no limit. */
    uint32_t keep_alive_time;
} DaisSubscriptionState;

/* Past `queue_limit` waiting events the oldest go, and the subscriber is told by an
 * event. `wake` is called, from any thread, when something may have come due. */
DaisSubscription *dais_subscription_new(DaisAlarms *alarms, const DaisView *view,
                                        size_t queue_limit, void (*wake)(void *data), void *data);
void dais_subscription_free(DaisSubscription *subscription);

DaisSubscriptionState dais_subscription_state(DaisSubscription *subscription);
void dais_subscription_set_state(DaisSubscription *subscription,
                                 const DaisSubscriptionState *state);
/* Events are collected only while it is both connected and active. */
void dais_subscription_set_connected(DaisSubscription *subscription, bool connected, DaisTicks now);

/* These two fail while a refresh is under way. The filter is taken over either way. */
bool dais_subscription_set_filter(DaisSubscription *subscription, DaisEventFilter *filter);
bool dais_subscription_refresh(DaisSubscription *subscription);
/* The refresh then ends with its next, empty, delivery. */
void dais_subscription_cancel_refresh(DaisSubscription *subscription);

/* Takes out of `events` those that its filter does not pass. */
void dais_subscription_sift(DaisSubscription *subscription, GPtrArray *events);

typedef struct {
    GPtrArray *events; /* Empty in a keep-alive; NULL if nothing is due. */
    bool refresh, last_refresh;
} DaisDelivery;

/* Takes what is due at `now`: no more than `most` events. Returns when to ask again. */
DaisTicks dais_subscription_next(DaisSubscription *subscription, DaisTicks now, guint most,
                                 DaisDelivery *delivery);
