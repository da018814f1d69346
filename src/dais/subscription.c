/* Subscription::IHome and Subscription::Manager. */
#include "dais/subscription.h"

#define MOST_SELECTIONS 1000
#define ALL_FILTERS 0x1f       /* Format, category, severity, area and source. */
#define SHORTEST_KEEP_ALIVE 10 /* In ms. */

typedef DAIS_AlarmsAndEvents_Subscription_State State;

static const DaisServantClass manager_class;

DAIS_AlarmsAndEvents_IO_Events *dais_subscriber_events(DaisSubscriber *self,
                                                       const GPtrArray *events)
{
    DAIS_LOCK(&self->mutex);
    return dais_events_to_wire(&self->channel.session->view, events, self->selections);
}

static DaisTicks deliver(DaisChannel *channel, DaisTicks now, CORBA_Environment *ev)
{
    DaisSubscriber *self = (DaisSubscriber *)channel;
    DaisDelivery delivery;
    const DaisTicks next =
        dais_subscription_next(self->subscription, now, DAIS_EVENTS_PER_CALL, &delivery);
    if (!delivery.events)
        return dais_history_serve(self, ev) ? now : next;
    DAIS_OWNED DAIS_AlarmsAndEvents_IO_Events *wire = dais_subscriber_events(self, delivery.events);
    g_ptr_array_unref(delivery.events);
    DAIS_RELEASED CORBA_Object callback = dais_channel_callback(channel);
    if (callback) {
        dais_session_note_callback(channel->session);
        DAIS_AlarmsAndEvents_IO_Callback_on_event(callback, delivery.refresh, delivery.last_refresh,
                                                  wire, ev);
    }
    if (!ev->_major)
        dais_history_serve(self, ev);
    return next;
}

static void free_subscriber(DaisChannel *channel)
{
    DaisSubscriber *self = (DaisSubscriber *)channel;
    dais_subscription_free(self->subscription);
    g_queue_clear_full(&self->reads, dais_history_free);
    CORBA_free(self->filter);
    CORBA_free(self->selections);
    pthread_mutex_destroy(&self->mutex);
    g_free(self);
}

static State state_of(DaisSubscriber *self)
{
    const DaisSubscriptionState state = dais_subscription_state(self->subscription);
    return (State){state.active, state.buffer_time, state.max_size, state.keep_alive_time};
}

static State change_state(DaisSubscriber *self, const State *wire)
{
    const uint32_t keep_alive =
        wire->keep_alive_time ? MAX(wire->keep_alive_time, SHORTEST_KEEP_ALIVE) : 0;
    dais_subscription_set_state(
        self->subscription,
        &(DaisSubscriptionState){wire->active, wire->buffer_time, wire->max_size, keep_alive});
    return state_of(self);
}

static DaisSubscriber *new_subscriber(DaisSession *session, const DaisFilterSpec *filter,
                                      const DaisSelections *selections)
{
    static const DaisChannelClass channel_class = {deliver, free_subscriber};
    DaisSubscriber *self = g_new0(DaisSubscriber, 1);
    dais_channel_init(&self->channel, &channel_class, session);
    pthread_mutex_init(&self->mutex, NULL);
    self->subscription =
        dais_subscription_new(dais_session_alarms(session), &session->view,
                              session->server->config.event_queue, dais_session_wake, session);
    self->filter = dais_filter_spec_copy(filter);
    self->selections = dais_selections_copy(selections);
    return self;
}

bool dais_subscriber_check_connected(DaisSubscriber *self, const char *operation,
                                     CORBA_Environment *ev)
{
    DAIS_RELEASED CORBA_Object callback = dais_channel_callback(&self->channel);
    return callback || dais_raise_system(ev, ex_CORBA_BAD_INV_ORDER,
                                         "%s needs a callback; set one first", operation);
}

static CORBA_Object get_callback(PortableServer_Servant servant, CORBA_Environment *ev)
{
    return dais_channel_callback(&dais_subscriber_of(servant)->channel);
}

static void set_callback(PortableServer_Servant servant, CORBA_Object callback,
                         CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    DAIS_LOCK(&self->mutex);
    if (dais_session_set_callback(self->channel.session, &self->channel.callback, callback, ev))
        dais_subscription_set_connected(self->subscription, callback != CORBA_OBJECT_NIL,
                                        dais_ticks());
}

static void raise_busy(CORBA_Environment *ev)
{
    dais_raise(ev, DAIS_AlarmsAndEvents_Subscription_Manager_BusyDueToRefresh,
               "a refresh is under way");
}

static void set_filter(PortableServer_Servant servant, const DaisFilterSpec *spec,
                       CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    DaisEventFilter *filter = dais_filter_from_wire(&self->channel.session->view, spec, ev);
    if (!filter)
        return;
    DAIS_LOCK(&self->mutex);
    if (!dais_subscription_set_filter(self->subscription, filter)) {
        raise_busy(ev);
        return;
    }
    CORBA_free(self->filter);
    self->filter = dais_filter_spec_copy(spec);
}

