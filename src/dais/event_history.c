/* Reading the event log back. A read goes a page at a time on the session's thread,
 * between live events, so that a long one holds up no alarm. */
#include "dais/subscription.h"

#define PAGE 2000

typedef struct {
    uint32_t transaction, cancel_id;
    atomic_bool cancelled;
    bool backwards, begun, exhausted;
    uint64_t wanted;
    DaisTime time; /* With the serial, how far it has come. */
    uint64_t serial;
    GPtrArray *found;
} Read;

void dais_history_free(void *read)
{
    g_ptr_array_unref(((Read *)read)->found);
    g_free(read);
}

uint32_t dais_history_read(PortableServer_Servant servant, DAIS_DateTime start, uint32_t count,
                           DAIS_AlarmsAndEvents_Subscription_ReadDirection direction,
                           uint32_t transaction, CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    const bool backwards = direction == DAIS_AlarmsAndEvents_Subscription_READ_BAKWARDS;
    if (!dais_subscriber_check_connected(self, "async_read_history", ev))
        return 0;
    DAIS_LOCK(&self->mutex);
    if (self->reads.length >= DAIS_MAX_HISTORY_READS) {
        dais_raise_system(ev, ex_CORBA_IMP_LIMIT, "%d reads of the history are waiting already",
                          DAIS_MAX_HISTORY_READS);
        return 0;
    }
    self->last_cancel_id += self->last_cancel_id == UINT32_MAX ? 2 : 1;
    const Read read = {transaction,
                       self->last_cancel_id,
                       .backwards = backwards,
                       .wanted = count ? count : UINT64_MAX,
                       .time = backwards && !start ? INT64_MAX : start,
                       .serial = backwards ? INT64_MAX : 0,
                       .found = g_ptr_array_new_with_free_func(dais_event_unref)};
    g_queue_push_tail(&self->reads, g_memdup2(&read, sizeof read));
    dais_session_wake(self->channel.session);
    return read.cancel_id;
}

void dais_history_cancel(PortableServer_Servant servant, uint32_t cancel_id, CORBA_Environment *ev)
{
    DaisSubscriber *self = dais_subscriber_of(servant);
    DAIS_LOCK(&self->mutex);
    for (const GList *link = self->reads.head; link; link = link->next)
        if (((Read *)link->data)->cancel_id == cancel_id)
            ((Read *)link->data)->cancelled = true;
}

static void fetch_page(DaisSubscriber *self, Read *read)
{
    DaisLog *log = dais_alarms_log(dais_session_alarms(self->channel.session));
    if (!read->begun)
        dais_log_sync(log, NULL);
    read->begun = true;
    g_autoptr(GError) error = NULL;
    GPtrArray *page = dais_store_events(dais_log_store(log), read->time, read->serial,
                                        read->backwards, PAGE, &error);
    read->exhausted = !page || page->len < PAGE;
    if (!page) {
        g_warning("the event log cannot be read: %s", error->message);
        return;
    }
    if (page->len > 0) {
        const DaisEvent *last = page->pdata[page->len - 1];
        read->time = last->time;
        read->serial = last->serial;
    }
    dais_subscription_sift(self->subscription, page);
    g_ptr_array_extend_and_steal(read->found, page);
}

/* Returns true when the read is over. */
static bool advance(DaisSubscriber *self, Read *read, CORBA_Object callback, CORBA_Environment *ev)
{
    const guint part = (guint)MIN(read->wanted, DAIS_EVENTS_PER_CALL);
    if (read->found->len < part && !read->exhausted) {
        fetch_page(self, read);
        return false;
    }
    g_autoptr(GPtrArray) events = g_ptr_array_new();
    for (guint i = 0; i < MIN(part, read->found->len); i++)
        g_ptr_array_add(events, read->found->pdata[i]);
    DAIS_OWNED DAIS_AlarmsAndEvents_IO_Events *wire = dais_subscriber_events(self, events);
    g_ptr_array_remove_range(read->found, 0, events->len);
    read->wanted -= events->len;
    dais_session_note_callback(self->channel.session);
    DAIS_AlarmsAndEvents_IO_Callback_on_read_complete(callback, wire, read->transaction, ev);
    return read->wanted == 0 || events->len < DAIS_EVENTS_PER_CALL;
}

bool dais_history_serve(DaisSubscriber *self, CORBA_Environment *ev)
{
    pthread_mutex_lock(&self->mutex);
    Read *read = g_queue_peek_head(&self->reads);
    pthread_mutex_unlock(&self->mutex);
    if (!read)
        return false;
    DAIS_RELEASED CORBA_Object callback = dais_channel_callback(&self->channel);
    if (read->cancelled || !callback || advance(self, read, callback, ev)) {
        DAIS_LOCK(&self->mutex);
        dais_history_free(g_queue_pop_head(&self->reads));
    }
    return true;
}
