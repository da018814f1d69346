/* alarms, ack and events: the commands of an alarms and events session. */
#include "base/sync.h"
#include "cli/cli.h"

#include <stdio.h>
#include <string.h>

#define EVENTS_SHOWN 50
#define SOURCE_VALUE 5001    /* The property of an event that is its source's value. */
#define EVENTS_PER_CALL 1000 /* A part of the history with fewer is the last. */

typedef DAIS_AlarmsAndEvents_IO_Event Event;
typedef DAIS_AlarmsAndEvents_IO_Events Events;
typedef DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpec AcknowledgeSpec;

/* What is shown of an event. */
typedef struct {
    DaisTime time;
    uint32_t format, severity, state;
    char *source, *category, *space, *condition, *message, *actor;
    AcknowledgeSpec spec;
    DaisValue value; /* Of the source, then. */
} Row;

typedef struct {
    POA_DAIS_AlarmsAndEvents_IO_Callback servant;
    const DaisCli *cli;
    pthread_mutex_t mutex;
    GArray *rows;
    bool following;
    int left; /* Rows still wanted; or below 0 for all. */
} Listener;

static const DaisColumn COLUMNS[] = {{"timestamp", "TIME"},
                                     {"severity", "SEVERITY"},
                                     {"source", "SOURCE"},
                                     {"category", NULL},
                                     {"space", NULL},
                                     {"condition", "CONDITION"},
                                     {"state", "STATE"},
                                     {"active", NULL},
                                     {"acknowledged", NULL},
                                     {"value", "VALUE"},
                                     {"message", "MESSAGE"},
                                     {"actor", "BY"},
                                     {0}};

static Row row_of(const Event *event)
{
    const DAIS_AlarmsAndEvents_IO_SimpleEvent *simple = &event->simple_event;
    const DAIS_AlarmsAndEvents_IO_ConditionEvent *condition = &event->condition_event;
    return (Row){
        simple->time_stamp,
        simple->event_format,
        simple->severity,
        condition->source_condition_op_state,
        g_strdup(simple->source_pathname),
        g_strdup(simple->category_name),
        g_strdup(condition->condition_space_name),
        g_strdup(condition->condition_name),
        g_strdup(simple->message),
        g_strdup(event->tracking_event.actor_name),
        {{simple->source, condition->condition_space}, condition->active_time, condition->event_id},
        simple->property_values._length
            ? dais_value_from_wire(&simple->property_values._buffer[0].value)
            : dais_value_zero(DAIS_TYPE_NONE)};
}

static void clear_row(void *data)
{
    Row *row = data;
    char *const texts[] = {row->source,    row->category, row->space,
                           row->condition, row->message,  row->actor};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    dais_value_clear(&row->value);
}

static const char *state_text(const Row *row)
{
    const bool acked = row->state & DAIS_AlarmsAndEvents_CONDITION_ACKED;
    if (row->format != DAIS_AlarmsAndEvents_OPC_CONDITION_EVENT)
        return "";
    if (!(row->state & DAIS_AlarmsAndEvents_CONDITION_ENABLED))
        return "disabled";
    if (row->state & DAIS_AlarmsAndEvents_CONDITION_ACTIVE)
        return acked ? "active, acknowledged" : "active, unacknowledged";
    return acked ? "normal" : "cleared, unacknowledged";
}

static void show(DaisOutput *output, const Row *row)
{
    const bool is_alarm = row->format == DAIS_AlarmsAndEvents_OPC_CONDITION_EVENT;
    const DaisValue none = dais_value_zero(DAIS_TYPE_NONE);
    dais_output_time(output, row->time);
    dais_output_value(output, dais_value_int64(row->severity));
    const char *const texts[] = {row->source, row->category, row->space, row->condition,
                                 state_text(row)};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        dais_output_text(output, texts[i]);
    dais_output_value(
        output,
        is_alarm ? dais_value_boolean(row->state & DAIS_AlarmsAndEvents_CONDITION_ACTIVE) : none);
    dais_output_value(
        output,
        is_alarm ? dais_value_boolean(row->state & DAIS_AlarmsAndEvents_CONDITION_ACKED) : none);
    dais_output_value(output, row->value);
    dais_output_text(output, row->message);
    dais_output_text(output, row->actor);
}

