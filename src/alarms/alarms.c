/* The engine's life, and what clients ask of it. */
#include "alarms/internal.h"

static void hear_writes(DaisAlarms *alarms, const DaisWrite *writes, size_t count,
                        const char *writer)
{
    DAIS_LOCK(&alarms->mutex);
    if (writer)
        dais_alarms_track(alarms, writes, count, writer);
    for (size_t i = 0; i < count && g_hash_table_size(alarms->readers) > 0; i++)
        if (!writes[i].fault)
            dais_alarms_spoil_readers(alarms, writes[i].item, false, writes[i].sample.time);
    dais_alarms_settle(alarms);
}

static void written(void *data, const DaisWrite *writes, size_t count, const char *writer)
{
    hear_writes(data, writes, count, writer);
    dais_log_throttle(((DaisAlarms *)data)->log);
}

static void forwarded(void *data, const DaisWrite *writes, size_t count, const char *writer)
{
    DaisAlarms *alarms = data;
    DAIS_LOCK(&alarms->mutex);
    dais_alarms_track(alarms, writes, count, writer);
    dais_alarms_settle(alarms);
}

static void changed(void *data, const DaisPlan *plan)
{
    DaisAlarms *alarms = data;
    DAIS_LOCK(&alarms->mutex);
    dais_alarms_survey_plan(alarms, plan);
    dais_alarms_settle(alarms);
}

static void restore(DaisAlarms *alarms, GArray *states)
{
    for (guint i = 0; i < states->len; i++) {
        DaisAlarmState *stored = &g_array_index(states, DaisAlarmState, i);
        const DaisNode source = dais_model_find(alarms->model, stored->source);
        DaisAlarm *alarm = dais_alarms_lookup(alarms, source, stored->space);
        alarm = alarm ? alarm : dais_alarms_relayed(alarms, source, stored->space);
        if (alarm && stored->condition <= alarm->space->count &&
            (stored->condition || !dais_alarm_is_listed(stored))) {
            alarm->state = *stored;
            stored->acknowledger = stored->comment = dais_value_zero(DAIS_TYPE_NONE);
        } else {
            dais_log_add(alarms->log, NULL,
                         &(DaisAlarmState){stored->source, stored->space, .serial = 0});
        }
    }
}

DaisAlarms *dais_alarms_new(DaisModel *model, DaisStore *store, DaisRetention retention,
                            GError **error)
{
    DAIS_EDIT(model);
    uint64_t last_serial = 0;
    g_autoptr(GArray) states = dais_categories_install(model, error)
                                   ? dais_store_alarms(store, &last_serial, error)
                                   : NULL;
    DaisLog *log = states ? dais_log_new(store, last_serial, retention, error) : NULL;
    if (!log)
        return NULL;
    DaisAlarms *alarms = g_new(DaisAlarms, 1);
    *alarms = (DaisAlarms){
        .model = model,
        .view = dais_view_default(model),
        .log = log,
        .listener = {.written = written,
                     .changed = changed,
                     .data = alarms,
                     .forwarded = forwarded},
        .write_category = dais_category_id(DAIS_EVENT_TRACKING, DAIS_WRITE_CATEGORY),
        .system_category = dais_category_id(DAIS_EVENT_SIMPLE, DAIS_SYSTEM_CATEGORY),
        .spaces = g_ptr_array_new(),
        .by_source = g_hash_table_new(NULL, NULL),
        .readers = g_hash_table_new(NULL, NULL),
        .stale = g_ptr_array_new(),
        .timers = g_sequence_new(NULL),
        .read_nodes = g_array_new(false, false, sizeof(DaisNode)),
        .read_items = g_array_new(false, false, sizeof(DaisItem)),
        .path = g_string_new(NULL),
    };
    alarms->evaluator = dais_evaluator_new(&alarms->view);
    pthread_mutex_init(&alarms->mutex, NULL);
    dais_alarms_survey_all(alarms);
    restore(alarms, states);
    dais_alarms_settle(alarms);
    dais_model_listen(model, &alarms->listener);
    alarms->timekeeper = dais_worker_new("delays", dais_alarms_keep_time, alarms);
    if (alarms->timekeeper)
        return alarms;
    dais_alarms_free(alarms);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "cannot start a thread");
    return NULL;
}

