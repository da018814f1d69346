/* A DAIS server's alarms and events on their way here, and acknowledgements on theirs back. */
#include "bridge/dais.h"

#include <string.h>

#define OVERFLOW_SEVERITY                                                                          \
    1000                   /* Of the simple event by which daisd says that it has shed some.       \
                            */
#define REFRESH_PATIENCE 6 /* Timeouts. */

typedef DAIS_AlarmsAndEvents_ConditionSpace_Description Space;

static DaisId local_space_id(const DaisMirror *mirror, const char *name)
{
    g_autofree char *key = dais_mirror_key(mirror, name);
    return dais_record_id(DAIS_RELAYED_SHELF, key);
}

static void put_space(DaisDaisLink *link, DaisOutline *outline, const Space *wire,
                      const char *category)
{
    g_autofree char *name = dais_mirror_key(outline->mirror, wire->name);
    json_t *conditions = json_array();
    for (guint i = 0; i < wire->conditions._length; i++) {
        const DAIS_AlarmsAndEvents_ConditionSpace_ConditionDescription *condition =
            &wire->conditions._buffer[i];
        json_array_append_new(conditions, json_pack("{sssssiss}", "name", condition->name, "logic",
                                                    condition->condition_logic, "severity",
                                                    (int)CLAMP(condition->severity, 1, 1000),
                                                    "message", condition->descrip));
    }
    g_autoptr(json_t) document =
        json_pack("{ssssssssso}", "name", name, "sources", "", "category",
                  *category && strlen(category) <= DAIS_MAX_NAME ? category : name, "description",
                  wire->descrip, "conditions", conditions);
    g_autoptr(GError) error = NULL;
    if (strlen(name) > DAIS_MAX_NAME || !dais_space_put(outline->change, document, true, &error)) {
        dais_outline_skip(outline, "the condition space %.80s: %s", wire->name,
                          error ? error->message : "its name is too long");
        return;
    }
    const DaisId ours = local_space_id(outline->mirror, wire->name);
    outline->bytes += strlen(dais_change_find(outline->change, ours)->spec.document);
    DAIS_EDIT(outline->mirror->model);
    g_hash_table_insert(link->spaces, g_memdup2(&ours, sizeof ours),
                        g_memdup2(&wire->id, sizeof wire->id));
}

static void put_spaces(DaisDaisLink *link, DaisOutline *outline, const DAIS_ResourceID *category,
                       const char *name, CORBA_Environment *ev)
{
    DAIS_OWNED DAIS_AlarmsAndEvents_ConditionSpace_Descriptions *found =
        DAIS_AlarmsAndEvents_ConditionSpace_IHome_find_by_category(link->refs[DAIS_REF_SPACES],
                                                                   category, ev);
    if (ev->_major == CORBA_USER_EXCEPTION)
        CORBA_exception_free(ev); /* It is no category of conditions. */
    for (guint i = 0; found && i < found->_length; i++)
        put_space(link, outline, &found->_buffer[i], name);
    outline->nodes++;
    if (!ev->_major && !dais_outline_check(outline, NULL))
        CORBA_exception_set_system(ev, ex_CORBA_IMP_LIMIT, CORBA_COMPLETED_NO);
}

bool dais_link_survey_spaces(DaisDaisLink *link, DaisOutline *outline, GError **error)
{
    CORBA_Object home = link->refs[DAIS_REF_CATEGORIES];
    g_auto(CORBA_Environment) ev = {0};
    DAIS_OWNED DAIS_ResourceIDs *mains =
        home ? DAIS_AlarmsAndEvents_Category_IHome_get_main_category(home, &ev) : NULL;
    for (guint i = 0; mains && i < mains->_length && !ev._major; i++) {
        CORBA_Object below =
            DAIS_Node_IHome_find_by_type(home, &mains->_buffer[i], "", &(DAIS_ResourceIDs){0}, &ev);
        DAIS_WIRE_EACH(DAIS_Node, Description, category, dais_link_timed(link, below), &ev) {
            put_spaces(link, outline, &category->id, category->label, &ev);
        }
    }
    return dais_outline_check(outline, error) && dais_wire_did(&ev, "browsing its alarms", error);
}

