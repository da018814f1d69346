/* IO::SyncIO, and the reading and writing that the asynchronous calls share. */
#include "dais/group.h"

typedef DAIS_DataAccess_IO_ItemState State;

#define STATE_BYTES 24 /* In a message, beside the value. */
#define ERROR_BYTES 200

static void end_loans(void *states, size_t count)
{
    for (size_t i = 0; i < count; i++)
        dais_value_reclaim(&((State *)states)[i].value);
}

void dais_gathering_init(DaisGathering *gathering, size_t room, size_t budget)
{
    room = MIN(room, budget / (STATE_BYTES + 16));
    *gathering = (DaisGathering){
        .states = {(CORBA_unsigned_long)room, 0, dais_orb_allocate_raw(sizeof(State), room),
                   CORBA_TRUE},
        .budget = budget,
        .all_good = true,
    };
}

void dais_gathering_clear(DaisGathering *gathering)
{
    CORBA_free(gathering->states._buffer);
    g_clear_pointer(&gathering->failures, g_array_unref);
}

static void note_failure(DaisGathering *gathering, size_t position, DaisFault fault)
{
    const DaisEntry failure = {.handle = position, .fault = fault};
    if (!gathering->failures)
        gathering->failures = g_array_new(false, false, sizeof failure);
    g_array_append_val(gathering->failures, failure);
}

size_t dais_gather(const DaisReading *readings, size_t count, void *data)
{
    DaisGathering *gathering = data;
    State *const first = gathering->states._buffer, *const end = first + gathering->states._maximum;
    State *state = first + gathering->states._length;
    size_t bytes = gathering->bytes, taken = 0;
    const size_t budget = gathering->budget;
    uint32_t quality = DAIS_QUALITY_GOOD;
    bool has_loans = gathering->has_loans;
    for (; taken < count && state < end && bytes < budget; taken++) {
        const DaisReading *reading = &readings[taken];
        if (G_UNLIKELY(reading->fault)) {
            note_failure(gathering, gathering->seen + taken, reading->fault);
            bytes += ERROR_BYTES;
            continue;
        }
        bytes += STATE_BYTES + dais_value_lend(reading->sample.value, &state->value);
        has_loans |= dais_type_is_text((DaisType)state->value._d);
        state->time_stamp = reading->sample.time;
        state->dais_quality = (DAIS_Quality){reading->sample.quality, reading->sample.user_quality};
        state->client_handle = reading->client_handle;
        quality &= reading->sample.quality;
        state++;
    }
    gathering->states._length = (CORBA_unsigned_long)(state - first);
    gathering->bytes = bytes;
    gathering->seen += taken;
    gathering->all_good &= dais_quality_is_good(quality);
    gathering->has_loans = has_loans;
    if (has_loans)
        dais_orb_set_clear(first, gathering->states._length, end_loans);
    return taken;
}

DAIS_ItemErrors *dais_gathering_errors(DaisGroupObject *self, const DaisGathering *gathering,
                                       const DaisHandle *handles)
{
    DAIS_ItemErrors *errors = DAIS_ItemErrors__alloc();
    if (!gathering->failures)
        return errors;
    g_autoptr(DaisPin) pin = dais_pin_new(self->channel.session->model);
    for (guint i = 0; i < gathering->failures->len; i++) {
        const DaisEntry *failure = &g_array_index(gathering->failures, DaisEntry, i);
        DaisEntry entry;
        dais_group_find(self->group, handles[failure->handle], &entry);
        entry.fault = failure->fault;
        dais_add_item_error(self->channel.session, errors, &entry, NULL);
    }
    return errors;
}

void dais_group_read_through(DaisGroupObject *self, const DaisHandle *handles, size_t count)
{
    DaisModel *model = self->channel.session->model;
    if (!dais_model_has_upstreams(model))
        return;
    g_autoptr(DaisPin) pin = dais_pin_new(model);
    g_autofree DaisItem *items = g_new(DaisItem, count);
    for (size_t i = 0; i < count; i++) {
        DaisEntry entry;
        dais_group_find(self->group, handles[i], &entry);
        items[i] = entry.item;
    }
    dais_model_read_through(model, items, count);
}

