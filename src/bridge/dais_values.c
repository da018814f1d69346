/* A DAIS server's values: the group that brings them, and reading and writing through it. */
#include "bridge/dais.h"

#include <string.h>

#define BATCH 10000
#define PROBE_TRANSACTION 1

typedef DAIS_DataAccess_IO_ItemStates States;

static DaisRemoteItem *remote_of(GHashTable *items, DaisItem item)
{
    return items ? g_hash_table_lookup(items, GUINT_TO_POINTER(item)) : NULL;
}

static void add_dropped(gpointer item, gpointer remote, gpointer dropped)
{
    if (((const DaisRemoteItem *)remote)->added)
        g_array_append_val(dropped, ((const DaisRemoteItem *)remote)->handle);
}

void dais_link_bind_items(DaisDaisLink *link, const DaisOutline *outline)
{
    const DaisModel *model = link->base.mirror->model;
    g_autoptr(GHashTable) old = link->items;
    link->items = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_byte_array_set_size(link->ours, model->n_items);
    memset(link->ours->data, 0, link->ours->len);
    for (guint i = 0; i < outline->bindings->len; i++) {
        const DaisItemNote *note = &g_array_index(outline->bindings, DaisItemNote, i);
        if (note->object->action != DAIS_NODE_PUT)
            continue;
        const DaisItem item = dais_node_item_named(
            model, dais_model_find(model, note->object->spec.id), note->label, strlen(note->label));
        DaisRemoteItem *remote = g_memdup2(&note->remote, sizeof *remote),
                       *before = remote_of(old, item);
        if (before && before->readable == remote->readable &&
            !memcmp(&before->id, &remote->id, sizeof remote->id)) {
            *remote = *before;
            before->added = false;
        }
        g_hash_table_insert(link->items, GUINT_TO_POINTER(item), remote);
        link->ours->data[item] = true;
    }
    if (old)
        g_hash_table_foreach(old, add_dropped, link->dropped);
}

static bool is_ours(const DaisDaisLink *link, DAIS_ClientItemHandle handle)
{
    return handle < link->ours->len && link->ours->data[handle];
}

/* An item that the server fails to read has CONFIG_ERROR. */
static void take_states(DaisDaisLink *link, const States *states, const DAIS_ItemErrors *errors,
                        uint64_t round)
{
    DaisModel *model = link->base.mirror->model;
    g_autofree DaisWrite *writes =
        g_new(DaisWrite, states->_length + (errors ? errors->_length : 0));
    size_t count = 0;
    DAIS_EDIT(model);
    for (const DAIS_DataAccess_IO_ItemState *state = states->_buffer;
         states->_length > 0 && state != states->_buffer + states->_length; state++) {
        if (!is_ours(link, state->client_handle))
            continue;
        DaisWrite *write = &writes[count++];
        const DaisValue value = dais_value_from_wire(&state->value);
        write->item = state->client_handle;
        write->fault = DAIS_FAULT_NONE;
        write->sample.value.type = value.type;
        write->sample.value.as = value.as;
        write->sample.time = state->time_stamp;
        write->sample.quality = state->dais_quality.opc_quality;
        write->sample.user_quality = state->dais_quality.user_quality;
        write->reason = NULL;
    }
    for (guint i = 0; errors && i < errors->_length; i++)
        if (is_ours(link, errors->_buffer[i].client_handle))
            writes[count++] = dais_write_bad(model, errors->_buffer[i].client_handle,
                                             DAIS_QUALITY_CONFIG_ERROR, dais_time_now());
    dais_link_take(&link->base, writes, count, round, !errors);
    dais_writes_clear(writes, count);
}

static void on_data_change(PortableServer_Servant ear, CORBA_unsigned_long transaction,
                           CORBA_boolean all_good, const States *states, CORBA_Environment *ev)
{
    DaisDaisLink *link = dais_ear_enter(ear, ev);
    if (link)
        take_states(link, states, NULL, dais_link_round(&link->base));
    dais_ear_leave(ear);
}

static void on_read_complete(PortableServer_Servant ear, CORBA_unsigned_long transaction,
                             CORBA_boolean all_good, const States *states,
                             const DAIS_ItemErrors *errors, CORBA_Environment *ev)
{
    DaisDaisLink *link = dais_ear_enter(ear, ev);
    if (link)
        dais_link_signal(&link->base, &link->called_back);
    dais_ear_leave(ear);
}

/* The link is not up until the server has shown that it can reach us. A read of no items would do
 * for daisd, but another server may refuse that. */
