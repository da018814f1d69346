/* IO::AsyncIO and IO::ConnectionPoint: everything that ends in a callback.
 *
 * A request waits in the group's queue, where it can be cancelled, and is carried
 * out on the session's thread just before its callback. So what a callback holds
 * is never older than what an earlier one held. */
#include "dais/group.h"

#include <string.h>

typedef enum { READ, REFRESH, WRITE, CANCELLED } Kind;

typedef struct {
    Kind kind;
    uint32_t id, cancel_id;
    DaisReadMode mode;
    bool from_device;
    DaisHandle *handles;
    DaisWrite *writes;
    size_t count, bytes;
    size_t done; /* A long read takes several callbacks. */
    bool begun;
} Transaction;

static void drop_request(Transaction *transaction)
{
    if (transaction->writes)
        dais_writes_clear(transaction->writes, transaction->count);
    g_clear_pointer(&transaction->writes, g_free);
    g_clear_pointer(&transaction->handles, g_free);
}

static bool check_connected(DaisGroupObject *self, CORBA_Environment *ev)
{
    DAIS_RELEASED CORBA_Object callback = dais_channel_callback(&self->channel);
    return callback || dais_raise(ev, DAIS_DataAccess_IO_AsyncIO_NotConnected,
                                  "the group has no callback; set one first");
}

static uint32_t submit(DaisGroupObject *self, Transaction request, CORBA_Environment *ev)
{
    request.bytes = request.count * sizeof(DaisHandle);
    for (size_t i = 0; request.writes && i < request.count; i++) {
        const DaisValue value = request.writes[i].sample.value;
        request.bytes += sizeof(DaisWrite) +
                         (dais_type_is_text(value.type) ? strlen(dais_value_text(value)) : 0);
    }
    DAIS_LOCK(&self->mutex);
    if (self->transactions.length >= DAIS_MAX_TRANSACTIONS ||
        self->transaction_bytes + request.bytes > DAIS_MAX_TRANSACTION_BYTES) {
        drop_request(&request);
        dais_raise_system(ev, ex_CORBA_IMP_LIMIT,
                          "a group has too many asynchronous requests waiting");
        return 0;
    }
    self->last_cancel_id += self->last_cancel_id == UINT32_MAX ? 2 : 1;
    request.cancel_id = self->last_cancel_id;
    self->transaction_bytes += request.bytes;
    g_queue_push_tail(&self->transactions, g_memdup2(&request, sizeof request));
    dais_session_wake(self->channel.session);
    return request.cancel_id;
}

static uint32_t async_read(PortableServer_Servant servant, const DAIS_ServerItemHandles *handles,
                           DAIS_DataAccess_IO_DataSource source, uint32_t id, CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    const bool cache = source == DAIS_DataAccess_IO_DS_CACHE;
    if (!check_connected(self, ev))
        return 0;
    if (cache && !dais_group_state(self->group).active) {
        dais_raise(ev, DAIS_DataAccess_IO_AsyncIO_NotActive, "the group is not active");
        return 0;
    }
    return submit(
        self,
        (Transaction){.kind = READ,
                      .id = id,
                      .mode = cache ? DAIS_READ_CACHE : DAIS_READ_DEVICE,
                      .from_device = !cache,
                      .handles = g_memdup2(handles->_buffer, handles->_length * sizeof(DaisHandle)),
                      .count = handles->_length},
        ev);
}

static uint32_t async_write(PortableServer_Servant servant,
                            const DAIS_DataAccess_IO_ItemUpdates *updates, uint32_t id,
                            CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    if (!check_connected(self, ev))
        return 0;
    DaisHandle *handles = g_new(DaisHandle, updates->_length);
    for (CORBA_unsigned_long i = 0; i < updates->_length; i++)
        handles[i] = updates->_buffer[i].server_handle;
    return submit(self,
                  (Transaction){.kind = WRITE,
                                .id = id,
                                .handles = handles,
                                .writes = dais_writes_from_wire(updates),
                                .count = updates->_length},
                  ev);
}

static uint32_t refresh(PortableServer_Servant servant, DAIS_DataAccess_IO_DataSource source,
                        uint32_t id, CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    if (!check_connected(self, ev))
        return 0;
    g_autoptr(GArray) active = dais_group_active_handles(self->group);
    const size_t count = active->len;
    if (count == 0) {
        dais_raise(ev, DAIS_DataAccess_IO_AsyncIO_NotActive,
                   "the group is not active, or has no active entry");
        return 0;
    }
    return submit(self,
                  (Transaction){.kind = REFRESH,
                                .id = id,
                                .mode = DAIS_READ_REFRESH,
                                .from_device = source == DAIS_DataAccess_IO_DS_DEVICE,
                                .handles = g_array_steal(active, NULL),
                                .count = count},
                  ev);
}

static void cancel(PortableServer_Servant servant, uint32_t cancel_id, CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    DAIS_LOCK(&self->mutex);
    for (const GList *link = self->transactions.head; link; link = link->next) {
        Transaction *transaction = link->data;
        if (transaction->cancel_id == cancel_id && !transaction->begun &&
            transaction->kind != CANCELLED) {
            drop_request(transaction);
            transaction->kind = CANCELLED;
            return;
        }
    }
    dais_raise(ev, DAIS_DataAccess_IO_AsyncIO_InvalidCancelID,
               "no request is waiting under the id %u; it may have been carried out", cancel_id);
}

static CORBA_boolean get_enabled(PortableServer_Servant servant, CORBA_Environment *ev)
{
    return dais_group_is_enabled(dais_group_of(servant)->group);
}

