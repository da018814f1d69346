/* The Server object, and the thread that clears away idle and ended sessions. */
#include "dais/homes.h"
#include "registry/named.h"
#include "wire/client.h"

typedef struct {
    PortableServer_ServantBase base;
    DaisServer *server;
} Fixture;

static void finalize(PortableServer_Servant servant, CORBA_Environment *ev)
{
    dais_orb_servant_fini(servant, ev);
    g_free(servant);
}

PortableServer_ServantBase__epv dais_fixture_base_epv = {.finalize = finalize};

DaisServer *dais_fixture_server(PortableServer_Servant servant)
{
    return ((Fixture *)servant)->server;
}

static DAIS_ServerStatus *get_status(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisServer *server = dais_fixture_server(servant);
    DAIS_ServerStatus *status = DAIS_ServerStatus__alloc();
    DAIS_LOCK(&server->mutex);
    *status = (DAIS_ServerStatus){server->start_time,
                                  dais_time_now(),
                                  server->stopping ? DAIS_SERVER_STATE_SUSPENDED
                                                   : DAIS_SERVER_STATE_RUNNING,
                                  g_hash_table_size(server->sessions),
                                  DAIS_VERSION_MAJOR,
                                  DAIS_VERSION_MINOR,
                                  DAIS_VERSION_PATCH,
                                  CORBA_string_dup("daisd")};
    return status;
}

static DAIS_SupportedFunctions get_supported_functions(PortableServer_Servant servant,
                                                       CORBA_Environment *ev)
{
    return DAIS_DAIS_DATA_ACCESS | DAIS_DAIS_ALARMS_AND_EVENTS;
}

static CORBA_Object open_session(PortableServer_Servant servant, const char *name,
                                 const char *view_name, const DaisServantClass *class,
                                 CORBA_Environment *ev)
{
    DaisServer *server = dais_fixture_server(servant);
    DaisView view = {0};
    if (!dais_check_peer(server, DAIS_ROLE_READ, ev))
        return CORBA_OBJECT_NIL;
    g_autoptr(GError) error = NULL;
    if (dais_view_open(server->config.model, server->views, view_name, &view, &error))
        return dais_session_open(server, name, &view, class, ev);
    return dais_raise(ev, DAIS_Server_InvalidView, "%s", error->message);
}

static CORBA_Object create_data_session_for_view(PortableServer_Servant servant,
                                                 const CORBA_char *name, const CORBA_char *view,
                                                 CORBA_Environment *ev)
{
    return open_session(servant, name, view, &dais_data_session_class, ev);
}

static CORBA_Object create_data_session(PortableServer_Servant servant, const CORBA_char *name,
                                        CORBA_Environment *ev)
{
    return create_data_session_for_view(servant, name, "default", ev);
}

static CORBA_Object create_event_session_for_view(PortableServer_Servant servant,
                                                  const CORBA_char *name, const CORBA_char *view,
                                                  CORBA_Environment *ev)
{
    return open_session(servant, name, view, &dais_event_session_class, ev);
}

static CORBA_Object create_event_session(PortableServer_Servant servant, const CORBA_char *name,
                                         CORBA_Environment *ev)
{
    return create_event_session_for_view(servant, name, "default", ev);
}

static DAIS_Strings *find_views(PortableServer_Servant servant, CORBA_Environment *ev)
{
    const DaisServer *server = dais_fixture_server(servant);
    if (!dais_check_peer(server, DAIS_ROLE_READ, ev))
        return NULL;
    g_autoptr(GPtrArray) views = dais_view_names(server->config.model);
    DAIS_Strings *names = DAIS_Strings__alloc();
    for (guint i = 0; i < views->len; i++)
        *DAIS_SEQUENCE_ADD(DAIS_Strings, names) = CORBA_string_dup(views->pdata[i]);
    return names;
}

static DAIS_Inspection inspect(PortableServer_Servant servant, CORBA_Environment *ev)
{
    return CORBA_Object_duplicate(dais_fixture_server(servant)->inspection, NULL);
}

static POA_DAIS_Server__epv server_epv = {
    ._get_status = get_status,
    ._get_supported_functions = get_supported_functions,
    .create_data_access_session = create_data_session,
    .create_data_access_session_for_view = create_data_session_for_view,
    .create_alarms_and_events_session = create_event_session,
    .create_alarms_and_events_session_for_view = create_event_session_for_view,
    .find_views = find_views,
    .inspect = inspect,
};
static const POA_DAIS_Server__vepv server_vepv = {&dais_fixture_base_epv, &server_epv};

static const DaisServantClass server_class = {.init = POA_DAIS_Server__init, .vepv = &server_vepv};

static bool install(DaisServer *server, const char *key, const DaisServantClass *class,
                    CORBA_Object *reference, GError **error)
{
    g_auto(CORBA_Environment) ev = {0};
    Fixture *fixture = g_new(Fixture, 1);
    *fixture = (Fixture){{NULL, (PortableServer_ServantBase__vepv *)class->vepv}, server};
    class->init(fixture, &ev);
    DAIS_OWNED PortableServer_ObjectId *id = PortableServer_string_to_ObjectId(key, &ev);
    PortableServer_POA_activate_object_with_id(server->poa, id, fixture, &ev);
    if (!dais_wire_ok(&ev, error)) {
        finalize(fixture, &ev);
        return false;
    }
    if (reference)
        *reference = PortableServer_POA_id_to_reference(server->poa, id, &ev);
    return true;
}