static bool connect_group(DaisDaisLink *link, const GArray *handles, GError **error)
{
    static const POA_DAIS_DataAccess_IO_Callback__epv epv = {.on_data_change = on_data_change,
                                                             .on_read_complete = on_read_complete};
    CORBA_Object group = link->refs[DAIS_REF_GROUP];
    g_auto(CORBA_Environment) ev = {0};
    DAIS_RELEASED CORBA_Object callback = NULL;
    link->data_ear =
        dais_ear_new(link, POA_DAIS_DataAccess_IO_Callback__init, &epv, &callback, &ev);
    if (!ev._major)
        DAIS_DataAccess_Group_Manager__set_callback(group, callback, &ev);
    if (!ev._major)
        DAIS_DataAccess_Group_Manager_async_read(
            group,
            &DAIS_SEQUENCE_OF(DAIS_ServerItemHandles, (DAIS_ServerItemHandle *)handles->data, 1),
            DAIS_DataAccess_IO_DS_CACHE, PROBE_TRANSACTION, &ev);
    if (!ev._major && !dais_link_await(&link->base, &link->called_back,
                                       dais_ticks() + link->base.mirror->config.timeout, error))
        return false;
    /* A server ends the session of a client that it cannot call. */
    if (ev._major && strcmp(ev._id, ex_CORBA_OBJECT_NOT_EXIST) != 0)
        return dais_wire_did(&ev, "setting the callback", error);
    return link->called_back || dais_fail(error, DAIS_ERROR_SYSTEM,
                                          "it does not call back; it must be able to reach our "
                                          "--iiop or --advertise address");
}

static void read_handles(DaisDaisLink *link, DAIS_DataAccess_IO_DataSource source,
                         const GArray *handles, CORBA_Environment *ev)
{
    for (guint i = 0; i < handles->len && !ev->_major; i += BATCH) {
        const uint64_t round = dais_link_round(&link->base);
        DAIS_OWNED DAIS_ItemErrors *errors = NULL;
        DAIS_OWNED States *states = DAIS_DataAccess_Group_Manager_sync_read(
            link->refs[DAIS_REF_GROUP], source,
            &DAIS_SEQUENCE_OF(DAIS_ServerItemHandles,
                              &g_array_index(handles, DAIS_ServerItemHandle, i),
                              MIN(BATCH, handles->len - i)),
            &errors, ev);
        if (states)
            take_states(link, states, errors, round);
    }
}

/* An item that is refused is tried again at the next survey. */
static void add_entries(DaisDaisLink *link, const DaisItem *items, guint count,
                        CORBA_Environment *ev)
{
    g_autofree DAIS_DataAccess_GroupEntry_Description *entries =
        g_new(DAIS_DataAccess_GroupEntry_Description, count);
    for (guint i = 0; i < count; i++) {
        const DaisRemoteItem *remote = remote_of(link->items, items[i]);
        entries[i] = (DAIS_DataAccess_GroupEntry_Description){
            .server_item_id = {DAIS_ITEM_ID, {.item = remote->id}},
            .client_handle = items[i],
            .active = remote->readable};
    }
    DAIS_OWNED DAIS_ItemErrors *errors = NULL;
    DAIS_OWNED DAIS_DataAccess_GroupEntry_Results *results =
        DAIS_DataAccess_Group_Manager_create_entries(
            link->refs[DAIS_REF_GROUP],
            &DAIS_SEQUENCE_OF(DAIS_DataAccess_GroupEntry_Descriptions, entries, count), &errors,
            ev);
    if (!results)
        return;
    DAIS_EDIT(link->base.mirror->model);
    for (guint i = 0; i < results->_length; i++) {
        DaisRemoteItem *remote = remote_of(link->items, results->_buffer[i].client_handle);
        if (remote) {
            remote->handle = results->_buffer[i].server_handle;
            remote->added = true;
        }
    }
    if (errors->_length > 0)
        dais_mirror_note(link->base.mirror, "not all of its items can be subscribed to: %.300s",
                         errors->_buffer->reason);
    take_states(link, &(States){0}, errors, dais_link_round(&link->base));
}

