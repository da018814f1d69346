/* Counting and listing the sessions, and what is in them. */
#include "dais/group.h"

#include <string.h>

DaisServerFigures dais_server_figures(DaisServer *server)
{
    g_autoptr(GPtrArray) sessions = dais_server_sessions(server);
    DaisServerFigures figures = {sessions->len};
    for (guint i = 0; i < sessions->len; i++) {
        DaisSession *session = sessions->pdata[i];
        DAIS_LOCK(&session->mutex);
        for (guint c = 0; c < session->channels->len; c++)
            ++*(((DaisChannel *)session->channels->pdata[c])->name ? &figures.groups
                                                                   : &figures.subscriptions);
    }
    return figures;
}

static void clear_group(void *facts)
{
    g_free(((DaisGroupFacts *)facts)->name);
}

static void clear_session(void *data)
{
    DaisSessionFacts *facts = data;
    g_free(facts->name);
    g_array_unref(facts->groups);
}

/* Notes what the session's mutex guards, and returns the groups that it has listed. */
static GPtrArray *take_groups(DaisSession *session, unsigned most, DaisSessionFacts *facts)
{
    GPtrArray *taken = g_ptr_array_new_with_free_func(dais_channel_unref);
    DAIS_LOCK(&session->mutex);
    for (guint i = 0; i < session->channels->len; i++) {
        DaisChannel *channel = session->channels->pdata[i];
        ++*(channel->name ? &facts->n_groups : &facts->n_subscriptions);
        if (!channel->name || taken->len == most)
            continue;
        const DaisGroupFacts group = {g_strdup(channel->name),
                                      .connected = channel->callback != CORBA_OBJECT_NIL};
        g_array_append_val(facts->groups, group);
        channel->references++;
        g_ptr_array_add(taken, channel);
    }
    return taken;
}

static DaisSessionFacts describe(DaisSession *session, unsigned most_groups)
{
    const DaisTicks last_used = session->last_used;
    DaisSessionFacts facts = {
        g_strdup(session->name),  dais_role_name(session->role),
        session->start_time,      session->last_update,
        dais_ticks() - last_used, .groups = g_array_new(false, false, sizeof(DaisGroupFacts))};
    g_array_set_clear_func(facts.groups, clear_group);
    g_autoptr(GPtrArray) channels = take_groups(session, most_groups, &facts);
    for (guint i = 0; i < channels->len; i++) {
        DaisGroup *group = ((DaisGroupObject *)channels->pdata[i])->group;
        DaisGroupFacts *listed = &g_array_index(facts.groups, DaisGroupFacts, i);
        listed->entries = dais_group_size(group);
        listed->state = dais_group_state(group);
        dais_group_due(group, &listed->waiting);
    }
    return facts;
}

static gint compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp((*(DaisSession *const *)a)->name, (*(DaisSession *const *)b)->name);
}

GArray *dais_server_census(DaisServer *server, unsigned most)
{
    g_autoptr(GPtrArray) sessions = dais_server_sessions(server);
    GArray *census = g_array_new(false, false, sizeof(DaisSessionFacts));
    g_array_set_clear_func(census, clear_session);
    g_ptr_array_sort(sessions, compare_names);
    for (guint i = 0, groups = 0; i < MIN(sessions->len, most); i++) {
        const DaisSessionFacts facts = describe(sessions->pdata[i], most - groups);
        groups += facts.groups->len;
        g_array_append_val(census, facts);
    }
    return census;
}
