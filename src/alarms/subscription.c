#include "alarms/subscription.h"

#include "model/builtin.h"

typedef enum { IDLE, ASKED, SENDING } Refresh;

struct DaisSubscription {
    DaisAlarms *alarms;
    DaisView view;
    DaisLogListener listener;
    size_t queue_limit;
    void (*wake)(void *data);
    void *data;

    pthread_mutex_t filter_mutex; /* Held while events are sifted; taken first. */
    DaisEventFilter *filter;

    pthread_mutex_t mutex;
    DaisSubscriptionState state;
    bool connected, cancelled;
    uint64_t first_serial; /* Earlier events were raised before it was listening. */
    GQueue incoming, ready, refreshed;
    uint64_t lost;
    DaisTicks ready_since, last_delivery;
    Refresh refresh;
};

static bool is_listening(const DaisSubscription *s)
{
    return s->connected && s->state.active;
}

static void hear(void *data, DaisEvent *const *events, size_t count)
{
    DaisSubscription *s = data;
    DAIS_LOCK(&s->mutex);
    for (size_t i = 0; i < count && is_listening(s); i++) {
        if (events[i]->serial >= s->first_serial)
            g_queue_push_tail(&s->incoming, dais_event_ref(events[i]));
        if (s->incoming.length + s->ready.length > s->queue_limit) {
            dais_event_unref(g_queue_pop_head(s->ready.length ? &s->ready : &s->incoming));
            s->lost++;
        }
    }
    if (s->incoming.length > 0)
        s->wake(s->data);
}

DaisSubscription *dais_subscription_new(DaisAlarms *alarms, const DaisView *view,
                                        size_t queue_limit, void (*wake)(void *data), void *data)
{
    DaisSubscription *s = g_new(DaisSubscription, 1);
    *s = (DaisSubscription){
        alarms, *view, {hear, s}, queue_limit, wake, data, .filter = dais_event_filter_new()};
    pthread_mutex_init(&s->filter_mutex, NULL);
    pthread_mutex_init(&s->mutex, NULL);
    dais_log_listen(dais_alarms_log(alarms), &s->listener);
    return s;
}

static void forget_events(DaisSubscription *s)
{
    g_queue_clear_full(&s->incoming, dais_event_unref);
    g_queue_clear_full(&s->ready, dais_event_unref);
    s->lost = 0;
    s->first_serial = dais_log_next_serial(dais_alarms_log(s->alarms));
}

void dais_subscription_free(DaisSubscription *s)
{
    dais_log_unlisten(dais_alarms_log(s->alarms), &s->listener);
    forget_events(s);
    g_queue_clear_full(&s->refreshed, dais_event_unref);
    dais_event_filter_free(s->filter);
    pthread_mutex_destroy(&s->filter_mutex);
    pthread_mutex_destroy(&s->mutex);
    g_free(s);
}

DaisSubscriptionState dais_subscription_state(DaisSubscription *s)
{
    DAIS_LOCK(&s->mutex);
    return s->state;
}

void dais_subscription_set_state(DaisSubscription *s, const DaisSubscriptionState *state)
{
    DAIS_LOCK(&s->mutex);
    if (state->active != s->state.active)
        forget_events(s);
    s->state = *state;
    s->wake(s->data);
}

void dais_subscription_set_connected(DaisSubscription *s, bool connected, DaisTicks now)
{
    DAIS_LOCK(&s->mutex);
    if (connected != s->connected)
        forget_events(s);
    s->connected = connected;
    s->cancelled |= !connected && s->refresh != IDLE;
    s->last_delivery = now;
    s->wake(s->data);
}

bool dais_subscription_set_filter(DaisSubscription *s, DaisEventFilter *filter)
{
    DAIS_LOCK(&s->filter_mutex);
    DAIS_LOCK(&s->mutex);
    const bool idle = s->refresh == IDLE;
    dais_event_filter_free(idle ? s->filter : filter);
    if (idle)
        s->filter = filter;
    return idle;
}

bool dais_subscription_refresh(DaisSubscription *s)
{
    DAIS_LOCK(&s->mutex);
    if (s->refresh != IDLE)
        return false;
    s->refresh = ASKED;
    s->wake(s->data);
    return true;
}