static void update_group(DaisDaisLink *link, CORBA_Environment *ev)
{
    const DaisTicks interval = link->base.mirror->config.interval;
    const DAIS_DataAccess_Group_State state = {
        (char *)"mirror", (CORBA_unsigned_long)(interval / DAIS_MILLISECOND), true};
    CORBA_unsigned_long revised = 0;
    if (!link->refs[DAIS_REF_GROUP])
        link->refs[DAIS_REF_GROUP] =
            dais_link_timed(link, DAIS_DataAccess_Group_IHome_create_group(
                                      link->refs[DAIS_REF_GROUPS], &state, &revised, ev));
    if (link->dropped->len > 0)
        CORBA_free(DAIS_DataAccess_Group_Manager_remove_entries(
            link->refs[DAIS_REF_GROUP],
            &DAIS_SEQUENCE_OF(DAIS_ServerItemHandles, (DAIS_ServerItemHandle *)link->dropped->data,
                              link->dropped->len),
            ev));
    g_array_set_size(link->dropped, 0);
    g_autoptr(GArray) fresh = g_array_new(false, false, sizeof(DaisItem));
    for (DaisItem item = 0; item < link->ours->len; item++)
        if (link->ours->data[item] && !remote_of(link->items, item)->added)
            g_array_append_val(fresh, item);
    for (guint i = 0; i < fresh->len && !ev->_major && !link->base.closed; i += BATCH)
        add_entries(link, &g_array_index(fresh, DaisItem, i), MIN(BATCH, fresh->len - i), ev);
}

static void add_handle(GArray *handles, const DaisRemoteItem *remote)
{
    if (remote && remote->added && remote->readable)
        g_array_append_val(handles, remote->handle);
}

/* All is read, and not only what is new, so that an item whose device read once failed recovers. */
bool dais_link_follow_items(DaisDaisLink *link, GError **error)
{
    g_auto(CORBA_Environment) ev = {0};
    update_group(link, &ev);
    g_autoptr(GArray) handles = g_array_new(false, false, sizeof(DAIS_ServerItemHandle));
    for (DaisItem item = 0; item < link->ours->len; item++)
        add_handle(handles, link->ours->data[item] ? remote_of(link->items, item) : NULL);
    if (!dais_wire_did(&ev, "making a group", error) ||
        (!link->data_ear && handles->len > 0 && !connect_group(link, handles, error)))
        return false;
    read_handles(link, DAIS_DataAccess_IO_DS_CACHE, handles, &ev);
    return dais_wire_did(&ev, "reading", error);
}

static void read_back(DaisDaisLink *link, DAIS_DataAccess_IO_DataSource source,
                      const DaisItem *items, size_t stride, size_t count)
{
    g_autoptr(GArray) handles = g_array_new(false, false, sizeof(DAIS_ServerItemHandle));
    {
        DAIS_EDIT(link->base.mirror->model);
        for (size_t i = 0; i < count; i++)
            add_handle(handles,
                       remote_of(link->items, G_STRUCT_MEMBER(DaisItem, items, i * stride)));
    }
    g_auto(CORBA_Environment) ev = {0};
    read_handles(link, source, handles, &ev);
    dais_link_judge(link, &ev, "reading", NULL);
}

void dais_link_read(DaisLink *link, const DaisItem *items, size_t count)
{
    read_back((DaisDaisLink *)link, DAIS_DataAccess_IO_DS_DEVICE, items, sizeof *items, count);
}

/* Writes on their way, with the entries that they go to. */
typedef struct {
    DaisDaisLink *link;
    GPtrArray *writes;
    GArray *remotes;
} Errand;

static void refuse(const Errand *errand, guint index, DAIS_Error code, const char *reason)
{
    const DaisFault fault =
        code == DAIS_ERROR_UNKNOWN_PATHNAME || code == DAIS_ERROR_INVALID_DAIS_HANDLE
            ? DAIS_FAULT_UNKNOWN_ITEM
        : code > DAIS_ERROR_INVALID_DAIS_HANDLE ? DAIS_FAULT_INTERNAL
                                                : (DaisFault)code;
    if (fault)
        dais_writes_refuse(errand->link->base.mirror, errand->writes->pdata[index], 1, fault, "%s",
                           *reason ? reason : dais_fault_text(fault));
}

/* An error names an item, not a write. Where one item was written twice, both count as failed. */
static void write_values(const Errand *errand, CORBA_Environment *ev)
{
    DAIS_OWNED DAIS_DataAccess_IO_ItemUpdates *updates =
        DAIS_SEQUENCE_NEW(DAIS_DataAccess_IO_ItemUpdates, errand->writes->len);
    for (guint i = 0; i < updates->_length; i++) {
        updates->_buffer[i].server_handle =
            g_array_index(errand->remotes, DaisRemoteItem, i).handle;
        dais_value_to_wire(((const DaisWrite *)errand->writes->pdata[i])->sample.value,
                           &updates->_buffer[i].value);
    }
    DAIS_OWNED DAIS_ItemErrors *errors =
        DAIS_DataAccess_Group_Manager_sync_write(errand->link->refs[DAIS_REF_GROUP], updates, ev);
    g_autoptr(GHashTable) failed = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (guint i = 0; errors && i < errors->_length; i++)
        g_hash_table_insert(failed, &errors->_buffer[i].server_handle, &errors->_buffer[i]);
    for (guint i = 0; i < updates->_length; i++) {
        const DAIS_ItemError *error =
            g_hash_table_lookup(failed, &updates->_buffer[i].server_handle);
        if (error)
            refuse(errand, i, error->err, error->reason);
    }
}