static void take(Listener *listener, const Events *events, bool last)
{
    DAIS_LOCK(&listener->mutex);
    g_autoptr(DaisOutput) lines = dais_output_new(
        listener->cli->options.json ? DAIS_OUTPUT_JSON_LINES : DAIS_OUTPUT_LINES, COLUMNS);
    for (guint i = 0; i < events->_length && listener->left != 0; i++) {
        Row row = row_of(&events->_buffer[i]);
        listener->left -= listener->left > 0;
        if (listener->following) {
            show(lines, &row);
            clear_row(&row);
        } else {
            g_array_append_val(listener->rows, row);
        }
    }
    if (fflush(stdout) != 0 || last || listener->left == 0)
        dais_request_stop();
}

static void on_event(PortableServer_Servant servant, CORBA_boolean refresh, CORBA_boolean last,
                     const Events *events, CORBA_Environment *ev)
{
    take(servant, events, last);
}

static void on_read_complete(PortableServer_Servant servant, const Events *events,
                             CORBA_unsigned_long transaction, CORBA_Environment *ev)
{
    take(servant, events, events->_length < EVENTS_PER_CALL);
}

/* Lets through the events at or below the pathnames that the command was given. */
static void set_filter(DaisCli *cli, CORBA_Object subscription)
{
    const guint count = g_strv_length(cli->arguments);
    g_autofree DAIS_ServerItemIdentification *areas = g_new0(DAIS_ServerItemIdentification, count);
    for (guint i = 0; i < count; i++)
        if (!dais_cli_find_node(cli, cli->arguments[i], false, &areas[i]._u.item.resource))
            return;
    const DAIS_AlarmsAndEvents_Subscription_FilterSpec filter = {
        .event_format = DAIS_AlarmsAndEvents_OPC_ALL_EVENTS,
        .category_filter = {._d = DAIS_AlarmsAndEvents_Subscription_OPC_CATEGORY_FILTER_TYPE},
        .low_severity = 1,
        .high_severity = 1000,
        .source_filter = {
            DAIS_AlarmsAndEvents_Subscription_OPC_SOURCE_FILTER_TYPE,
            {.opc_source_filters = {
                 .areas = DAIS_SEQUENCE_OF(DAIS_ServerItemIdentifications, areas, count)}}}};
    DAIS_AlarmsAndEvents_Subscription_Manager_set_filter(subscription, &filter, &cli->ev);
}

static void ask_for_values(DaisCli *cli, CORBA_Object subscription)
{
    DAIS_RELEASED CORBA_Object home =
        DAIS_AlarmsAndEvents_Session__get_category_home(cli->session, &cli->ev);
    DAIS_OWNED DAIS_ResourceIDs *mains =
        home ? DAIS_AlarmsAndEvents_Category_IHome_get_main_category(home, &cli->ev) : NULL;
    if (!mains || mains->_length == 0)
        return;
    DAIS_ResourceID value = {0, SOURCE_VALUE};
    DAIS_AlarmsAndEvents_Subscription_PropSelection selection = {
        mains->_buffer[mains->_length - 1], DAIS_SEQUENCE_OF(DAIS_PropertyIDs, &value, 1)};
    DAIS_AlarmsAndEvents_Subscription_Manager_select_returned_properties(
        subscription,
        &DAIS_SEQUENCE_OF(DAIS_AlarmsAndEvents_Subscription_PropSelections, &selection, 1),
        &cli->ev);
}

typedef enum { LISTED, HISTORY, FOLLOW } Wish;

/* Returns the rows, or NULL after a failure. The listener lasts as long as the program,
 * for the ORB may call it until then. */