GPtrArray *dais_alarms_all(const DaisAlarms *alarms)
{
    GPtrArray *all = g_ptr_array_new();
    GHashTableIter each;
    gpointer first = NULL;
    g_hash_table_iter_init(&each, alarms->by_source);
    while (g_hash_table_iter_next(&each, NULL, &first))
        for (DaisAlarm *alarm = first; alarm; alarm = alarm->sibling)
            g_ptr_array_add(all, alarm);
    return all;
}

void dais_alarms_free(DaisAlarms *alarms)
{
    dais_model_unlisten(alarms->model, &alarms->listener);
    dais_worker_free(alarms->timekeeper);
    dais_log_free(alarms->log);
    g_autoptr(GPtrArray) all = dais_alarms_all(alarms);
    for (guint i = 0; i < all->len; i++)
        dais_alarm_free(alarms, all->pdata[i]);
    g_ptr_array_unref(alarms->spaces);
    g_ptr_array_unref(alarms->stale);
    g_hash_table_unref(alarms->by_source);
    g_hash_table_unref(alarms->readers);
    g_sequence_free(alarms->timers);
    dais_evaluator_free(alarms->evaluator);
    g_array_unref(alarms->read_nodes);
    g_array_unref(alarms->read_items);
    g_string_free(alarms->path, true);
    pthread_mutex_destroy(&alarms->mutex);
    g_free(alarms);
}

DaisLog *dais_alarms_log(const DaisAlarms *alarms)
{
    return alarms->log;
}

GPtrArray *dais_alarms_spaces(DaisAlarms *alarms, DaisNode source)
{
    GPtrArray *spaces = g_ptr_array_new_with_free_func(dais_space_unref);
    DAIS_LOCK(&alarms->mutex);
    for (guint i = 0; i < alarms->spaces->len; i++) {
        DaisSpace *space = alarms->spaces->pdata[i];
        if (!source || dais_alarms_lookup(alarms, source, space->id))
            g_ptr_array_add(spaces, dais_space_ref(space));
    }
    return spaces;
}

GHashTable *dais_alarms_sources(DaisAlarms *alarms, const DaisView *view, bool areas)
{
    guint count = 0;
    pthread_mutex_lock(&alarms->mutex);
    g_autofree gpointer *sources = g_hash_table_get_keys_as_array(alarms->by_source, &count);
    pthread_mutex_unlock(&alarms->mutex);
    GHashTable *set = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < count; i++) {
        DaisNode node = GPOINTER_TO_UINT(sources[i]);
        if (!dais_view_contains(view, node))
            continue;
        if (!areas)
            g_hash_table_add(set, sources[i]);
        while (areas && (node = dais_view_parent(view, node)) &&
               g_hash_table_add(set, GUINT_TO_POINTER(node)))
            continue;
    }
    return set;
}

void dais_alarm_copy_clear(void *data)
{
    DaisAlarmCopy *copy = data;
    dais_alarm_state_clear(&copy->state);
    g_clear_pointer(&copy->space, dais_space_unref);
    g_clear_pointer(&copy->event, dais_event_unref);
}

bool dais_alarms_find(DaisAlarms *alarms, DaisId source, DaisId space, DaisAlarmCopy *copy)
{
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    const DaisAlarm *alarm =
        dais_alarms_lookup(alarms, dais_model_find(alarms->model, source), space);
    if (!alarm)
        return false;
    *copy = (DaisAlarmCopy){alarm->state, dais_space_ref(alarm->space),
                            dais_alarm_event(alarms, alarm, 0, NULL)};
    dais_value_copy(copy->state.acknowledger);
    dais_value_copy(copy->state.comment);
    return true;
}

static gint compare_serials(gconstpointer a, gconstpointer b)
{
    const uint64_t first = (*(const DaisEvent *const *)a)->serial,
                   second = (*(const DaisEvent *const *)b)->serial;
    return (first > second) - (first < second);
}

GPtrArray *dais_alarms_listed(DaisAlarms *alarms)
{
    GPtrArray *events = g_ptr_array_new_with_free_func(dais_event_unref);
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    g_autoptr(GPtrArray) all = dais_alarms_all(alarms);
    for (guint i = 0; i < all->len; i++) {
        const DaisAlarm *alarm = all->pdata[i];
        const bool acked = alarm->state.state & DAIS_ALARM_ACKED &&
                           alarm->state.ack_time >= alarm->state.active_time;
        if (dais_alarm_is_listed(&alarm->state))
            g_ptr_array_add(events, dais_alarm_event(
                                        alarms, alarm, 0,
                                        acked ? dais_value_text(alarm->state.acknowledger) : NULL));
    }
    g_ptr_array_sort(events, compare_serials);
    return events;
}