static gboolean same_item(gconstpointer a, gconstpointer b)
{
    return memcmp(a, b, sizeof(DAIS_ItemID)) == 0;
}

/* A group cannot write a quality or a time. */
static void write_samples(const Errand *errand, CORBA_Environment *ev)
{
    DAIS_OWNED DAIS_DataAccess_SimpleIO_ItemStates *states =
        DAIS_SEQUENCE_NEW(DAIS_DataAccess_SimpleIO_ItemStates, errand->writes->len);
    for (guint i = 0; i < states->_length; i++) {
        const DaisSample *sample = &((const DaisWrite *)errand->writes->pdata[i])->sample;
        states->_buffer[i] = (DAIS_DataAccess_SimpleIO_ItemState){
            .time_stamp = sample->time,
            .dais_quality = {sample->quality, sample->user_quality},
            .id = {DAIS_ITEM_ID, {.item = g_array_index(errand->remotes, DaisRemoteItem, i).id}}};
        dais_value_to_wire(sample->value, &states->_buffer[i].value);
    }
    DAIS_RELEASED CORBA_Object home = dais_link_timed(
        errand->link,
        DAIS_DataAccess_Session__get_simple_io_home(errand->link->refs[DAIS_REF_SESSION], ev));
    DAIS_OWNED DAIS_DataAccess_SimpleIO_ItemErrors *errors =
        ev->_major ? NULL : DAIS_DataAccess_SimpleIO_IHome_write_with_qt(home, states, ev);
    g_autoptr(GHashTable) failed = g_hash_table_new(dais_id_key_hash, same_item);
    for (guint i = 0; errors && i < errors->_length; i++)
        if (errors->_buffer[i].id._d == DAIS_ITEM_ID)
            g_hash_table_insert(failed, &errors->_buffer[i].id._u.item, &errors->_buffer[i]);
    for (guint i = 0; errors && errors->_length > 0 && i < states->_length; i++) {
        const DAIS_DataAccess_SimpleIO_ItemError *error =
            g_hash_table_lookup(failed, &states->_buffer[i].id._u.item);
        if (error)
            refuse(errand, i, error->err, error->reason);
    }
}

void dais_link_write(DaisLink *base, DaisWrite *writes, size_t count, bool stamped)
{
    DaisDaisLink *link = (DaisDaisLink *)base;
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    g_autoptr(GArray) remotes = g_array_new(false, false, sizeof(DaisRemoteItem));
    {
        DAIS_EDIT(base->mirror->model);
        for (DaisWrite *write = writes; count > 0 && write != writes + count; write++) {
            const DaisRemoteItem *remote = remote_of(link->items, write->item);
            stamped |= write->sample.quality != DAIS_QUALITY_GOOD_PROCESS;
            if (!remote || !remote->added) {
                dais_writes_refuse(base->mirror, write, 1, DAIS_FAULT_UNKNOWN_ITEM,
                                   "it does not have this item");
                continue;
            }
            g_ptr_array_add(chosen, write);
            g_array_append_vals(remotes, remote, 1);
        }
    }
    /* A write sent to a frozen server would be carried out when that thaws. So it must answer
     * first. */
    g_autoptr(GError) error = NULL;
    if (!dais_link_probe(link, &error)) {
        dais_writes_refuse(base->mirror, writes, count, DAIS_FAULT_INTERNAL, "%s" DAIS_NOT_SENT,
                           error->message);
        return;
    }
    g_auto(CORBA_Environment) ev = {0};
    (stamped ? write_samples : write_values)(&(Errand){link, chosen, remotes}, &ev);
    const bool declined = dais_wire_declined(&ev);
    if (dais_link_judge(link, &ev, "writing", &error))
        read_back(link, DAIS_DataAccess_IO_DS_CACHE, &writes->item, sizeof *writes, count);
    else if (declined)
        dais_writes_refuse(base->mirror, writes, count, DAIS_FAULT_BAD_RIGHTS, "%s",
                           error->message);
    else
        dais_writes_refuse(base->mirror, writes, count, DAIS_FAULT_INTERNAL, "%s" DAIS_IN_DOUBT,
                           error->message);
}