static GArray *listen_for(DaisCli *cli, Wish wish, int most)
{
    static PortableServer_ServantBase__epv base_epv;
    static POA_DAIS_AlarmsAndEvents_IO_Callback__epv epv = {.on_event = on_event,
                                                            .on_read_complete = on_read_complete};
    static POA_DAIS_AlarmsAndEvents_IO_Callback__vepv vepv = {&base_epv, &epv};
    static Listener listener = {{NULL, &vepv}, .mutex = PTHREAD_MUTEX_INITIALIZER};
    CORBA_Environment *ev = &cli->ev;
    g_autoptr(GArray) rows = g_array_new(false, false, sizeof(Row));
    g_array_set_clear_func(rows, clear_row);
    listener.cli = cli;
    listener.rows = rows;
    listener.following = wish == FOLLOW;
    listener.left = most;

    DAIS_AlarmsAndEvents_Subscription_State state = {.active = wish == FOLLOW}, revised;
    DAIS_RELEASED CORBA_Object home =
        DAIS_AlarmsAndEvents_Session__get_subscription_home(cli->session, ev);
    DAIS_RELEASED CORBA_Object subscription =
        home ? DAIS_AlarmsAndEvents_Subscription_IHome_create_subscription(home, &state, &revised,
                                                                           ev)
             : NULL;
    if (subscription)
        ask_for_values(cli, subscription);
    if (dais_cli_ok(cli))
        set_filter(cli, subscription);
    if (!dais_cli_ok(cli) || cli->status)
        return NULL;
    POA_DAIS_AlarmsAndEvents_IO_Callback__init(&listener, ev);
    DAIS_RELEASED CORBA_Object callback = dais_cli_serve(cli, &listener);
    dais_catch_stop();
    if (callback)
        DAIS_AlarmsAndEvents_Subscription_Manager__set_callback(subscription, callback, ev);
    if (dais_cli_ok(cli) && wish == LISTED)
        DAIS_AlarmsAndEvents_Subscription_Manager_refresh(subscription, ev);
    if (dais_cli_ok(cli) && wish == HISTORY)
        DAIS_AlarmsAndEvents_Subscription_Manager_async_read_history(
            subscription, 0, (CORBA_unsigned_long)most,
            DAIS_AlarmsAndEvents_Subscription_READ_BAKWARDS, 1, ev);
    dais_cli_stay(cli);
    DAIS_LOCK(&listener.mutex);
    listener.left = 0;
    return dais_cli_ok(cli) ? g_steal_pointer(&rows) : NULL;
}

void dais_cli_alarms(DaisCli *cli)
{
    g_autoptr(GArray) rows = listen_for(cli, LISTED, -1);
    g_autoptr(DaisOutput) output = rows ? dais_cli_output(cli, COLUMNS) : NULL;
    for (guint i = 0; rows && i < rows->len; i++)
        show(output, &g_array_index(rows, Row, i));
}

void dais_cli_events(DaisCli *cli)
{
    const bool follow = cli->options.follow;
    const int usual = follow ? -1 : EVENTS_SHOWN;
    g_autoptr(GArray) rows = listen_for(cli, follow ? FOLLOW : HISTORY,
                                        cli->options.count > 0 ? cli->options.count : usual);
    g_autoptr(DaisOutput) output = rows && !follow ? dais_cli_output(cli, COLUMNS) : NULL;
    for (guint i = output ? rows->len : 0; i-- > 0;)
        show(output, &g_array_index(rows, Row, i));
}

void dais_cli_ack(DaisCli *cli)
{
    g_autoptr(GArray) rows = listen_for(cli, LISTED, -1);
    if (!rows)
        return;
    g_autoptr(GPtrArray) waiting = g_ptr_array_new();
    DAIS_OWNED DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpecs *specs =
        DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpecs__alloc();
    for (Row *row = (Row *)rows->data; rows->len && row < (Row *)rows->data + rows->len; row++) {
        if (!(row->state & DAIS_AlarmsAndEvents_CONDITION_ACKED)) {
            *DAIS_SEQUENCE_ADD(DAIS_AlarmsAndEvents_SourceCondition_AcknowledgeSpecs, specs) =
                row->spec;
            g_ptr_array_add(waiting, row);
        }
    }
    if (waiting->len == 0 && !dais_cli_fail(cli, "no alarm there is waiting to be acknowledged"))
        return;
    g_autofree char *user = g_utf8_make_valid(g_get_user_name(), -1);
    DAIS_RELEASED CORBA_Object home =
        DAIS_AlarmsAndEvents_Session__get_source_condition_home(cli->session, &cli->ev);
    DAIS_OWNED DAIS_AlarmsAndEvents_SourceCondition_Descriptions *outcomes =
        home ? DAIS_AlarmsAndEvents_SourceCondition_IHome_ack_condition(
                   home, user, cli->options.comment ? cli->options.comment : "", specs, &cli->ev)
             : NULL;
    g_autoptr(DaisOutput) output = outcomes ? dais_cli_output(cli, COLUMNS) : NULL;
    for (guint i = 0; outcomes && i < MIN(outcomes->_length, waiting->len); i++) {
        Row row = *(const Row *)waiting->pdata[i];
        row.state = outcomes->_buffer[i].source_condition_op_state;
        row.actor = outcomes->_buffer[i].acknowledger_name;
        if (row.state & DAIS_AlarmsAndEvents_CONDITION_ACKED)
            show(output, &row);
        else
            dais_cli_fail(cli, "%s: the alarm was raised anew meanwhile, and is not acknowledged",
                          row.source);
    }
}