static void set_enabled(PortableServer_Servant servant, CORBA_boolean enabled,
                        CORBA_Environment *ev)
{
    dais_group_set_enabled(dais_group_of(servant)->group, enabled);
}

POA_DAIS_DataAccess_IO_AsyncIO__epv dais_async_io_epv = {
    .async_read = async_read,
    .async_write = async_write,
    .refresh = refresh,
    .cancel = cancel,
    ._get_enabled = get_enabled,
    ._set_enabled = set_enabled,
};

static CORBA_Object get_callback(PortableServer_Servant servant, CORBA_Environment *ev)
{
    return dais_channel_callback(&dais_group_of(servant)->channel);
}

static void set_callback(PortableServer_Servant servant, CORBA_Object callback,
                         CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    DAIS_LOCK(
        &self->mutex); /* So that two calls cannot leave the group at odds with its callback. */
    if (dais_session_set_callback(self->channel.session, &self->channel.callback, callback, ev))
        dais_group_set_connected(self->group, callback != CORBA_OBJECT_NIL);
}

POA_DAIS_DataAccess_IO_ConnectionPoint__epv dais_connection_point_epv = {
    ._get_callback = get_callback,
    ._set_callback = set_callback,
};

static void carry_out_read(DaisGroupObject *self, Transaction *transaction, CORBA_Object callback,
                           CORBA_Environment *ev)
{
    const DaisHandle *handles =
        transaction->count ? transaction->handles + transaction->done : NULL;
    const size_t left = transaction->count - transaction->done;
    if (transaction->from_device && transaction->done == 0)
        dais_group_read_through(self, handles, left);
    g_auto(DaisGathering) read;
    dais_gathering_init(&read, left, DAIS_MESSAGE_BUDGET);
    transaction->done +=
        dais_group_read(self->group, transaction->mode, handles, left, dais_gather, &read);
    if (transaction->kind == REFRESH) {
        DAIS_DataAccess_IO_Callback_on_data_change(callback, transaction->id, read.all_good,
                                                   &read.states, ev);
        return;
    }
    DAIS_OWNED DAIS_ItemErrors *errors = dais_gathering_errors(self, &read, handles);
    DAIS_DataAccess_IO_Callback_on_read_complete(callback, transaction->id, read.all_good,
                                                 &read.states, errors, ev);
}

/* Returns true if the transaction is finished. With no callback, only a write has a point. */
static bool carry_out(DaisGroupObject *self, Transaction *transaction, CORBA_Object callback,
                      CORBA_Environment *ev)
{
    if (transaction->kind == WRITE) {
        DAIS_OWNED DAIS_ItemErrors *errors =
            dais_group_write(self, transaction->writes, transaction->count, transaction->handles,
                             sizeof(DaisHandle));
        if (callback)
            DAIS_DataAccess_IO_Callback_on_write_complete(callback, transaction->id, errors, ev);
    } else if (callback && transaction->kind == CANCELLED) {
        DAIS_DataAccess_IO_Callback_on_cancel_complete(callback, transaction->id, ev);
    } else if (callback) {
        carry_out_read(self, transaction, callback, ev);
        return transaction->done == transaction->count;
    }
    return true;
}

/* Works on the oldest transaction. False if there is none. */
static bool serve_transaction(DaisGroupObject *self, bool answer, CORBA_Environment *ev)
{
    pthread_mutex_lock(&self->mutex);
    Transaction *transaction = g_queue_peek_head(&self->transactions);
    if (transaction)
        transaction->begun = true;
    pthread_mutex_unlock(&self->mutex);
    if (!transaction)
        return false;

    DAIS_RELEASED CORBA_Object callback = answer ? dais_channel_callback(&self->channel) : NULL;
    if (callback)
        dais_session_note_callback(self->channel.session);
    if (carry_out(self, transaction, callback, ev)) {
        DAIS_LOCK(&self->mutex);
        self->transaction_bytes -= transaction->bytes;
        drop_request(transaction);
        g_free(g_queue_pop_head(&self->transactions));
    }
    return true;
}

void dais_group_finish_transactions(DaisGroupObject *self)
{
    while (serve_transaction(self, false, NULL))
        continue;
}

static void send_changes(DaisGroupObject *self, uint32_t waiting, DaisTicks now,
                         CORBA_Environment *ev)
{
    g_auto(DaisGathering) news;
    dais_gathering_init(&news, waiting, DAIS_MESSAGE_BUDGET);
    dais_group_collect(self->group, now, dais_gather, &news);
    DAIS_RELEASED CORBA_Object callback = dais_channel_callback(&self->channel);
    if (callback && news.states._length > 0) {
        dais_session_note_callback(self->channel.session);
        DAIS_DataAccess_IO_Callback_on_data_change(callback, 0, news.all_good, &news.states, ev);
    }
}

DaisTicks dais_group_deliver(DaisChannel *channel, DaisTicks now, CORBA_Environment *ev)
{
    DaisGroupObject *self = (DaisGroupObject *)channel;
    if (self->names)
        dais_group_follow_names(self);
    uint32_t waiting = 0;
    const DaisTicks due = dais_group_due(self->group, &waiting);
    const bool changes_first = due <= now && !self->changes_went_last;
    if (!changes_first && serve_transaction(self, true, ev)) {
        self->changes_went_last = false;
        return now;
    }
    if (due > now)
        return due;
    self->changes_went_last = true;
    send_changes(self, waiting, now, ev);
    return now;
}
