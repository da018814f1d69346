/* A session's thread for callbacks, and the channels that it serves. */
#include "dais/session.h"
#include "wire/client.h"

#include <string.h>

void dais_channel_init(DaisChannel *channel, const DaisChannelClass *class, DaisSession *session)
{
    *channel = (DaisChannel){.class = class, .session = dais_session_ref(session), .references = 1};
}

void dais_channel_unref(void *data)
{
    DaisChannel *channel = data;
    DaisSession *session = channel->session;
    if (--channel->references > 0)
        return;
    CORBA_Object_release(channel->callback, NULL);
    g_free(channel->name);
    channel->class->free(channel);
    dais_session_unref(session);
}

static bool is_name_taken(const DaisChannel *channel, const char *name)
{
    const GPtrArray *channels = channel->session->channels;
    for (guint i = 0; i < channels->len; i++)
        if (channels->pdata[i] != channel &&
            g_strcmp0(((DaisChannel *)channels->pdata[i])->name, name) == 0)
            return true;
    return false;
}

static bool take_name(DaisChannel *channel, const char *name, CORBA_Environment *ev)
{
    if (strlen(name) > DAIS_MAX_CLIENT_NAME)
        return dais_raise_system(ev, ex_CORBA_IMP_LIMIT, "a group's name is longer than %d bytes",
                                 DAIS_MAX_CLIENT_NAME);
    if (is_name_taken(channel, name))
        return dais_raise(ev, DAIS_DataAccess_Group_DuplicateName,
                          "a group is already called \"%s\"", name);
    if (*name) {
        g_free(channel->name);
        channel->name = g_strdup(name);
    }
    while (!channel->name || is_name_taken(channel, channel->name)) {
        g_free(channel->name);
        channel->name =
            g_strdup_printf("group-%" G_GUINT64_FORMAT, ++channel->session->channels_made);
    }
    return true;
}

bool dais_channel_rename(DaisChannel *channel, const char *name, CORBA_Environment *ev)
{
    DAIS_LOCK(&channel->session->mutex);
    return take_name(channel, name, ev);
}

CORBA_char *dais_channel_name(DaisChannel *channel)
{
    DAIS_LOCK(&channel->session->mutex);
    return CORBA_string_dup(channel->name);
}

static bool join_session(DaisChannel *channel, const char *name, CORBA_Environment *ev)
{
    DaisSession *session = channel->session;
    DAIS_LOCK(&session->mutex);
    if (session->ended)
        return dais_raise_system(ev, ex_CORBA_OBJECT_NOT_EXIST, "the session has ended");
    if (session->channels->len >= DAIS_MAX_CHANNELS)
        return dais_raise_system(ev, ex_CORBA_IMP_LIMIT,
                                 "session \"%s\" has %d groups or subscriptions already",
                                 session->name, DAIS_MAX_CHANNELS);
    if (name && !take_name(channel, name, ev))
        return false;
    channel->references++;
    g_ptr_array_add(session->channels, channel);
    return true;
}

CORBA_Object dais_channel_serve(DaisChannel *channel, const char *name,
                                const DaisServantClass *class, CORBA_Environment *ev)
{
    if (join_session(channel, name, ev))
        return dais_session_serve(channel->session, class, channel, 0, ev);
    dais_channel_unref(channel);
    return CORBA_OBJECT_NIL;
}

void dais_channel_destroy(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisServant *self = dais_servant_enter(servant);
    DaisChannel *channel = self->data;
    dais_session_set_callback(self->session, &channel->callback, CORBA_OBJECT_NIL, ev);
    pthread_mutex_lock(&self->session->mutex);
    const bool listed = g_ptr_array_remove(self->session->channels, channel);
    pthread_mutex_unlock(&self->session->mutex);
    if (listed)
        dais_channel_unref(channel);
    dais_servant_retire(self);
}

CORBA_Object dais_channel_callback(DaisChannel *channel)
{
    DAIS_LOCK(&channel->session->mutex);
    return CORBA_Object_duplicate(channel->callback, NULL);
}

/* Ends the session if `ev` holds an exception. */
static void judge(DaisSession *session, CORBA_Environment *ev)
{
    g_autoptr(GError) error = NULL;
    if (dais_wire_ok(ev, &error))
        return;
    g_prefix_error(&error, "a callback failed: ");
    dais_session_end(session, error->message);
}

/* A subscriber to values that never change makes no calls and gets none. So before
 * it is given up as idle, its callback is asked whether it is still there. */
