/* The life of sessions and of the objects in them. */
#include "dais/session.h"

#include <string.h>

DaisSession *dais_session_ref(DaisSession *session)
{
    session->references++;
    return session;
}

void dais_session_unref(DaisSession *session)
{
    if (--session->references > 0)
        return;
    dais_worker_free(session->outbox);
    for (size_t i = 0; i < DAIS_MOST_HOMES; i++)
        CORBA_Object_release(session->homes[i], NULL);
    CORBA_Object_release(session->shutdown_callback, NULL);
    g_ptr_array_unref(session->channels);
    pthread_mutex_destroy(&session->mutex);
    g_free(session->farewell);
    g_free(session->name);
    g_free(session);
}

static void finalize(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisServant *self = servant;
    dais_orb_servant_fini(servant, ev);
    if (self->class->free_data)
        self->class->free_data(self->data);
    dais_session_unref(self->session);
    g_free(self);
}

PortableServer_ServantBase__epv dais_servant_base_epv = {.finalize = finalize};

/* Takes a servant off the session's books, and notes its key for deactivate_all. */
static void strike_off(DaisServant *servant, GPtrArray *keys)
{
    DaisSession *session = servant->session;
    if (!servant->link.data)
        return;
    g_queue_unlink(servant->weight ? &session->iterators : &session->servants, &servant->link);
    servant->link.data = NULL;
    session->iterator_bytes -= servant->weight;
    g_ptr_array_add(keys, g_strdup(servant->key));
}

/* Apart from strike_off, since it may finalize, which needs the mutex free. */
static void deactivate_all(PortableServer_POA poa, GPtrArray *keys)
{
    g_auto(CORBA_Environment) ev = {0};
    for (guint i = 0; i < keys->len; i++) {
        DAIS_OWNED PortableServer_ObjectId *id =
            PortableServer_string_to_ObjectId(keys->pdata[i], &ev);
        PortableServer_POA_deactivate_object(poa, id, &ev);
        g_free(keys->pdata[i]);
    }
    g_ptr_array_unref(keys);
}

void dais_servant_retire(DaisServant *servant)
{
    GPtrArray *keys = g_ptr_array_new();
    DaisSession *session = servant->session;
    pthread_mutex_lock(&session->mutex);
    strike_off(servant, keys);
    pthread_mutex_unlock(&session->mutex);
    deactivate_all(session->server->poa, keys);
}

/* Many old clients never destroy an iterator, and DAIS lets the server do it. */
static void make_room(DaisSession *session, size_t weight, GPtrArray *keys)
{
    while (session->iterators.length >= DAIS_MAX_ITERATORS ||
           (session->iterators.length > 0 &&
            session->iterator_bytes + weight > DAIS_MAX_ITERATOR_BYTES)) {
        DaisServant *stalest = session->iterators.head->data;
        for (const GList *link = session->iterators.head; link; link = link->next)
            if (((DaisServant *)link->data)->last_used < stalest->last_used)
                stalest = link->data;
        strike_off(stalest, keys);
    }
}

/* Returns false if the session has ended meanwhile, and takes the servant with it. */
static bool enlist(DaisServant *servant)
{
    DaisSession *session = servant->session;
    GPtrArray *keys = g_ptr_array_new();
    pthread_mutex_lock(&session->mutex);
    if (servant->weight)
        make_room(session, servant->weight, keys);
    servant->link.data = servant;
    g_queue_push_tail_link(servant->weight ? &session->iterators : &session->servants,
                           &servant->link);
    session->iterator_bytes += servant->weight;
    const bool ended = session->ended;
    if (ended)
        strike_off(servant, keys);
    pthread_mutex_unlock(&session->mutex);
    deactivate_all(session->server->poa, keys);
    return !ended;
}

CORBA_Object dais_session_serve(DaisSession *session, const DaisServantClass *class, void *data,
                                size_t weight, CORBA_Environment *ev)
{
    DaisServant *servant = g_new0(DaisServant, 1);
    servant->base.vepv = (PortableServer_ServantBase__vepv *)class->vepv;
    servant->class = class;
    servant->session = dais_session_ref(session);
    servant->data = data;
    servant->weight = weight;
    servant->last_used = dais_ticks();
    class->init(servant, ev);
    dais_orb_servant_alias(servant, class->alias);

    PortableServer_POA poa = session->server->poa;
    DAIS_OWNED PortableServer_ObjectId *id =
        PortableServer_string_to_ObjectId(dais_id_format(dais_id_random(), servant->key), ev);
    PortableServer_POA_activate_object_with_id(poa, id, servant, ev);
    if (ev->_major) {
        g_auto(CORBA_Environment) ignored = {0};
        finalize(servant, &ignored);
        return CORBA_OBJECT_NIL;
    }
    DAIS_RELEASED CORBA_Object object = PortableServer_POA_id_to_reference(poa, id, ev);
    if (enlist(servant))
        return g_steal_pointer(&object);
    CORBA_exception_set_system(ev, ex_CORBA_OBJECT_NOT_EXIST, CORBA_COMPLETED_NO);
    return CORBA_OBJECT_NIL;
}

CORBA_Object dais_session_home(PortableServer_Servant servant, unsigned index,
                               const DaisServantClass *class, CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    pthread_mutex_lock(&session->mutex);
    CORBA_Object home = CORBA_Object_duplicate(session->homes[index], NULL);
    pthread_mutex_unlock(&session->mutex);
    if (home)
        return home;
    /* Two callers may race to here. Then each gets a home, and both work. */
    home = dais_session_serve(session, class, NULL, 0, ev);
    DAIS_LOCK(&session->mutex);
    if (!session->homes[index])
        session->homes[index] = CORBA_Object_duplicate(home, NULL);
    return home;
}

