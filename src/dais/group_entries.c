/* GroupEntry::Manager: the entries of a group. */
#include "dais/group.h"
#include "dais/iterator.h"

typedef DAIS_DataAccess_GroupEntry_Descriptions Descriptions;

/* An entry copied from a public group may lie outside the session's view. */
static const char *pathname_of(const DaisSession *session, DaisItem item, GString *path)
{
    const DaisView fallback = dais_view_default(session->model);
    const bool inside = dais_view_contains(&session->view, dais_item_node(session->model, item));
    return dais_view_item_pathname(inside ? &session->view : &fallback, item, path);
}

void dais_add_item_error(const DaisSession *session, DAIS_ItemErrors *errors,
                         const DaisEntry *entry, const char *reason)
{
    g_autoptr(GString) path = g_string_new(NULL);
    DAIS_READ(session->model);
    *DAIS_SEQUENCE_ADD(DAIS_ItemErrors, errors) = (DAIS_ItemError){
        entry->fault, entry->client_handle, entry->handle,
        CORBA_string_dup(entry->item ? pathname_of(session, entry->item, path) : ""),
        CORBA_string_dup(reason ? reason : dais_fault_text(entry->fault))};
}

static DaisEntry *resolve(const DaisSession *session, const Descriptions *wanted)
{
    DaisEntry *entries = g_new(DaisEntry, wanted->_length);
    DAIS_WALK(session->model);
    for (CORBA_unsigned_long i = 0; i < wanted->_length; i++) {
        const DAIS_DataAccess_GroupEntry_Description *from = &wanted->_buffer[i];
        DaisEntry *entry = &entries[i];
        *entry = (DaisEntry){.client_handle = from->client_handle,
                             .active = from->active,
                             .requested = (DaisType)from->requested_data_type};
        entry->item = dais_identify_item(&session->view, &from->server_item_id, &entry->fault);
        if (!entry->fault && *from->access_path)
            entry->fault = DAIS_FAULT_UNKNOWN_ACCESS_PATH;
    }
    return entries;
}

static DAIS_DataAccess_GroupEntry_Results *add(PortableServer_Servant servant,
                                               const Descriptions *wanted, bool only_validate,
                                               DAIS_ItemErrors **errors)
{
    DaisGroupObject *self = dais_group_of(servant);
    const DaisSession *session = self->channel.session;
    DaisModel *model = session->model;
    g_autoptr(DaisPin) pin = dais_pin_new(model);
    const uint64_t version = dais_source_view_version(&session->view);
    g_autofree DaisEntry *entries = resolve(session, wanted);
    dais_group_add(self->group, entries, wanted->_length, only_validate);
    for (CORBA_unsigned_long i = 0; self->names && !only_validate && i < wanted->_length; i++)
        if (!entries[i].fault && wanted->_buffer[i].server_item_id._d == DAIS_PATH_NAME)
            dais_group_note_name(self, entries[i].handle,
                                 wanted->_buffer[i].server_item_id._u.pathname);
    dais_group_doubt_names(self, version);

    DAIS_DataAccess_GroupEntry_Results *results =
        DAIS_SEQUENCE_NEW(DAIS_DataAccess_GroupEntry_Results, wanted->_length);
    results->_length = 0;
    *errors = DAIS_ItemErrors__alloc();
    DAIS_WALK(model);
    for (CORBA_unsigned_long i = 0; i < wanted->_length; i++) {
        const DaisEntry *entry = &entries[i];
        if (!entry->fault) {
            results->_buffer[results->_length++] = (DAIS_DataAccess_GroupEntry_Result){
                entry->handle, entry->client_handle, dais_item_wire_rights(model, entry->item),
                (CORBA_short)dais_type_canonical(dais_item_type(model, entry->item))};
            continue;
        }
        dais_add_item_error(session, *errors, entry,
                            entry->fault == DAIS_FAULT_INTERNAL ? "the limit on entries is reached"
                                                                : NULL);
        if (entry->fault == DAIS_FAULT_UNKNOWN_PATHNAME) {
            CORBA_char **pathname = &(*errors)->_buffer[(*errors)->_length - 1].pathname;
            CORBA_free(*pathname);
            *pathname = CORBA_string_dup(wanted->_buffer[i].server_item_id._u.pathname);
        }
    }
    return results;
}

static DAIS_DataAccess_GroupEntry_Results *create_entries(PortableServer_Servant servant,
                                                          const Descriptions *wanted,
                                                          DAIS_ItemErrors **errors,
                                                          CORBA_Environment *ev)
{
    return add(servant, wanted, false, errors);
}

static DAIS_DataAccess_GroupEntry_Results *validate_entries(PortableServer_Servant servant,
                                                            const Descriptions *wanted,
                                                            DAIS_ItemErrors **errors,
                                                            CORBA_Environment *ev)
{
    return add(servant, wanted, true, errors);
}