static DaisEvent *event_from(const DaisDaisLink *link, const DAIS_AlarmsAndEvents_IO_Event *wire)
{
    const DAIS_AlarmsAndEvents_IO_SimpleEvent *simple = &wire->simple_event;
    const DAIS_AlarmsAndEvents_IO_ConditionEvent *condition = &wire->condition_event;
    const bool is_alarm = simple->event_format & DAIS_AlarmsAndEvents_OPC_CONDITION_EVENT;
    g_auto(DaisValue) value = simple->property_values._length
                                  ? dais_value_from_wire(&simple->property_values._buffer->value)
                                  : dais_value_zero(DAIS_TYPE_NONE);
    return dais_event_new(&(DaisEvent){
        .serial = condition->event_id.fragment,
        .activation = condition->event_id.container,
        .time = MIN(simple->time_stamp, (DaisTime)INT64_MAX),
        .active_time = condition->active_time,
        .source = dais_link_local_id(link, simple->source),
        .space = is_alarm ? local_space_id(link->base.mirror, condition->condition_space_name)
                          : DAIS_NULL_ID,
        .value = value,
        .format = is_alarm ? DAIS_EVENT_CONDITION : simple->event_format,
        .severity = CLAMP(simple->severity, 1, 1000),
        .changes = condition->change_specification,
        .state = condition->source_condition_op_state,
        .quality = condition->dais_quality.opc_quality,
        .ack_required = condition->ack_required,
        .texts = {[DAIS_EVENT_MESSAGE] = simple->message,
                  [DAIS_EVENT_ACTOR] = wire->tracking_event.actor_name,
                  [DAIS_EVENT_CONDITION_NAME] = condition->condition_name},
    });
}

static void take_events(DaisDaisLink *link, bool refresh, bool last_refresh,
                        const DAIS_AlarmsAndEvents_IO_Events *wire)
{
    DaisMirror *mirror = link->base.mirror;
    g_autoptr(GPtrArray) events = g_ptr_array_new_with_free_func(dais_event_unref);
    for (guint i = 0; i < wire->_length; i++) {
        DaisEvent *event = event_from(link, &wire->_buffer[i]);
        if (event->format == DAIS_EVENT_SIMPLE && event->severity == OVERFLOW_SEVERITY)
            link->alarms_missed = true;
        g_ptr_array_add(events, event);
    }
    DAIS_EDIT(mirror->model);
    if (link->base.closed)
        return;
    if (dais_alarms_relay(mirror->alarms, events) > 0 && !refresh)
        link->base.outdated = true;
    if (refresh && last_refresh) {
        dais_alarms_reconcile(mirror->alarms, &mirror->upstream);
        dais_link_signal(&link->base, &link->refreshed);
    }
}

static void on_event(PortableServer_Servant ear, CORBA_boolean refresh, CORBA_boolean last_refresh,
                     const DAIS_AlarmsAndEvents_IO_Events *events, CORBA_Environment *ev)
{
    DaisDaisLink *link = dais_ear_enter(ear, ev);
    if (link)
        take_events(link, refresh, last_refresh, events);
    dais_ear_leave(ear);
}

/* The value at the time of an event is daisd's own property, which another server may refuse. */
static void ask_for_values(const DaisDaisLink *link)
{
    g_auto(CORBA_Environment) ignored = {0};
    DAIS_ResourceID value = dais_id_to_wire(dais_standard(DAIS_STANDARD_SOURCE_VALUE).id);
    DAIS_AlarmsAndEvents_Subscription_PropSelection selection = {
        dais_id_to_wire(dais_category_id(DAIS_EVENT_CONDITION, NULL)),
        DAIS_SEQUENCE_OF(DAIS_PropertyIDs, &value, 1)};
    DAIS_AlarmsAndEvents_Subscription_Manager_select_returned_properties(
        link->refs[DAIS_REF_SUBSCRIPTION],
        &DAIS_SEQUENCE_OF(DAIS_AlarmsAndEvents_Subscription_PropSelections, &selection, 1),
        &ignored);
}

static void subscribe(DaisDaisLink *link, CORBA_Environment *ev)
{
    static const POA_DAIS_AlarmsAndEvents_IO_Callback__epv epv = {.on_event = on_event};
    DAIS_AlarmsAndEvents_Subscription_State state = {.active = true}, revised;
    link->refs[DAIS_REF_SUBSCRIPTION] =
        dais_link_timed(link, DAIS_AlarmsAndEvents_Subscription_IHome_create_subscription(
                                  link->refs[DAIS_REF_SUBSCRIPTIONS], &state, &revised, ev));
    if (ev->_major)
        return;
    ask_for_values(link);
    DAIS_RELEASED CORBA_Object callback = NULL;
    link->event_ear =
        dais_ear_new(link, POA_DAIS_AlarmsAndEvents_IO_Callback__init, &epv, &callback, ev);
    if (!ev->_major)
        DAIS_AlarmsAndEvents_Subscription_Manager__set_callback(link->refs[DAIS_REF_SUBSCRIPTION],
                                                                callback, ev);
}

