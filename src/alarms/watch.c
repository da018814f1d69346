/* Evaluating alarms, and knowing which ones a change concerns. Each evaluation notes
 * what it read, so a change costs the same however many other alarms there are. */
#include "alarms/internal.h"
#include "model/builtin.h"

void dais_alarm_spoil(DaisAlarms *alarms, DaisAlarm *alarm, DaisTime cause)
{
    alarm->cause = cause;
    if (!alarm->stale)
        g_ptr_array_add(alarms->stale, alarm);
    alarm->stale = true;
}

void dais_alarms_spoil_readers(DaisAlarms *alarms, uint32_t number, bool is_node, DaisTime cause)
{
    for (const DaisInput *input =
             g_hash_table_lookup(alarms->readers, GUINT_TO_POINTER(number * 2 + is_node));
         input; input = input->next)
        dais_alarm_spoil(alarms, input->alarm, cause);
}

static void drop_inputs(DaisAlarms *alarms, DaisAlarm *alarm)
{
    for (uint32_t i = 0; i < alarm->n_inputs; i++) {
        const DaisInput *input = &alarm->inputs[i];
        if (input->next)
            input->next->previous = input->previous;
        if (input->previous)
            input->previous->next = input->next;
        else if (input->next)
            g_hash_table_insert(alarms->readers, GUINT_TO_POINTER(input->key), input->next);
        else
            g_hash_table_remove(alarms->readers, GUINT_TO_POINTER(input->key));
    }
    g_clear_pointer(&alarm->inputs, g_free);
    alarm->n_inputs = 0;
}

