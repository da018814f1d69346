#include "alarms/log.h"

#define LINGER (20 * DAIS_MILLISECOND)
#define RETRY_INTERVAL DAIS_SECOND
#define TRIM_INTERVAL (60 * DAIS_SECOND)
#define MOST_WAITING 500000 /* Events; beyond it their writer waits. */

struct DaisLog {
    DaisStore *store;
    DaisRetention retention;
    DaisWorker *worker;
    _Atomic uint64_t last_serial;

    pthread_mutex_t mutex;
    pthread_cond_t progressed;
    GPtrArray *events;
    GArray *states;
    DaisTicks due;
    uint64_t added, handled; /* Calls of dais_log_add. */
    GError *failure;         /* Of the last attempt to store. */

    pthread_mutex_t listeners_mutex;
    GPtrArray *listeners;

    /* The worker's own: what could not be stored yet. */
    GPtrArray *unsaved_events;
    GArray *unsaved_states;
    DaisTicks next_trim;
    uint64_t untrimmed; /* Events stored since the last trim. */
};

static GArray *new_states(void)
{
    GArray *states = g_array_new(false, false, sizeof(DaisAlarmState));
    g_array_set_clear_func(states, dais_alarm_state_clear);
    return states;
}

static GPtrArray *new_events(void)
{
    return g_ptr_array_new_with_free_func(dais_event_unref);
}

/* Moves what is queued behind what is unsaved, and returns the new events. */
static GPtrArray *take_queued(DaisLog *log, uint64_t *added)
{
    DAIS_LOCK(&log->mutex);
    GPtrArray *events = log->events;
    gsize count = 0;
    g_autofree DaisAlarmState *states = g_array_steal(log->states, &count);
    g_array_append_vals(log->unsaved_states, states, (guint)count);
    for (guint i = 0; i < events->len; i++)
        g_ptr_array_add(log->unsaved_events, dais_event_ref(events->pdata[i]));
    log->events = new_events();
    log->due = DAIS_NEVER;
    *added = log->added;
    return events;
}

static void announce(DaisLog *log, const GPtrArray *events)
{
    DAIS_LOCK(&log->listeners_mutex);
    for (guint i = 0; events->len > 0 && i < log->listeners->len; i++) {
        const DaisLogListener *listener = log->listeners->pdata[i];
        listener->hear(listener->data, (DaisEvent *const *)events->pdata, events->len);
    }
}

/* Operators must hear of alarms even while the disk fails. */
static bool store_queued(DaisLog *log)
{
    uint64_t added = 0;
    g_autoptr(GPtrArray) fresh = take_queued(log, &added);
    GError *error = NULL;
    if (log->unsaved_events->len > 0 || log->unsaved_states->len > 0)
        dais_store_log(log->store, log->unsaved_events, log->unsaved_states, &error);
    announce(log, fresh);
    log->untrimmed += error ? 0 : log->unsaved_events->len;
    const guint most = error ? MOST_WAITING : 0;
    if (log->unsaved_events->len > most)
        g_ptr_array_remove_range(log->unsaved_events, 0, log->unsaved_events->len - most);
    if (log->unsaved_states->len > most)
        g_array_remove_range(log->unsaved_states, 0, log->unsaved_states->len - most);

    DAIS_LOCK(&log->mutex);
    if (error && !log->failure)
        g_warning("events are sent, but cannot be stored: %s", error->message);
    g_clear_error(&log->failure);
    log->failure = error;
    log->handled = added;
    pthread_cond_broadcast(&log->progressed);
    return !error;
}

static void trim(DaisLog *log, DaisTicks now)
{
    const DaisTime time = dais_time_now();
    bool more = false;
    dais_store_trim_events(log->store, time - MIN(time, log->retention.keep_for),
                           log->retention.keep_most, &more, NULL);
    log->next_trim =
        more ? now : now + MIN(TRIM_INTERVAL, (DaisTicks)(log->retention.keep_for / 10));
    log->untrimmed = 0;
}