static DAIS_DataAccess_IO_ItemStates *sync_read(PortableServer_Servant servant,
                                                DAIS_DataAccess_IO_DataSource source,
                                                const DAIS_ServerItemHandles *handles,
                                                DAIS_ItemErrors **errors, CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    g_auto(DaisGathering) gathering;
    dais_gathering_init(&gathering, handles->_length, DAIS_ORB_MAX_MESSAGE);
    const DaisReadMode mode =
        source == DAIS_DataAccess_IO_DS_CACHE ? DAIS_READ_CACHE : DAIS_READ_DEVICE;
    if (mode == DAIS_READ_DEVICE)
        dais_group_read_through(self, handles->_buffer, handles->_length);
    if (dais_group_read(self->group, mode, handles->_buffer, handles->_length, dais_gather,
                        &gathering) < handles->_length)
        return dais_raise_system(ev, ex_CORBA_IMP_LIMIT, "the reply would be larger than 128 MiB");
    *errors = dais_gathering_errors(self, &gathering, handles->_buffer);
    DAIS_DataAccess_IO_ItemStates *states = DAIS_DataAccess_IO_ItemStates__alloc();
    *states = gathering.states;
    gathering.states._buffer = NULL;
    return states;
}

DaisWrite *dais_writes_from_wire(const DAIS_DataAccess_IO_ItemUpdates *updates)
{
    const DaisTime now = dais_time_now();
    DaisWrite *writes = g_new(DaisWrite, updates->_length);
    const DaisWrite blank = {.sample = dais_sample_good(dais_value_zero(DAIS_TYPE_NONE), now)};
    for (CORBA_unsigned_long i = 0; i < updates->_length; i++) {
        const DaisValue value = dais_value_from_wire(&updates->_buffer[i].value);
        writes[i] = blank;
        writes[i].sample.value.type = value.type;
        writes[i].sample.value.as = value.as;
    }
    return writes;
}

static char *explain(DaisModel *model, const DaisWrite *write)
{
    DAIS_READ(model);
    return dais_write_explain(model, write);
}

DAIS_ItemErrors *dais_group_write(DaisGroupObject *self, DaisWrite *writes, size_t count,
                                  const DaisHandle *handles, size_t stride)
{
    DaisSession *session = self->channel.session;
    g_autoptr(DaisPin) pin = dais_pin_new(session->model);
    dais_group_aim(self->group, handles, stride, writes, count);
    dais_session_write(session, writes, count, false);
    DAIS_ItemErrors *errors = DAIS_ItemErrors__alloc();
    for (size_t i = 0; i < count; i++) {
        if (G_LIKELY(!writes[i].fault))
            continue;
        DaisEntry entry;
        dais_group_find(self->group, G_STRUCT_MEMBER(DaisHandle, handles, i * stride), &entry);
        entry.fault = writes[i].fault;
        g_autofree char *reason = explain(session->model, &writes[i]);
        dais_add_item_error(session, errors, &entry, reason);
    }
    return errors;
}

static DAIS_ItemErrors *sync_write(PortableServer_Servant servant,
                                   const DAIS_DataAccess_IO_ItemUpdates *updates,
                                   CORBA_Environment *ev)
{
    g_autofree DaisWrite *writes = dais_writes_from_wire(updates);
    DAIS_ItemErrors *errors = dais_group_write(
        dais_group_of(servant), writes, updates->_length,
        updates->_length ? &updates->_buffer->server_handle : NULL, sizeof *updates->_buffer);
    dais_writes_clear(writes, updates->_length);
    return errors;
}

POA_DAIS_DataAccess_IO_SyncIO__epv dais_sync_io_epv = {.sync_read = sync_read,
                                                       .sync_write = sync_write};