static void ask_after(DaisSession *session, const GPtrArray *channels)
{
    pthread_mutex_lock(&session->mutex);
    CORBA_Object any = session->shutdown_callback;
    for (guint i = 0; !any && i < channels->len; i++)
        any = ((DaisChannel *)channels->pdata[i])->callback;
    DAIS_RELEASED CORBA_Object callback = CORBA_Object_duplicate(any, NULL);
    pthread_mutex_unlock(&session->mutex);

    g_auto(CORBA_Environment) ev = {0};
    const bool gone = !callback || CORBA_Object_non_existent(callback, &ev);
    /* An ORB too old to know the question has still answered. */
    if (gone || (ev._major && strcmp(ev._id, ex_CORBA_BAD_OPERATION) != 0))
        dais_session_end(session, callback ? "it was idle, and its client does not answer"
                                           : "it was idle too long");
    session->last_used = dais_ticks();
}

static void bid_farewell(DaisSession *session)
{
    pthread_mutex_lock(&session->mutex);
    g_autofree char *reason = g_steal_pointer(&session->farewell);
    DAIS_RELEASED CORBA_Object callback =
        reason ? CORBA_Object_duplicate(session->shutdown_callback, NULL) : NULL;
    pthread_mutex_unlock(&session->mutex);
    g_auto(CORBA_Environment) ev = {0};
    if (callback)
        DAIS_ShutdownCallback_shutdown_notify(callback, reason, &ev);
    if (reason)
        dais_session_end(session, NULL);
}

static GPtrArray *list_channels(DaisSession *session)
{
    DAIS_LOCK(&session->mutex);
    GPtrArray *channels = g_ptr_array_new_full(session->channels->len, dais_channel_unref);
    for (guint i = 0; i < session->channels->len; i++) {
        DaisChannel *channel = session->channels->pdata[i];
        channel->references++;
        g_ptr_array_add(channels, channel);
    }
    return channels;
}

/* One turn gives each channel one callback, so that none starves another. */
static DaisTicks take_turn(void *data, DaisTicks now)
{
    DaisSession *session = data;
    const DaisTicks idle = session->server->config.session_idle;
    bid_farewell(session);
    GPtrArray *channels = list_channels(session);
    DaisTicks next = DAIS_NEVER;
    g_auto(CORBA_Environment) ev = {0};
    for (guint i = 0; i < channels->len && !session->ended; i++) {
        DaisChannel *channel = channels->pdata[i];
        const DaisTicks due = channel->class->deliver(channel, i ? dais_ticks() : now, &ev);
        next = MIN(next, due);
        judge(session, &ev);
    }
    if (!session->ended && session->last_used + idle <= now)
        ask_after(session, channels);
    g_ptr_array_unref(channels);
    if (!session->ended)
        return MIN(next, session->last_used + idle);

    DaisServer *server = session->server;
    DAIS_LOCK(&server->mutex);
    session->outbox_done = true;
    if (server->reaper)
        dais_worker_wake(server->reaper);
    return DAIS_NEVER;
}

bool dais_session_set_callback(DaisSession *session, CORBA_Object *field, CORBA_Object callback,
                               CORBA_Environment *ev)
{
    dais_orb_set_timeout(callback, (CORBA_unsigned_long)(session->server->config.callback_timeout /
                                                         DAIS_MILLISECOND));
    pthread_mutex_lock(&session->mutex);
    if (callback && !session->outbox && !session->ended)
        session->outbox = dais_worker_new("outbox", take_turn, session);
    const bool ok = !callback || session->outbox;
    CORBA_Object old = ok ? *field : CORBA_OBJECT_NIL;
    if (ok)
        *field = CORBA_Object_duplicate(callback, NULL);
    pthread_mutex_unlock(&session->mutex);
    CORBA_Object_release(old, NULL);
    return ok ||
           dais_raise_system(ev, ex_CORBA_NO_RESOURCES, "cannot start a thread for callbacks");
}

void dais_session_wake(void *session)
{
    DaisWorker *outbox = ((DaisSession *)session)->outbox;
    if (outbox)
        dais_worker_wake(outbox);
}

void dais_session_dismiss(DaisSession *session, const char *reason)
{
    pthread_mutex_lock(&session->mutex);
    const bool wants_word = session->shutdown_callback != CORBA_OBJECT_NIL;
    session->farewell = g_strdup(reason);
    pthread_mutex_unlock(&session->mutex);
    if (wants_word)
        dais_session_wake(session);
    else
        dais_session_end(session, NULL);
}

void dais_session_note_callback(DaisSession *session)
{
    session->last_update = dais_time_now();
    session->last_used = dais_ticks();
}
