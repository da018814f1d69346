/* Group::IHome and Group::Manager: making, copying and ending groups. */
#include "dais/group.h"

#include "groups/public.h"

#include <string.h>

typedef DAIS_DataAccess_Group_State State;
typedef DAIS_DataAccess_Group_PublicGroupDescription PublicDescription;

static const DaisServantClass group_class;

static void free_group(DaisChannel *channel)
{
    DaisGroupObject *self = (DaisGroupObject *)channel;
    dais_group_finish_transactions(self);
    dais_group_free(self->group);
    g_clear_pointer(&self->names, g_hash_table_unref);
    pthread_mutex_destroy(&self->names_mutex);
    pthread_mutex_destroy(&self->mutex);
    g_free(self);
}

/* `original` is the group that the entries are of, or NULL. */
static void copy_entries(DaisGroupObject *self, DaisGroupObject *original, GArray *entries)
{
    g_autoptr(GArray) before = original && self->names ? g_array_copy(entries) : NULL;
    dais_group_add(self->group, (DaisEntry *)entries->data, entries->len, false);
    for (guint i = 0; before && i < entries->len; i++) {
        g_autofree char *pathname =
            dais_group_name_of(original, g_array_index(before, DaisEntry, i).handle);
        dais_group_note_name(self, g_array_index(entries, DaisEntry, i).handle, pathname);
    }
}

/* `entries`, if given, were found under a pin that still lasts. */
static CORBA_Object serve_group(DaisSession *session, const char *name, const DaisGroupState *state,
                                GArray *entries, DaisGroupObject *original, CORBA_Environment *ev)
{
    static const DaisChannelClass channel_class = {dais_group_deliver, free_group};
    DaisGroupObject *self = g_new0(DaisGroupObject, 1);
    dais_channel_init(&self->channel, &channel_class, session);
    pthread_mutex_init(&self->mutex, NULL);
    self->group = dais_group_new(session->server->config.hub, state, dais_session_wake, session);
    pthread_mutex_init(&self->names_mutex, NULL);
    if (dais_source_view_version(&session->view))
        self->names = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, g_free);
    if (entries)
        copy_entries(self, original, entries);
    return dais_channel_serve(&self->channel, name, &group_class, ev);
}

static bool read_state(const State *wire, DaisGroupState *state, CORBA_Environment *ev)
{
    *state = (DaisGroupState){wire->update_rate, wire->active, wire->time_bias,
                              wire->percent_deadband, wire->locale_id};
    return (state->percent_deadband >= 0 && state->percent_deadband <= 100) ||
           dais_raise_system(ev, ex_CORBA_BAD_PARAM, "percent_deadband %g is not from 0 to 100",
                             state->percent_deadband);
}

static State state_to_wire(CORBA_char *name, const DaisGroupState *state)
{
    return (State){name,
                   state->update_rate,
                   state->active,
                   state->time_bias,
                   state->percent_deadband,
                   state->locale_id};
}

static PublicDescription *describe_public(const DaisPublicGroup *public, PublicDescription *out)
{
    *out = (PublicDescription){dais_id_to_wire(public->id),
                               state_to_wire(CORBA_string_dup(public->name), &public->state)};
    return out;
}

static State *get_state(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    const DaisGroupState state = dais_group_state(self->group);
    State *wire = DAIS_DataAccess_Group_State__alloc();
    *wire = state_to_wire(dais_channel_name(&self->channel), &state);
    return wire;
}

static CORBA_unsigned_long set_state(PortableServer_Servant servant, const State *wire,
                                     CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    DaisGroupState state;
    if (read_state(wire, &state, ev) && dais_channel_rename(&self->channel, wire->name, ev))
        dais_group_set_state(self->group, &state);
    return state.update_rate;
}

static CORBA_Object clone_group(PortableServer_Servant servant, const CORBA_char *name,
                                CORBA_Environment *ev)
{
    DaisGroupObject *self = dais_group_of(servant);
    DaisGroupState state = dais_group_state(self->group);
    state.active = false;
    g_autoptr(DaisPin) pin = dais_pin_new(self->channel.session->model);
    g_autoptr(GArray) entries = dais_group_entries(self->group);
    return serve_group(self->channel.session, name, &state, entries, self, ev);
}

