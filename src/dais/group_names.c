/* In a source's view a name may come to mean another item, or none. An entry that was
 * made by pathname there keeps to its name. */
#include "dais/group.h"
#include "registry/views.h"

void dais_group_note_name(DaisGroupObject *self, DaisHandle handle, const char *pathname)
{
    if (!self->names)
        return;
    DAIS_LOCK(&self->names_mutex);
    if (pathname)
        g_hash_table_insert(self->names, g_memdup2(&handle, sizeof handle), g_strdup(pathname));
    else
        g_hash_table_remove(self->names, &handle);
}

char *dais_group_name_of(DaisGroupObject *self, DaisHandle handle)
{
    DAIS_LOCK(&self->names_mutex);
    return self->names ? g_strdup(g_hash_table_lookup(self->names, &handle)) : NULL;
}

void dais_group_doubt_names(DaisGroupObject *self, uint64_t resolved_at)
{
    DAIS_LOCK(&self->names_mutex);
    self->names_version = MIN(self->names_version, resolved_at);
    if (resolved_at != dais_source_view_version(&self->channel.session->view))
        dais_session_wake(self->channel.session);
}

static GArray *resolve_names(DaisGroupObject *self)
{
    const DaisView *view = &self->channel.session->view;
    GArray *entries =
        g_array_sized_new(false, false, sizeof(DaisEntry), g_hash_table_size(self->names));
    GHashTableIter each;
    gpointer handle = NULL, pathname = NULL;
    DAIS_WALK(view->model);
    self->names_version = dais_source_view_version(view);
    g_hash_table_iter_init(&each, self->names);
    while (g_hash_table_iter_next(&each, &handle, &pathname)) {
        const DaisEntry entry = {*(const DaisHandle *)handle,
                                 dais_view_resolve_item(view, pathname)};
        g_array_append_val(entries, entry);
    }
    return entries;
}

void dais_group_follow_names(DaisGroupObject *self)
{
    DAIS_LOCK(&self->names_mutex);
    if (self->names_version == dais_source_view_version(&self->channel.session->view))
        return;
    g_autoptr(DaisPin) pin = dais_pin_new(self->channel.session->model);
    g_autoptr(GArray) entries = resolve_names(self);
    dais_group_edit(self->group, DAIS_ENTRY_SET_ITEM, (DaisEntry *)entries->data, entries->len);
}