static DaisFilterSpec *get_filter(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    DAIS_LOCK(&self->mutex);
    return dais_filter_spec_copy(self->filter);
}

static void select_returned_properties(PortableServer_Servant servant,
                                       const DaisSelections *selections, CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    bool fits = selections->_length <= MOST_SELECTIONS;
    for (CORBA_unsigned_long i = 0; fits && i < selections->_length; i++)
        fits = selections->_buffer[i].properties._length <= DAIS_MAX_EVENT_PROPERTIES;
    if (!fits) {
        dais_raise_system(ev, ex_CORBA_IMP_LIMIT,
                          "up to %d categories may return up to %d properties each",
                          MOST_SELECTIONS, DAIS_MAX_EVENT_PROPERTIES);
        return;
    }
    DAIS_LOCK(&self->mutex);
    CORBA_free(self->selections);
    self->selections = dais_selections_copy(selections);
}

static DaisSelections *get_returned_properties(PortableServer_Servant servant,
                                               CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    DAIS_LOCK(&self->mutex);
    return dais_selections_copy(self->selections);
}

static void refresh(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    if (dais_subscriber_check_connected(self, "refresh", ev) &&
        !dais_subscription_refresh(self->subscription))
        raise_busy(ev);
}

static void cancel_refresh(PortableServer_Servant servant, CORBA_Environment *ev)
{
    dais_subscription_cancel_refresh(dais_subscriber_of(servant)->subscription);
}

static State get_state(PortableServer_Servant servant, CORBA_Environment *ev)
{
    return state_of(dais_subscriber_of(servant));
}

static State set_state(PortableServer_Servant servant, const State *wire, CORBA_Environment *ev)
{
    return change_state(dais_subscriber_of(servant), wire);
}

static CORBA_Object clone_subscription(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    DaisSession *session = self->channel.session;
    DAIS_OWNED DaisFilterSpec *spec = get_filter(servant, ev);
    DAIS_OWNED DaisSelections *selections = get_returned_properties(servant, ev);
    DaisEventFilter *filter = dais_filter_from_wire(&session->view, spec, ev);
    if (!filter)
        return CORBA_OBJECT_NIL;
    DaisSubscriber *clone = new_subscriber(session, spec, selections);
    dais_subscription_set_filter(clone->subscription, filter);
    State state = state_of(self);
    state.active = false;
    change_state(clone, &state);
    return dais_channel_serve(&clone->channel, NULL, &manager_class, ev);
}

static POA_DAIS_AlarmsAndEvents_Subscription_Manager__epv manager_epv = {
    ._get_callback = get_callback,
    ._set_callback = set_callback,
    .set_filter = set_filter,
    .get_filter = get_filter,
    .select_returned_properties = select_returned_properties,
    .get_returned_properties = get_returned_properties,
    .refresh = refresh,
    .cancel_refresh = cancel_refresh,
    .async_read_history = dais_history_read,
    .cancel = dais_history_cancel,
    .get_state = get_state,
    .set_state = set_state,
    .clone = clone_subscription,
    .destroy = dais_channel_destroy,
};
static const POA_DAIS_AlarmsAndEvents_Subscription_Manager__vepv manager_vepv = {
    &dais_servant_base_epv, &manager_epv};
static const DaisServantClass manager_class = {POA_DAIS_AlarmsAndEvents_Subscription_Manager__init,
                                               &manager_vepv, dais_channel_unref, NULL};

static CORBA_unsigned_long query_available_filters(PortableServer_Servant servant,
                                                   CORBA_Environment *ev)
{
    dais_servant_enter(servant);
    return ALL_FILTERS;
}

static CORBA_Object create_subscription(PortableServer_Servant servant, const State *state,
                                        State *revised, CORBA_Environment *ev)
{
    static const DaisFilterSpec everything = {
        .event_format = DAIS_AlarmsAndEvents_OPC_ALL_EVENTS,
        .category_filter = {._d = DAIS_AlarmsAndEvents_Subscription_OPC_CATEGORY_FILTER_TYPE},
        .low_severity = 1,
        .high_severity = 1000,
        .source_filter = {._d = DAIS_AlarmsAndEvents_Subscription_OPC_SOURCE_FILTER_TYPE},
    };
    DaisSubscriber *self =
        new_subscriber(dais_session_of(servant), &everything, &(DaisSelections){0});
    *revised = change_state(self, state);
    return dais_channel_serve(&self->channel, NULL, &manager_class, ev);
}

static POA_DAIS_AlarmsAndEvents_Subscription_IHome__epv home_epv = {
    .query_available_filters = query_available_filters,
    .create_subscription = create_subscription,
};
static const POA_DAIS_AlarmsAndEvents_Subscription_IHome__vepv home_vepv = {&dais_servant_base_epv,
                                                                            &home_epv};

const DaisServantClass dais_subscription_home_class = {
    .init = POA_DAIS_AlarmsAndEvents_Subscription_IHome__init, .vepv = &home_vepv};
