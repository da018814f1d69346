/* A session, and the objects that live in it.
 *
 * Each object has a random key, so only a client that was handed a reference can
 * reach it. All end with the session: when the client destroys it, when a
 * callback fails, or when it has been idle too long.
 *
 * Callbacks go out on one thread for each session, so they arrive in order, and
 * a client that hangs holds up only itself. */
#pragma once

#include "dais/server.h"
#include "registry/views.h"
#include "wire/values.h"

#define DAIS_MAX_CHANNELS 10000 /* Groups or subscriptions in a session. */
#define DAIS_MAX_ITERATORS 256  /* In a session; beyond it the least recently used goes. */
#define DAIS_MAX_ITERATOR_BYTES ((size_t)128 << 20)
#define DAIS_MAX_CLIENT_NAME 1024 /* Bytes in the name of a session or group. */

/* Replies from iterators, and callbacks, stop at about this size. */
#define DAIS_MESSAGE_BUDGET ((size_t)768 * 1024)

typedef struct DaisSession DaisSession;
typedef struct DaisChannel DaisChannel;

struct DaisServer {
    DaisServerConfig config;
    PortableServer_POA poa;
    CORBA_Object reference, inspection;
    DaisSession
        *common; /* Nameless and unlisted. It holds the iterators of DAF, which has no sessions. */
    DaisSourceViews *views;
    DaisListener listener;
    DaisTime start_time;
    DaisWorker *reaper;
    DaisTicks next_expiry; /* The reaper's own. */

    pthread_mutex_t mutex; /* Taken before any session's. */
    pthread_cond_t emptied;
    GHashTable *sessions; /* By name. */
    GPtrArray *ended;     /* Held until their threads are quiet, for none can join itself. */
    uint64_t sessions_made;
    bool stopping;
};

/* The kind of an object: its skeleton, and how to free its data. */
typedef struct {
    void (*init)(PortableServer_Servant servant, CORBA_Environment *ev);
    const void *vepv;
    GDestroyNotify free_data;
    const char *alias; /* Another repository id to admit to, or NULL. */
} DaisServantClass;

typedef struct {
    PortableServer_ServantBase base;
    const DaisServantClass *class;
    DaisSession *session;
    void *data;
    char key[DAIS_ID_TEXT_SIZE];
    _Atomic DaisTicks last_used;
    size_t weight; /* Of an iterator, the bytes it holds; 0 for anything else. */
    GList link;    /* In the session's list while it is active. */
} DaisServant;

/* For every vepv of an object in a session. */
extern PortableServer_ServantBase__epv dais_servant_base_epv;
/* The operations that both kinds of session have. */
extern POA_DAIS_Session__epv dais_session_epv;

/* Something that makes callbacks: a group, or a subscription to events. */
typedef struct {
    /* On the session's thread: makes at most one callback, and says when it next
     * has one to make. An exception in `ev` ends the session. */
    DaisTicks (*deliver)(DaisChannel *channel, DaisTicks now, CORBA_Environment *ev);
    void (*free)(DaisChannel *channel);
} DaisChannelClass;

struct DaisChannel {
    const DaisChannelClass *class;
    DaisSession *session;
    atomic_uint references;
    char *name;            /* Under the session's mutex; NULL for a subscription. */
    CORBA_Object callback; /* Likewise. */
};

enum { DAIS_MOST_HOMES = 8 };

struct DaisSession {
    DaisServer *server;
    DaisModel *model;
    DaisView view;
    DaisRole role; /* Of the peer that made it. */
    char *name;
    DaisTime start_time;
    atomic_uint references;
    _Atomic DaisTicks last_used;
    _Atomic DaisTime last_update;
    atomic_bool ended, outbox_done;

    pthread_mutex_t mutex; /* Nothing is called while it is held. */
    GQueue servants, iterators;
    size_t iterator_bytes;
    GPtrArray *channels;
    CORBA_Object homes[DAIS_MOST_HOMES];
    CORBA_Object shutdown_callback;
    char *farewell;               /* The reason to give that callback. */
    _Atomic(DaisWorker *) outbox; /* Started with the first callback. */
    uint64_t channels_made;
};