bool dais_link_follow_alarms(DaisDaisLink *link, GError **error)
{
    DaisMirror *mirror = link->base.mirror;
    g_auto(CORBA_Environment) ev = {0};
    if (!link->refs[DAIS_REF_EVENT_SESSION] || !atomic_exchange(&link->alarms_missed, false))
        return true;
    if (!link->refs[DAIS_REF_SUBSCRIPTION])
        subscribe(link, &ev);
    link->refreshed = false;
    dais_alarms_doubt(mirror->alarms, &mirror->upstream, false);
    if (!ev._major)
        DAIS_AlarmsAndEvents_Subscription_Manager_refresh(link->refs[DAIS_REF_SUBSCRIPTION], &ev);
    if (!dais_wire_did(&ev, "subscribing to events", error))
        return false;
    /* Many alarms take long to come, and meanwhile the server must still be seen to be there. */
    const DaisTicks deadline = dais_ticks() + REFRESH_PATIENCE * mirror->config.timeout;
    while (dais_link_await(&link->base, &link->refreshed, dais_ticks() + DAIS_SECOND, error)) {
        if (link->refreshed)
            return true;
        if (dais_ticks() > deadline)
            return dais_fail(error, DAIS_ERROR_SYSTEM, "its refresh of alarms does not end");
        if (!dais_link_probe(link, error))
            break;
    }
    return false;
}

/* Needs a lock. The null id if the node has gone. */
static DAIS_ResourceID upstream_id(const DaisMirror *mirror, DaisId ours)
{
    const DaisNode node = dais_model_find(mirror->model, ours);
    DaisId id = DAIS_NULL_ID;
    if (node)
        dais_id_parse(dais_mirror_upstream_id(mirror, node), &id);
    return dais_id_to_wire(id);
}

bool dais_link_acknowledge(DaisLink *base, const DaisAcknowledgement *ack)
{
    DaisDaisLink *link = (DaisDaisLink *)base;
    DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpec spec = {
        .active_time = ack->active_time, .cookie = dais_id_to_wire(ack->cookie)};
    {
        DAIS_EDIT(base->mirror->model);
        const DAIS_ResourceID *space = g_hash_table_lookup(link->spaces, &ack->space);
        if (!space)
            return false;
        spec.source_condition = (DAIS_AlarmsAndEvents_SourceCondition_Id){
            upstream_id(base->mirror, ack->source), *space};
    }
    if (!dais_link_probe(link, NULL))
        return false;
    g_auto(CORBA_Environment) ev = {0};
    g_autoptr(GError) error = NULL;
    DAIS_OWNED DAIS_AlarmsAndEvents_SourceCondition_Descriptions *outcomes =
        DAIS_AlarmsAndEvents_SourceCondition_IHome_ack_condition(
            link->refs[DAIS_REF_CONDITIONS], ack->name, ack->comment,
            &DAIS_SEQUENCE_OF(DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpecs, &spec, 1),
            &ev);
    if (!dais_link_judge(link, &ev, "acknowledging", &error) && !base->closed)
        dais_mirror_note(base->mirror, "%s", error->message);
    return outcomes && outcomes->_length == 1 &&
           outcomes->_buffer->source_condition_op_state & DAIS_AlarmsAndEvents_CONDITION_ACKED &&
           outcomes->_buffer->condition_last_active == ack->active_time;
}

/* Not every node is a source, so errors for single ones say nothing. The new states come as events.
 */
bool dais_link_enable(DaisLink *base, const DaisId *sources, size_t count, bool enabled,
                      GError **error)
{
    DaisDaisLink *link = (DaisDaisLink *)base;
    if (!link->refs[DAIS_REF_SOURCES])
        return true;
    DAIS_OWNED DAIS_ResourceIDs *ids = DAIS_ResourceIDs__alloc();
    {
        DAIS_WALK(base->mirror->model);
        for (size_t i = 0; i < count; i++)
            if (dais_model_find(base->mirror->model, sources[i]))
                *DAIS_SEQUENCE_ADD(DAIS_ResourceIDs, ids) = upstream_id(base->mirror, sources[i]);
    }
    if (!dais_link_probe(link, error))
        return false;
    g_auto(CORBA_Environment) ev = {0};
    CORBA_free((enabled ? DAIS_AlarmsAndEvents_Source_IHome_enable_conditions
                        : DAIS_AlarmsAndEvents_Source_IHome_disable_conditions)(
        link->refs[DAIS_REF_SOURCES], ids, &ev));
    return dais_link_judge(link, &ev, enabled ? "enabling" : "disabling", error);
}