void dais_subscription_cancel_refresh(DaisSubscription *s)
{
    DAIS_LOCK(&s->mutex);
    s->cancelled = s->refresh != IDLE;
}

void dais_subscription_sift(DaisSubscription *s, GPtrArray *events)
{
    DAIS_LOCK(&s->filter_mutex);
    if (events->len > 0)
        dais_event_filter_apply(s->filter, &s->view, events);
}

static GPtrArray *take_from(GQueue *queue, guint most)
{
    GPtrArray *events = g_ptr_array_new_with_free_func(dais_event_unref);
    while (queue->length > 0 && events->len < most)
        g_ptr_array_add(events, g_queue_pop_head(queue));
    return events;
}

static void sift_into(DaisSubscription *s, GPtrArray *events, GQueue *queue, DaisTicks now)
{
    dais_subscription_sift(s, events);
    DAIS_LOCK(&s->mutex);
    if (s->ready.length == 0)
        s->ready_since = now;
    for (guint i = 0; i < events->len; i++)
        g_queue_push_tail(queue, dais_event_ref(events->pdata[i]));
    g_ptr_array_unref(events);
}

/* It is this subscriber's alone, so it is not logged; and no filter holds it back. */
static DaisEvent *overflow_event(uint64_t lost)
{
    g_autofree char *message = g_strdup_printf("Queue overflow: %" G_GUINT64_FORMAT
                                               " events were lost; refresh, or read the history",
                                               lost);
    return dais_event_new(
        &(DaisEvent){.time = dais_time_now(),
                     .source = dais_folder_id("/"),
                     .format = DAIS_EVENT_SIMPLE,
                     .severity = 1000,
                     .category = dais_category_id(DAIS_EVENT_SIMPLE, DAIS_SYSTEM_CATEGORY),
                     .texts = {[DAIS_EVENT_PATHNAME] = "/",
                               [DAIS_EVENT_MESSAGE] = message,
                               [DAIS_EVENT_CATEGORY] = DAIS_SYSTEM_CATEGORY}});
}

static DaisTicks events_due(const DaisSubscription *s)
{
    if (s->lost || (s->state.max_size && s->ready.length >= s->state.max_size))
        return 0;
    if (s->ready.length > 0)
        return s->ready_since + s->state.buffer_time * DAIS_MILLISECOND;
    return DAIS_NEVER;
}

static DaisTicks choose(DaisSubscription *s, DaisTicks now, guint most, DaisDelivery *delivery)
{
    DAIS_LOCK(&s->mutex);
    most = s->state.max_size ? MIN(most, s->state.max_size) : most;
    const DaisTicks keep_alive =
        is_listening(s) && s->state.keep_alive_time
            ? s->last_delivery + s->state.keep_alive_time * DAIS_MILLISECOND
            : DAIS_NEVER;
    /* Waiting events follow a refresh, so each alarm's last word is still its newest. */
    if (s->refresh == SENDING) {
        if (s->cancelled)
            g_queue_clear_full(&s->refreshed, dais_event_unref);
        *delivery = (DaisDelivery){take_from(&s->refreshed, most), true, false};
        delivery->last_refresh = s->refreshed.length == 0;
        s->refresh = delivery->last_refresh ? IDLE : SENDING;
        s->cancelled = false;
    } else if (MIN(events_due(s), keep_alive) <= now) {
        if (s->lost)
            g_queue_push_head(&s->ready, overflow_event(s->lost));
        s->lost = 0;
        delivery->events = take_from(&s->ready, most);
    } else {
        return MIN(events_due(s), keep_alive);
    }
    s->last_delivery = now;
    return now;
}

DaisTicks dais_subscription_next(DaisSubscription *s, DaisTicks now, guint most,
                                 DaisDelivery *delivery)
{
    pthread_mutex_lock(&s->mutex);
    const bool asked = s->refresh == ASKED;
    s->refresh = asked ? SENDING : s->refresh;
    GPtrArray *incoming = take_from(&s->incoming, G_MAXUINT);
    pthread_mutex_unlock(&s->mutex);

    sift_into(s, incoming, &s->ready, now);
    if (asked)
        sift_into(s, dais_alarms_listed(s->alarms), &s->refreshed, now);
    *delivery = (DaisDelivery){0};
    return choose(s, now, most, delivery);
}