static gint compare_keys(gconstpointer a, gconstpointer b)
{
    return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

/* Turns the two lists of what was read into one of keys, sorted, with no repeats. */
static const GArray *gather_keys(DaisAlarms *alarms)
{
    GArray *keys = alarms->read_nodes;
    const guint nodes = keys->len;
    g_array_append_vals(keys, alarms->read_items->data, alarms->read_items->len);
    uint32_t *key = (uint32_t *)keys->data;
    for (guint i = 0; i < keys->len; i++)
        key[i] = key[i] * 2 + (i < nodes);
    g_array_sort(keys, compare_keys);
    guint kept = 0;
    for (guint i = 0; i < keys->len; i++)
        if (kept == 0 || key[i] != key[kept - 1])
            key[kept++] = key[i];
    return g_array_set_size(keys, kept);
}

static void update_inputs(DaisAlarms *alarms, DaisAlarm *alarm)
{
    const GArray *keys = gather_keys(alarms);
    bool same = keys->len == alarm->n_inputs;
    for (guint i = 0; same && i < keys->len; i++)
        same = alarm->inputs[i].key == g_array_index(keys, uint32_t, i);
    if (same)
        return;
    drop_inputs(alarms, alarm);
    alarm->inputs = g_new(DaisInput, keys->len);
    alarm->n_inputs = keys->len;
    for (guint i = 0; i < keys->len; i++) {
        DaisInput *input = &alarm->inputs[i];
        const uint32_t key = g_array_index(keys, uint32_t, i);
        *input = (DaisInput){g_hash_table_lookup(alarms->readers, GUINT_TO_POINTER(key)), NULL,
                             alarm, key};
        if (input->next)
            input->next->previous = input;
        g_hash_table_insert(alarms->readers, GUINT_TO_POINTER(key), input);
    }
}

static gint compare_due(gconstpointer a, gconstpointer b, gpointer unused)
{
    const DaisTicks first = ((const DaisAlarm *)a)->due, second = ((const DaisAlarm *)b)->due;
    return (first > second) - (first < second);
}

static void set_timer(DaisAlarms *alarms, DaisAlarm *alarm, DaisTicks due)
{
    if (alarm->timer && alarm->due == due)
        return;
    g_clear_pointer(&alarm->timer, g_sequence_remove);
    alarm->due = due;
    if (due == DAIS_NEVER)
        return;
    alarm->timer = g_sequence_insert_sorted(alarms->timers, alarm, compare_due, NULL);
    if (g_sequence_iter_is_begin(alarm->timer) && alarms->timekeeper)
        dais_worker_wake(alarms->timekeeper);
}

void dais_alarm_unwatch(DaisAlarms *alarms, DaisAlarm *alarm)
{
    drop_inputs(alarms, alarm);
    set_timer(alarms, alarm, DAIS_NEVER);
}

/* A source of the Level space gives its own; 0 if it has none. */
static double level_setting(const DaisAlarms *alarms, const DaisAlarm *alarm, DaisStandard property)
{
    const DaisModel *model = alarms->model;
    const DaisItem item =
        dais_node_item(model, alarm->source, dais_model_find(model, dais_standard(property).id));
    return item ? CLAMP(dais_value_number(dais_item_sample(model, item).value), 0, 1e7) : 0;
}

/* The active condition holds a little longer than it would start to. */
static bool logic_holds(DaisAlarms *alarms, DaisAlarm *alarm, uint32_t number, GError **error)
{
    const DaisCondition *condition = &alarm->space->conditions[number - 1];
    DaisEvaluation *settings = dais_evaluator_settings(alarms->evaluator);
    *settings = (DaisEvaluation){.nodes = alarms->read_nodes, .items = alarms->read_items};
    if (number == dais_alarm_active(&alarm->state))
        settings->slack = alarm->space->is_level
                              ? level_setting(alarms, alarm, DAIS_STANDARD_DEADBAND)
                              : condition->hysteresis;
    return !*error && dais_expr_test(condition->expr, alarms->evaluator, alarm->source, error);
}

/* Bad is worse than uncertain, which is worse than good. Only live items count: a
 * constant with no value is simply absent. */
static uint32_t worst_quality(const DaisAlarms *alarms)
{
    uint32_t worst = DAIS_QUALITY_GOOD_PROCESS;
    for (guint i = 0; i < alarms->read_items->len; i++) {
        const DaisItem item = g_array_index(alarms->read_items, DaisItem, i);
        const uint32_t quality = dais_item_sample(alarms->model, item).quality;
        if (dais_item_is_live(alarms->model, item) && dais_quality_is_usable(worst) &&
            !dais_quality_is_good(quality))
            worst = quality;
    }
    return worst;
}

/* A condition that is worse than the present one must last for its delay. The time
 * runs from when things first became abnormal, so that a signal that swings between
 * two conditions still raises one. Returns the condition to be in meanwhile. */
static uint32_t apply_delay(DaisAlarms *alarms, DaisAlarm *alarm, uint32_t candidate,
                            GError **error)
{
    const DaisCondition *all = alarm->space->conditions;
    const uint32_t active = dais_alarm_active(&alarm->state);
    DaisTicks delay = 0;
    if (candidate && candidate != active &&
        (!active || all[candidate - 1].severity >= all[active - 1].severity))
        delay =
            alarm->space->is_level
                ? (DaisTicks)(level_setting(alarms, alarm, DAIS_STANDARD_ON_DELAY) * DAIS_SECOND)
                : all[candidate - 1].delay;
    const DaisTicks now = delay ? dais_ticks() : 0;
    if (delay && !alarm->abnormal_since)
        alarm->abnormal_since = now;
    if (delay && now < alarm->abnormal_since + delay) {
        set_timer(alarms, alarm, alarm->abnormal_since + delay);
        return active && logic_holds(alarms, alarm, active, error) ? active : 0;
    }
    alarm->abnormal_since = 0;
    set_timer(alarms, alarm, DAIS_NEVER);
    return candidate;
}

static void evaluate(DaisAlarms *alarms, DaisAlarm *alarm)
{
    g_autoptr(GError) error = NULL;
    g_array_set_size(alarms->read_nodes, 0);
    g_array_set_size(alarms->read_items, 0);
    uint32_t candidate = 1;
    while (candidate <= alarm->space->count && !logic_holds(alarms, alarm, candidate, &error))
        candidate++;
    const uint32_t quality = error ? DAIS_QUALITY_CONFIG_ERROR : worst_quality(alarms);
    const bool counts =
        dais_quality_is_usable(quality) && (alarm->state.state & DAIS_ALARM_ENABLED);
    candidate = apply_delay(alarms, alarm,
                            counts && candidate <= alarm->space->count ? candidate : 0, &error);
    if (error) {
        /* It would depend on half the model, and be as slow at every change. */
        g_array_set_size(alarms->read_nodes, 0);
        g_array_set_size(alarms->read_items, 0);
        if (!alarms->complained)
            g_warning("the condition space \"%s\": %s", alarm->space->name, error->message);
        alarms->complained = true;
    }
    update_inputs(alarms, alarm);
    const DaisTime time = alarm->cause ? MIN(alarm->cause, (DaisTime)INT64_MAX) : dais_time_now();
    const uint32_t changes = dais_alarm_observe(&alarm->state, alarm->space, candidate, quality,
                                                time, dais_log_next_serial(alarms->log));
    dais_alarm_publish(alarms, alarm, changes, time, NULL);
}

void dais_alarms_settle(DaisAlarms *alarms)
{
    for (guint i = 0; i < alarms->stale->len; i++) {
        DaisAlarm *alarm = alarms->stale->pdata[i];
        alarm->stale = false;
        if (!alarm->source)
            dais_alarm_free(alarms, alarm);
        else if (!alarm->space->is_relayed)
            evaluate(alarms, alarm);
    }
    g_ptr_array_set_size(alarms->stale, 0);
    dais_log_kick(alarms->log, alarms->urgent);
    alarms->urgent = false;
}

DaisTicks dais_alarms_keep_time(void *data, DaisTicks now)
{
    DaisAlarms *alarms = data;
    DAIS_EDIT(alarms->model);
    DAIS_LOCK(&alarms->mutex);
    GSequenceIter *next = g_sequence_get_begin_iter(alarms->timers);
    for (; !g_sequence_iter_is_end(next) && ((DaisAlarm *)g_sequence_get(next))->due <= now;
         next = g_sequence_iter_next(next))
        dais_alarm_spoil(alarms, g_sequence_get(next), 0);
    dais_alarms_settle(alarms);
    next = g_sequence_get_begin_iter(alarms->timers);
    return g_sequence_iter_is_end(next) ? DAIS_NEVER : ((DaisAlarm *)g_sequence_get(next))->due;
}
