/* Which nodes are the sources of which spaces. That is asked when the model changes,
 * not when values do; so to `sources`, an item is present even if it has no value. */
#include "alarms/internal.h"
#include "model/builtin.h"

#include <string.h>

DaisAlarm *dais_alarms_lookup(const DaisAlarms *alarms, DaisNode source, DaisId space)
{
    DaisAlarm *alarm = dais_alarms_at(alarms, source);
    while (alarm && !dais_id_equal(alarm->state.space, space))
        alarm = alarm->sibling;
    return alarm;
}

void dais_alarm_free(DaisAlarms *alarms, DaisAlarm *alarm)
{
    dais_alarm_unwatch(alarms, alarm);
    dais_alarm_state_clear(&alarm->state);
    dais_space_unref(alarm->space);
    g_clear_pointer(&alarm->told, dais_event_unref);
    g_free(alarm);
}

/* An alarm that goes while it is listed is cleared first, so that clients drop it. */
static void wind_up(DaisAlarms *alarms, DaisAlarm *alarm)
{
    const DaisTime now = dais_time_now();
    if (dais_alarm_is_listed(&alarm->state)) {
        const uint32_t changes = dais_alarm_enable(&alarm->state, false, now);
        alarm->state.state = DAIS_ALARM_NORMAL;
        dais_alarm_publish(alarms, alarm, changes & ~(uint32_t)DAIS_CHANGED_ENABLE, now, NULL);
    }
}

/* A space may be defined anew. Its alarms keep their condition if it keeps its name. */
static void move_to_space(DaisAlarms *alarms, DaisAlarm *alarm, DaisSpace *space)
{
    const uint32_t old = alarm->state.condition;
    uint32_t number = old ? space->count : 0;
    while (number &&
           strcmp(space->conditions[number - 1].name, alarm->space->conditions[old - 1].name) != 0)
        number--;
    if (!number)
        wind_up(alarms, alarm);
    alarm->state.condition = number;
    dais_space_unref(alarm->space);
    alarm->space = dais_space_ref(space);
    if (number != old)
        dais_log_add(alarms->log, NULL, &alarm->state);
    dais_alarm_spoil(alarms, alarm, 0);
}

static DaisAlarm *confirm(DaisAlarms *alarms, DaisNode source, DaisSpace *space)
{
    DaisAlarm *alarm = dais_alarms_lookup(alarms, source, space->id);
    if (!alarm) {
        alarm = g_new(DaisAlarm, 1);
        *alarm = (DaisAlarm){.state = {dais_node_id(alarms->model, source), space->id,
                                       DAIS_ALARM_NORMAL, .quality = DAIS_QUALITY_NO_DATA},
                             .space = dais_space_ref(space),
                             .source = source,
                             .sibling = dais_alarms_at(alarms, source)};
        g_hash_table_insert(alarms->by_source, GUINT_TO_POINTER(source), alarm);
        dais_alarm_spoil(alarms, alarm, 0);
    } else if (alarm->space != space) {
        move_to_space(alarms, alarm, space);
    }
    alarm->seen = alarms->survey;
    return alarm;
}

DaisAlarm *dais_alarms_relayed(DaisAlarms *alarms, DaisNode source, DaisId space_id)
{
    for (guint i = 0; dais_node_is_alive(alarms->model, source) && i < alarms->spaces->len; i++) {
        DaisSpace *space = alarms->spaces->pdata[i];
        if (space->is_relayed && dais_id_equal(space->id, space_id))
            return confirm(alarms, source, space);
    }
    return NULL;
}

/* Retires the alarms at a node that this survey has not confirmed. */
static void prune(DaisAlarms *alarms, DaisNode source)
{
    DaisAlarm *first = dais_alarms_at(alarms, source);
    if (!first)
        return;
    for (DaisAlarm **link = &first, *alarm; (alarm = *link);) {
        if (alarm->seen == alarms->survey ||
            (alarm->space->is_relayed && dais_alarms_relayed(alarms, source, alarm->state.space))) {
            link = &alarm->sibling;
            continue;
        }
        wind_up(alarms, alarm);
        if (alarm->state.serial)
            dais_log_add(alarms->log, NULL,
                         &(DaisAlarmState){alarm->state.source, alarm->state.space, .serial = 0});
        *link = alarm->sibling;
        alarm->source = 0;
        dais_alarm_spoil(alarms, alarm, 0);
    }
    if (first)
        g_hash_table_insert(alarms->by_source, GUINT_TO_POINTER(source), first);
    else
        g_hash_table_remove(alarms->by_source, GUINT_TO_POINTER(source));
}

/* Where a server's alarms are relayed, its limits would raise each of them a second time. */
static bool is_candidate(const DaisAlarms *alarms, const DaisSpace *space, DaisNode node)
{
    if (!dais_node_is_alive(alarms->model, node) || !dais_view_contains(&alarms->view, node))
        return false;
    const DaisUpstream *upstream = space->is_level ? dais_node_upstream(alarms->model, node) : NULL;
    return !upstream || !upstream->acknowledge;
}