GPtrArray *dais_server_sessions(DaisServer *server)
{
    GPtrArray *sessions = g_ptr_array_new_with_free_func((GDestroyNotify)dais_session_unref);
    GHashTableIter each;
    gpointer session = NULL;
    DAIS_LOCK(&server->mutex);
    g_hash_table_iter_init(&each, server->sessions);
    while (g_hash_table_iter_next(&each, NULL, &session))
        g_ptr_array_add(sessions, dais_session_ref(session));
    return sessions;
}

/* The groups in a source's view must see whether their names still mean the same. */
static void changed(void *data, const DaisPlan *plan)
{
    DaisServer *server = data;
    GHashTableIter each;
    gpointer session = NULL;
    DAIS_LOCK(&server->mutex);
    g_hash_table_iter_init(&each, server->sessions);
    while (g_hash_table_iter_next(&each, NULL, &session))
        if (dais_source_view_version(&((DaisSession *)session)->view))
            dais_session_wake(session);
}

static DaisSession *take_quiet_session(DaisServer *server, bool any)
{
    DAIS_LOCK(&server->mutex);
    for (guint i = 0; i < server->ended->len; i++) {
        const DaisSession *session = server->ended->pdata[i];
        if (any || !session->outbox || session->outbox_done)
            return g_ptr_array_remove_index_fast(server->ended, i);
    }
    return NULL;
}

static DaisTicks reap(void *data, DaisTicks now)
{
    DaisServer *server = data;
    for (DaisSession *session; (session = take_quiet_session(server, false));)
        dais_session_unref(session);
    if (now >= server->next_expiry) {
        g_autoptr(GPtrArray) sessions = dais_server_sessions(server);
        for (guint i = 0; i < sessions->len; i++)
            dais_session_expire(sessions->pdata[i], now);
        dais_session_expire(server->common, now);
        server->next_expiry =
            now + MIN(server->config.session_idle, server->config.iterator_idle) / 4;
    }
    return server->next_expiry;
}

DaisServer *dais_server_new(PortableServer_POA poa, const DaisServerConfig *config, GError **error)
{
    DaisServer *server = g_new0(DaisServer, 1);
    server->config = *config;
    server->poa = poa;
    server->start_time = dais_time_now();
    server->sessions = g_hash_table_new(g_str_hash, g_str_equal);
    server->ended = g_ptr_array_new();
    pthread_mutex_init(&server->mutex, NULL);
    dais_cond_init(&server->emptied);
    server->views = dais_source_views_new(config->model);
    server->listener = (DaisListener){.changed = changed, .data = server};
    dais_model_listen(config->model, &server->listener);
    const DaisView view = dais_view_default(config->model);
    server->common = dais_session_new(server, "", &view);
    server->reaper = dais_worker_new("reaper", reap, server);
    if (!server->reaper)
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "cannot start a thread");
    else if (install(server, "DAISInspection", &dais_admin_class, &server->inspection, error) &&
             install(server, "DAFQuery", &dais_query_service_class, NULL, error) &&
             install(server, "DAFIdentifiers", &dais_id_service_class, NULL, error) &&
             install(server, "DAIS", &server_class, &server->reference, error))
        return server;
    dais_server_free(server);
    return NULL;
}

CORBA_Object dais_server_reference(const DaisServer *server)
{
    return server->reference;
}

DaisSourceViews *dais_server_views(const DaisServer *server)
{
    return server->views;
}

static void await_empty(DaisServer *server, DaisTicks deadline)
{
    DAIS_LOCK(&server->mutex);
    while (g_hash_table_size(server->sessions) > 0 && dais_ticks() < deadline)
        dais_cond_wait(&server->emptied, &server->mutex, deadline);
}

void dais_server_stop(DaisServer *server, const char *reason, DaisTicks patience)
{
    pthread_mutex_lock(&server->mutex);
    server->stopping = true;
    pthread_mutex_unlock(&server->mutex);
    g_autoptr(GPtrArray) sessions = dais_server_sessions(server);
    for (guint i = 0; i < sessions->len; i++)
        dais_session_dismiss(sessions->pdata[i], reason);
    await_empty(server, dais_ticks() + patience);
    for (guint i = 0; i < sessions->len; i++)
        dais_session_end(sessions->pdata[i], "its client did not take the shutdown notice in time");
    dais_session_end(server->common, NULL);
}

void dais_server_free(DaisServer *server)
{
    pthread_mutex_lock(&server->mutex);
    DaisWorker *reaper = g_steal_pointer(&server->reaper);
    pthread_mutex_unlock(&server->mutex);
    dais_worker_free(reaper);
    dais_session_end(server->common, NULL);
    dais_session_unref(server->common);
    for (DaisSession *session; (session = take_quiet_session(server, true));) {
        /* Joined here, lest the thread drop the last reference and wait for itself. */
        dais_worker_free(atomic_exchange(&session->outbox, NULL));
        dais_session_unref(session);
    }
    dais_model_unlisten(server->config.model, &server->listener);
    dais_source_views_free(server->views);
    CORBA_Object_release(server->reference, NULL);
    CORBA_Object_release(server->inspection, NULL);
    g_hash_table_unref(server->sessions);
    g_ptr_array_unref(server->ended);
    pthread_cond_destroy(&server->emptied);
    pthread_mutex_destroy(&server->mutex);
    g_free(server);
}