static DaisTicks due_time(DaisLog *log)
{
    DAIS_LOCK(&log->mutex);
    return log->due;
}

static DaisTicks tend(void *data, DaisTicks now)
{
    DaisLog *log = data;
    const bool behind = log->unsaved_events->len > 0 || log->unsaved_states->len > 0;
    if ((behind || due_time(log) <= now) && !store_queued(log))
        return now + RETRY_INTERVAL;
    if (now >= log->next_trim || log->untrimmed > log->retention.keep_most / 10)
        trim(log, now);
    return MIN(due_time(log), log->next_trim);
}

DaisLog *dais_log_new(DaisStore *store, uint64_t last_serial, DaisRetention retention,
                      GError **error)
{
    DaisLog *log = g_new(DaisLog, 1);
    *log = (DaisLog){.store = store,
                     .retention = retention,
                     .last_serial = last_serial,
                     .events = new_events(),
                     .states = new_states(),
                     .due = DAIS_NEVER,
                     .listeners = g_ptr_array_new(),
                     .unsaved_events = new_events(),
                     .unsaved_states = new_states()};
    pthread_mutex_init(&log->mutex, NULL);
    pthread_mutex_init(&log->listeners_mutex, NULL);
    dais_cond_init(&log->progressed);
    log->worker = dais_worker_new("events", tend, log);
    if (log->worker)
        return log;
    dais_log_free(log);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "cannot start a thread");
    return NULL;
}

void dais_log_free(DaisLog *log)
{
    dais_worker_free(log->worker);
    store_queued(log);
    g_ptr_array_unref(log->events);
    g_ptr_array_unref(log->unsaved_events);
    g_ptr_array_unref(log->listeners);
    g_array_unref(log->states);
    g_array_unref(log->unsaved_states);
    g_clear_error(&log->failure);
    pthread_cond_destroy(&log->progressed);
    pthread_mutex_destroy(&log->mutex);
    pthread_mutex_destroy(&log->listeners_mutex);
    g_free(log);
}

DaisStore *dais_log_store(const DaisLog *log)
{
    return log->store;
}

uint64_t dais_log_next_serial(const DaisLog *log)
{
    return log->last_serial + 1;
}

void dais_log_add(DaisLog *log, DaisEvent *event, const DaisAlarmState *state)
{
    DAIS_LOCK(&log->mutex);
    log->added++;
    if (event) {
        event->serial = ++log->last_serial;
        g_ptr_array_add(log->events, event);
    }
    if (state) {
        dais_value_copy(state->acknowledger);
        dais_value_copy(state->comment);
        g_array_append_vals(log->states, state, 1);
    }
}

void dais_log_kick(DaisLog *log, bool urgent)
{
    DAIS_LOCK(&log->mutex);
    if (log->added == log->handled || (log->due != DAIS_NEVER && !urgent))
        return;
    log->due = urgent ? 0 : dais_ticks() + LINGER;
    dais_worker_wake(log->worker);
}

void dais_log_throttle(DaisLog *log)
{
    DAIS_LOCK(&log->mutex);
    while (log->events->len > MOST_WAITING)
        dais_cond_wait(&log->progressed, &log->mutex, DAIS_NEVER);
}

bool dais_log_sync(DaisLog *log, GError **error)
{
    DAIS_LOCK(&log->mutex);
    for (const uint64_t wanted = log->added; log->handled < wanted;) {
        log->due = 0;
        dais_worker_wake(log->worker);
        dais_cond_wait(&log->progressed, &log->mutex, DAIS_NEVER);
    }
    return dais_passed(log->failure ? g_error_copy(log->failure) : NULL, error);
}

void dais_log_listen(DaisLog *log, DaisLogListener *listener)
{
    DAIS_LOCK(&log->listeners_mutex);
    g_ptr_array_add(log->listeners, listener);
}

void dais_log_unlisten(DaisLog *log, DaisLogListener *listener)
{
    DAIS_LOCK(&log->listeners_mutex);
    g_ptr_array_remove(log->listeners, listener);
}