/* Among `nodes`, or among all if that is NULL. */
static void survey_space(DaisAlarms *alarms, DaisSpace *space, const GArray *nodes)
{
    g_autoptr(GError) error = NULL;
    if (space->is_relayed)
        return;
    *dais_evaluator_settings(alarms->evaluator) = (DaisEvaluation){.all_items = true};
    if (dais_expr_is_selection(space->sources)) {
        g_autoptr(GArray) selected = dais_expr_select(space->sources, alarms->evaluator, &error);
        for (guint i = 0; selected && i < selected->len; i++)
            confirm(alarms, g_array_index(selected, DaisNode, i), space);
    } else {
        const guint count = nodes ? nodes->len : dais_model_node_end(alarms->model);
        const uint64_t most =
            dais_evaluator_work(alarms->evaluator) + 10 * DAIS_MAX_WORK + UINT64_C(200) * count;
        for (guint i = 0; i < count && !error; i++) {
            const DaisNode node = nodes ? g_array_index(nodes, DaisNode, i) : i;
            if (is_candidate(alarms, space, node) &&
                dais_expr_test(space->sources, alarms->evaluator, node, &error))
                confirm(alarms, node, space);
            if (!error && dais_evaluator_work(alarms->evaluator) > most)
                g_set_error(&error, DAIS_ERROR, DAIS_ERROR_LIMIT,
                            "it takes too much work on this many nodes");
        }
    }
    if (error)
        g_warning("the sources of the condition space \"%s\" are not all known: %s", space->name,
                  error->message);
}

/* Keeps the spaces that have not changed, so that their alarms are left in peace. */
static void reload_spaces(DaisAlarms *alarms)
{
    GPtrArray *spaces = dais_spaces_load(alarms->model);
    for (guint i = 0; i < spaces->len; i++) {
        for (guint j = 0; j < alarms->spaces->len; j++) {
            DaisSpace *fresh = spaces->pdata[i], *old = alarms->spaces->pdata[j];
            if (dais_id_equal(fresh->id, old->id) && json_equal(fresh->document, old->document)) {
                spaces->pdata[i] = dais_space_ref(old);
                dais_space_unref(fresh);
            }
        }
    }
    g_ptr_array_unref(alarms->spaces);
    alarms->spaces = spaces;
}

void dais_alarms_survey_all(DaisAlarms *alarms)
{
    alarms->survey++;
    alarms->complained = false;
    dais_evaluator_reset(alarms->evaluator);
    reload_spaces(alarms);
    for (guint i = 0; i < alarms->spaces->len; i++)
        survey_space(alarms, alarms->spaces->pdata[i], NULL);
    guint count = 0;
    g_autofree gpointer *sources = g_hash_table_get_keys_as_array(alarms->by_source, &count);
    for (guint i = 0; i < count; i++)
        prune(alarms, GPOINTER_TO_UINT(sources[i]));
}

/* A change to the plant or to a space can make any node a source. Other changes come
 * by the thousand, and only the nodes that they touch are asked again. */
void dais_alarms_survey_plan(DaisAlarms *alarms, const DaisPlan *plan)
{
    const DaisModel *model = alarms->model;
    const DaisId shelf = dais_shelf_id(DAIS_SPACE_SHELF),
                 relayed = dais_shelf_id(DAIS_RELAYED_SHELF);
    g_autoptr(GArray) nodes = dais_plan_touched_nodes(model, plan);
    bool whole = false, visible = false;
    for (guint i = 0; i < nodes->len; i++) {
        const DaisNode node = g_array_index(nodes, DaisNode, i),
                       parent = dais_node_parent(model, node);
        const DaisKind kind = dais_node_kind(model, node);
        whole |= kind == DAIS_KIND_OBJECT || dais_id_equal(dais_node_id(model, parent), shelf) ||
                 dais_id_equal(dais_node_id(model, parent), relayed);
        visible |= dais_kind_tree(kind) == DAIS_TREE_DEFAULT;
        if (kind == DAIS_KIND_TYPE)
            dais_evaluator_reset(alarms->evaluator);
        dais_alarms_spoil_readers(alarms, node, true, 0);
        if (parent)
            dais_alarms_spoil_readers(alarms, parent, true, 0);
    }
    if (visible)
        dais_alarms_spoil_readers(alarms, 0, true, 0);
    if (whole) {
        dais_alarms_survey_all(alarms);
    } else if (visible) {
        alarms->survey++;
        for (guint i = 0; i < alarms->spaces->len; i++)
            survey_space(alarms, alarms->spaces->pdata[i], nodes);
        for (guint i = 0; i < nodes->len; i++)
            prune(alarms, g_array_index(nodes, DaisNode, i));
    }
}