/* Returns the server to ask instead, if it is a relayed alarm that waits for this. */
static const DaisUpstream *acknowledge_here(DaisAlarms *alarms, DaisAcknowledgement *ack,
                                            uint64_t activation)
{
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    DaisAlarm *alarm =
        dais_alarms_lookup(alarms, dais_model_find(alarms->model, ack->source), ack->space);
    const DaisTime now = dais_time_now();
    if (alarm && !alarm->space->is_relayed)
        dais_alarm_publish(alarms, alarm,
                           dais_alarm_acknowledge(&alarm->state, ack->active_time, activation,
                                                  ack->name, ack->comment, now),
                           now, ack->name);
    if (!alarm || !alarm->told || !dais_alarm_awaits(&alarm->state, ack->active_time, activation))
        return NULL;
    ack->cookie = (DaisId){alarm->told->activation, alarm->told->serial};
    return dais_node_upstream(alarms->model, alarm->source);
}

void dais_alarms_acknowledge(DaisAlarms *alarms, DaisId source, DaisId space, DaisTime active_time,
                             uint64_t activation, const char *name, const char *comment)
{
    DaisAcknowledgement ack = {source, space, active_time, .name = name, .comment = comment};
    const DaisUpstream *upstream = acknowledge_here(alarms, &ack, activation);
    if (upstream)
        dais_alarms_acknowledge_upstream(alarms, upstream, &ack, activation);
}

/* Adds to `remote`, for each upstream server that has alarms, an array of its nodes' ids. */
static bool enable_here(DaisAlarms *alarms, const DaisView *view, DaisId id, bool below,
                        bool enabled, const char *actor, GHashTable *remote)
{
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    const DaisNode top = dais_view_find(view, id);
    if (!top)
        return false;
    const DaisTime now = dais_time_now();
    g_autoptr(GArray) nodes = g_array_append_vals(g_array_new(false, false, sizeof top), &top, 1);
    for (guint i = 0; i < nodes->len; i++) {
        const DaisNode node = g_array_index(nodes, DaisNode, i);
        const DaisNodes children = below ? dais_view_children(view, node) : (DaisNodes){0};
        g_array_append_vals(nodes, children.at, children.count);
        for (DaisAlarm *alarm = dais_alarms_at(alarms, node); alarm; alarm = alarm->sibling) {
            if (alarm->space->is_relayed)
                continue;
            dais_alarm_publish(alarms, alarm, dais_alarm_enable(&alarm->state, enabled, now), now,
                               actor);
            dais_alarm_spoil(alarms, alarm, 0);
        }
        const DaisUpstream *upstream = dais_node_upstream(alarms->model, node);
        if (!upstream || !upstream->enable)
            continue;
        const DaisId source = dais_node_id(alarms->model, node);
        if (!g_hash_table_contains(remote, upstream))
            g_hash_table_insert(remote, (gpointer)upstream,
                                g_array_new(false, false, sizeof source));
        g_array_append_val(g_hash_table_lookup(remote, upstream), source);
    }
    dais_alarms_settle(alarms);
    return true;
}

bool dais_alarms_enable(DaisAlarms *alarms, const DaisView *view, DaisId id, bool below,
                        bool enabled, const char *actor, GError **error)
{
    g_autoptr(GHashTable) remote =
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    if (!enable_here(alarms, view, id, below, enabled, actor, remote))
        return dais_fail(error, DAIS_ERROR_NOT_FOUND, "no node in this view has this id");
    g_autoptr(GList) upstreams = g_hash_table_get_keys(remote);
    bool ok = true;
    for (const GList *link = upstreams; link; link = link->next) {
        const DaisUpstream *upstream = link->data;
        const GArray *sources = g_hash_table_lookup(remote, upstream);
        ok &= upstream->enable(upstream->data, (const DaisId *)sources->data, sources->len, enabled,
                               ok ? error : NULL);
    }
    return ok;
}