DaisSession *dais_session_new(DaisServer *server, const char *name, const DaisView *view)
{
    DaisSession *session = g_new0(DaisSession, 1);
    session->name = g_strdup(name);
    session->server = server;
    session->model = server->config.model;
    session->view = *view;
    session->start_time = dais_time_now();
    session->references = 2; /* The server's, and the caller's. */
    session->last_used = dais_ticks();
    session->channels = g_ptr_array_new();
    pthread_mutex_init(&session->mutex, NULL);
    return session;
}

static DaisSession *admit(DaisServer *server, const char *name, const DaisView *view,
                          CORBA_Environment *ev)
{
    DAIS_LOCK(&server->mutex);
    if (server->stopping)
        return dais_raise_system(ev, ex_CORBA_TRANSIENT, "the server is shutting down");
    if (g_hash_table_contains(server->sessions, name))
        return dais_raise(ev, DAIS_Server_DuplicateName, "a session is already called \"%s\"",
                          name);
    if (g_hash_table_size(server->sessions) >= server->config.max_sessions)
        return dais_raise_system(ev, ex_CORBA_IMP_LIMIT,
                                 "there are %u sessions already; see --max-sessions",
                                 server->config.max_sessions);
    DaisSession *session = dais_session_new(server, name, view);
    while (!*session->name || g_hash_table_contains(server->sessions, session->name)) {
        g_free(session->name);
        session->name = g_strdup_printf("session-%" G_GUINT64_FORMAT, ++server->sessions_made);
    }
    session->role = dais_role_of_peer(server);
    g_hash_table_insert(server->sessions, session->name, session);
    return session;
}

CORBA_Object dais_session_open(DaisServer *server, const char *name, const DaisView *view,
                               const DaisServantClass *class, CORBA_Environment *ev)
{
    if (strlen(name) > DAIS_MAX_CLIENT_NAME)
        return dais_raise_system(ev, ex_CORBA_IMP_LIMIT, "a session's name is longer than %d bytes",
                                 DAIS_MAX_CLIENT_NAME);
    DaisSession *session = admit(server, name, view, ev);
    if (!session)
        return CORBA_OBJECT_NIL;
    CORBA_Object object = dais_session_serve(session, class, NULL, 0, ev);
    if (!object)
        dais_session_end(session, NULL);
    dais_session_unref(session);
    return object;
}

void dais_session_end(DaisSession *session, const char *why)
{
    DaisServer *server = session->server;
    GPtrArray *keys = g_ptr_array_new();
    g_autoptr(GPtrArray) channels = g_ptr_array_new_with_free_func(dais_channel_unref);
    pthread_mutex_lock(&session->mutex);
    const bool first = !atomic_exchange(&session->ended, true);
    while (session->servants.head)
        strike_off(session->servants.head->data, keys);
    while (session->iterators.head)
        strike_off(session->iterators.head->data, keys);
    while (session->channels->len > 0)
        g_ptr_array_add(channels, g_ptr_array_remove_index_fast(session->channels, 0));
    pthread_mutex_unlock(&session->mutex);
    deactivate_all(server->poa, keys);
    if (!first)
        return;

    if (why)
        g_message("session \"%s\" has ended: %s", session->name, why);
    dais_session_wake(session);
    g_clear_pointer(&channels, g_ptr_array_unref);
    DAIS_LOCK(&server->mutex);
    g_hash_table_remove(server->sessions, session->name);
    g_ptr_array_add(server->ended, session);
    pthread_cond_broadcast(&server->emptied);
    if (server->reaper)
        dais_worker_wake(server->reaper);
}

void dais_session_expire(DaisSession *session, DaisTicks now)
{
    const DaisServerConfig *config = &session->server->config;
    GPtrArray *keys = g_ptr_array_new();
    pthread_mutex_lock(&session->mutex);
    for (GList *link = session->iterators.head, *next = NULL; link; link = next) {
        next = link->next;
        if (((DaisServant *)link->data)->last_used + config->iterator_idle <= now)
            strike_off(link->data, keys);
    }
    pthread_mutex_unlock(&session->mutex);
    deactivate_all(session->server->poa, keys);

    /* A session that has a thread asks its client first: see outbox.c. */
    if (!session->outbox && *session->name && session->last_used + config->session_idle <= now)
        dais_session_end(session, "it was idle too long");
}

static DAIS_SessionStatus *get_status(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    DAIS_SessionStatus *status = DAIS_SessionStatus__alloc();
    DAIS_LOCK(&session->mutex);
    *status = (DAIS_SessionStatus){CORBA_string_dup(session->name),
                                   session->start_time,
                                   dais_time_now(),
                                   session->last_update,
                                   session->channels->len,
                                   -1};
    return status;
}

static DAIS_ShutdownCallback get_callback(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    DAIS_LOCK(&session->mutex);
    return CORBA_Object_duplicate(session->shutdown_callback, NULL);
}

static void set_callback(PortableServer_Servant servant, DAIS_ShutdownCallback callback,
                         CORBA_Environment *ev)
{
    DaisSession *session = dais_session_of(servant);
    dais_session_set_callback(session, &session->shutdown_callback, callback, ev);
}

static void destroy(PortableServer_Servant servant, CORBA_Environment *ev)
{
    dais_session_end(dais_session_of(servant), NULL);
}

POA_DAIS_Session__epv dais_session_epv = {
    ._get_status = get_status,
    ._get_callback = get_callback,
    ._set_callback = set_callback,
    .destroy = destroy,
};