static PublicDescription *clone_group_to_public(PortableServer_Servant servant,
                                                const CORBA_char *name, CORBA_Environment *ev)
{
    if (!dais_check_role(dais_session_of(servant)->role, DAIS_ROLE_WRITE, ev))
        return NULL;
    DaisGroupObject *self = dais_group_of(servant);
    DAIS_OWNED CORBA_char *own_name = dais_channel_name(&self->channel);
    g_autoptr(GError) error = NULL;
    g_auto(DaisPublicGroup) saved = {0};
    if (dais_public_group_save(self->channel.session->model, self->group, *name ? name : own_name,
                               &saved, &error))
        return describe_public(&saved, DAIS_DataAccess_Group_PublicGroupDescription__alloc());
    return error->code == DAIS_ERROR_DUPLICATE
               ? dais_raise(ev, DAIS_DataAccess_Group_DuplicateName, "%s", error->message)
               : dais_raise_error(ev, error);
}

static POA_DAIS_DataAccess_Group_Manager__epv manager_epv = {
    .get_state = get_state,
    .set_state = set_state,
    .clone = clone_group,
    .clone_group_to_public = clone_group_to_public,
    .destroy = dais_channel_destroy,
};

static const POA_DAIS_DataAccess_Group_Manager__vepv manager_vepv = {
    &dais_servant_base_epv, &dais_entries_epv,          &dais_async_io_epv,
    &dais_sync_io_epv,      &dais_connection_point_epv, &manager_epv,
};

static const DaisServantClass group_class = {POA_DAIS_DataAccess_Group_Manager__init, &manager_vepv,
                                             dais_channel_unref, NULL};

static CORBA_Object create_group(PortableServer_Servant servant, const State *wire,
                                 CORBA_unsigned_long *revised_rate, CORBA_Environment *ev)
{
    DaisGroupState state;
    *revised_rate = wire->update_rate;
    return read_state(wire, &state, ev)
               ? serve_group(dais_session_of(servant), wire->name, &state, NULL, NULL, ev)
               : NULL;
}

static DAIS_DataAccess_Group_PublicGroupDescriptions *
find_public_groups(PortableServer_Servant servant, CORBA_Environment *ev)
{
    g_autoptr(GArray) groups = dais_public_groups(dais_session_of(servant)->model);
    DAIS_DataAccess_Group_PublicGroupDescriptions *found =
        DAIS_SEQUENCE_NEW(DAIS_DataAccess_Group_PublicGroupDescriptions, groups->len);
    for (guint i = 0; i < groups->len; i++)
        describe_public(&g_array_index(groups, DaisPublicGroup, i), &found->_buffer[i]);
    return found;
}

static void *raise_unknown(const DAIS_ResourceID *id, CORBA_Environment *ev)
{
    return dais_raise(ev, DAIS_DataAccess_Group_IHome_UnknownResourceID,
                      "no public group has the id %s", DAIS_ID_TEXT(*id));
}

static PublicDescription *find(PortableServer_Servant servant, const DAIS_ResourceID *id,
                               CORBA_Environment *ev)
{
    g_auto(DaisPublicGroup) found = {0};
    return dais_public_group_find(dais_session_of(servant)->model, dais_id_from_wire(*id), &found)
               ? describe_public(&found, DAIS_DataAccess_Group_PublicGroupDescription__alloc())
               : raise_unknown(id, ev);
}

static void remove_public_group(PortableServer_Servant servant, const DAIS_ResourceID *id,
                                CORBA_Environment *ev)
{
    g_autoptr(GError) error = NULL;
    if (!dais_check_role(dais_session_of(servant)->role, DAIS_ROLE_WRITE, ev) ||
        dais_public_group_remove(dais_session_of(servant)->model, dais_id_from_wire(*id), &error))
        return;
    if (error->code == DAIS_ERROR_NOT_FOUND)
        raise_unknown(id, ev);
    else
        dais_raise_error(ev, error);
}

static CORBA_Object clone_group_from_public(PortableServer_Servant servant,
                                            const DAIS_ResourceID *id, const CORBA_char *name,
                                            CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    g_auto(DaisPublicGroup) found = {0};
    if (!dais_public_group_find(session->model, dais_id_from_wire(*id), &found))
        return raise_unknown(id, ev);
    g_autoptr(DaisPin) pin = dais_pin_new(session->model);
    g_autoptr(GArray) entries = dais_public_group_entries(session->model, found.name);
    return serve_group(session, name, &found.state, entries, NULL, ev);
}

static POA_DAIS_DataAccess_Group_IHome__epv home_epv = {
    .create_group = create_group,
    .find_public_groups = find_public_groups,
    .find = find,
    .remove_public_group = remove_public_group,
    .clone_group_from_public = clone_group_from_public,
};
static const POA_DAIS_DataAccess_Group_IHome__vepv home_vepv = {&dais_servant_base_epv, &home_epv};

const DaisServantClass dais_group_home_class = {.init = POA_DAIS_DataAccess_Group_IHome__init,
                                                .vepv = &home_vepv};