/* Frees `entries`. */
static DAIS_ItemErrors *edit(PortableServer_Servant servant, DaisEntryEdit how, DaisEntry *entries,
                             size_t count)
{
    DaisGroupObject *self = dais_group_of(servant);
    g_autoptr(DaisPin) pin = dais_pin_new(self->channel.session->model);
    dais_group_edit(self->group, how, entries, count);
    DAIS_ItemErrors *errors = DAIS_ItemErrors__alloc();
    for (size_t i = 0; i < count; i++)
        if (entries[i].fault)
            dais_add_item_error(self->channel.session, errors, &entries[i], NULL);
        else if (how == DAIS_ENTRY_REMOVE)
            dais_group_note_name(self, entries[i].handle, NULL);
    g_free(entries);
    return errors;
}

static DAIS_ItemErrors *edit_handles(PortableServer_Servant servant, DaisEntryEdit how,
                                     const DAIS_ServerItemHandles *handles)
{
    DaisEntry *entries = g_new(DaisEntry, handles->_length);
    for (CORBA_unsigned_long i = 0; i < handles->_length; i++)
        entries[i] = (DaisEntry){.handle = handles->_buffer[i]};
    return edit(servant, how, entries, handles->_length);
}

static DAIS_ItemErrors *remove_entries(PortableServer_Servant servant,
                                       const DAIS_ServerItemHandles *handles, CORBA_Environment *ev)
{
    return edit_handles(servant, DAIS_ENTRY_REMOVE, handles);
}

static DAIS_ItemErrors *set_active_state(PortableServer_Servant servant,
                                         const DAIS_ServerItemHandles *handles,
                                         CORBA_Environment *ev)
{
    return edit_handles(servant, DAIS_ENTRY_ACTIVATE, handles);
}

static DAIS_ItemErrors *set_inactive_state(PortableServer_Servant servant,
                                           const DAIS_ServerItemHandles *handles,
                                           CORBA_Environment *ev)
{
    return edit_handles(servant, DAIS_ENTRY_DEACTIVATE, handles);
}

static DAIS_ItemErrors *
set_client_handles(PortableServer_Servant servant,
                   const DAIS_DataAccess_GroupEntry_HandleAssociations *pairs,
                   CORBA_Environment *ev)
{
    DaisEntry *entries = g_new(DaisEntry, pairs->_length);
    for (CORBA_unsigned_long i = 0; i < pairs->_length; i++)
        entries[i] = (DaisEntry){.handle = pairs->_buffer[i].server_handle,
                                 .client_handle = pairs->_buffer[i].client_handle};
    return edit(servant, DAIS_ENTRY_SET_CLIENT_HANDLE, entries, pairs->_length);
}

static DAIS_ItemErrors *set_data_types(PortableServer_Servant servant,
                                       const DAIS_DataAccess_GroupEntry_DataTypeDescriptions *types,
                                       CORBA_Environment *ev)
{
    DaisEntry *entries = g_new(DaisEntry, types->_length);
    for (CORBA_unsigned_long i = 0; i < types->_length; i++)
        entries[i] = (DaisEntry){.handle = types->_buffer[i].server_handle,
                                 .requested = (DaisType)types->_buffer[i].requested_data_type};
    return edit(servant, DAIS_ENTRY_SET_TYPE, entries, types->_length);
}

static size_t describe(const DaisSession *session, const void *element, void *context, void *out)
{
    const DaisModel *model = session->model;
    const DaisEntry *entry = element;
    DAIS_DataAccess_GroupEntry_DetailedDescription *description = out;
    *description = (DAIS_DataAccess_GroupEntry_DetailedDescription){
        .item = dais_item_wire_id(model, entry->item),
        .server_handle = entry->handle,
        .client_handle = entry->client_handle,
        .requested_data_type = (CORBA_short)entry->requested,
        .canonical_data_type = (CORBA_short)dais_type_canonical(dais_item_type(model, entry->item)),
        .access_rights = dais_item_wire_rights(model, entry->item),
        .active = entry->active,
    };
    g_autoptr(GString) path = g_string_new(NULL);
    return 72 + dais_wire_text(&description->pathname, pathname_of(session, entry->item, path));
}

DAIS_DEFINE_ITERATOR(entry_iterator, DAIS_DataAccess_GroupEntry_Iterator,
                     DAIS_DataAccess_GroupEntry_DetailedDescriptions, describe);

static CORBA_Object create_group_entry_iterator(PortableServer_Servant servant,
                                                CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    DaisSession *session = self->channel.session;
    DaisPin *pin = dais_pin_new(session->model);
    return dais_iterator_serve(session, &entry_iterator, dais_group_entries(self->group), NULL, pin,
                               ev);
}

POA_DAIS_DataAccess_GroupEntry_Manager__epv dais_entries_epv = {
    .create_entries = create_entries,
    .validate_entries = validate_entries,
    .remove_entries = remove_entries,
    .set_active_state = set_active_state,
    .set_inactive_state = set_inactive_state,
    .set_client_handles = set_client_handles,
    .set_data_types = set_data_types,
    .create_group_entry_iterator = create_group_entry_iterator,
};