/* It starts with two references: the caller's, and one that lasts until it has ended. */
DaisSession *dais_session_new(DaisServer *server, const char *name, const DaisView *view);

/* Makes a session and its own object, or raises. */
CORBA_Object dais_session_open(DaisServer *server, const char *name, const DaisView *view,
                               const DaisServantClass *class, CORBA_Environment *ev);

/* Ends a session; it does not wait. With a `why`, that is logged. */
void dais_session_end(DaisSession *session, const char *why);
/* Ends it once its client has been told the reason. */
void dais_session_dismiss(DaisSession *session, const char *reason);
/* Ends what has been idle too long. */
void dais_session_expire(DaisSession *session, DaisTicks now);

DaisSession *dais_session_ref(DaisSession *session);
void dais_session_unref(DaisSession *session);

/* Every operation starts with this, which also marks the session as in use. */
static inline DaisServant *dais_servant_enter(PortableServer_Servant servant)
{
    DaisServant *self = servant;
    const DaisTicks now = dais_ticks();
    atomic_store_explicit(&self->last_used, now, memory_order_relaxed);
    atomic_store_explicit(&self->session->last_used, now, memory_order_relaxed);
    return self;
}

static inline DaisSession *dais_session_of(PortableServer_Servant servant)
{
    return dais_servant_enter(servant)->session;
}

/* Activates an object, which takes over `data` even if that fails. */
CORBA_Object dais_session_serve(DaisSession *session, const DaisServantClass *class, void *data,
                                size_t weight, CORBA_Environment *ev);
/* Deactivates one. It is freed when its calls have returned. */
void dais_servant_retire(DaisServant *servant);

/* The session's one object of this class, made when it is first asked for. */
CORBA_Object dais_session_home(PortableServer_Servant servant, unsigned index,
                               const DaisServantClass *class, CORBA_Environment *ev);

/* peers.c, inside an operation. The checks raise NO_PERMISSION. */
DaisRole dais_role_of_peer(const DaisServer *server);
bool dais_check_role(DaisRole role, DaisRole needed, CORBA_Environment *ev);

static inline bool dais_check_peer(const DaisServer *server, DaisRole needed, CORBA_Environment *ev)
{
    return dais_check_role(dais_role_of_peer(server), needed, ev);
}

/* outbox.c */

void dais_channel_init(DaisChannel *channel, const DaisChannelClass *class, DaisSession *session);
void dais_channel_unref(void *data);

/* Puts a channel in its session and serves it, or raises and frees it. A group has
 * a name, which must be free; for an empty one, one is made up. */
CORBA_Object dais_channel_serve(DaisChannel *channel, const char *name,
                                const DaisServantClass *class, CORBA_Environment *ev);
bool dais_channel_rename(DaisChannel *channel, const char *name, CORBA_Environment *ev);
CORBA_char *dais_channel_name(DaisChannel *channel);
/* The `destroy` operation of a channel's object. */
void dais_channel_destroy(PortableServer_Servant servant, CORBA_Environment *ev);

/* The caller releases it. */
CORBA_Object dais_channel_callback(DaisChannel *channel);
/* Sets a callback of the session's or a channel's, with the server's deadline. */
bool dais_session_set_callback(DaisSession *session, CORBA_Object *field, CORBA_Object callback,
                               CORBA_Environment *ev);

/* A channel calls this for each callback that it makes. */
void dais_session_note_callback(DaisSession *session);

/* Has the session's thread look at its channels. Takes a DaisSession. */
void dais_session_wake(void *session);

/* Raises an exception whose one member is a reason, and returns NULL. */
void *dais_raise_reason(CORBA_Environment *ev, const char *id, void *value, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
#define dais_raise(ev, Exception, ...)                                                             \
    dais_raise_reason(ev, ex_##Exception, Exception##__alloc(), __VA_ARGS__)

/* Raises a system exception and returns NULL. It can carry no text, so that is logged. */
void *dais_raise_system(CORBA_Environment *ev, const char *id, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* The same for an error that the IDL has no exception for. */
void *dais_raise_error(CORBA_Environment *ev, const GError *error);
