/* Shared by the files of the HTTP server. */
#pragma once

#include "base/sync.h"
#include "http/server.h"

#include <microhttpd.h>
#include <stdatomic.h>
#include <zlib.h>

#define MOST_JOBS 64 /* At once; each may wait on the disk, or on another server. */

typedef struct {
    const char *base;
    const DaisRoute *routes;
    void *data;
} DaisMount;

/* Exchanges that wait for a thread, and the threads, which are started as they are needed. */
typedef struct {
    DaisHttp *http;
    unsigned most, n_threads, idle;
    GQueue waiting;
    pthread_cond_t arrived;
    pthread_t threads[MOST_JOBS];
} DaisJobs;

struct DaisHttp {
    DaisHttpConfig config;
    GArray *mounts;
    DaisTokens *tokens;
    char *certificate, *key;
    bool loopback;
    int socket;
    unsigned port;
    struct MHD_Daemon *daemon;
    _Atomic uint64_t connections, requests, failures;
    _Atomic uint64_t body_bytes, answer_bytes; /* Of the long ones that are in memory. */

    pthread_mutex_t mutex;
    DaisJobs jobs[2]; /* For short bodies, and for long ones. */
    GQueue sleepers;  /* Streams with nothing to send. Like jobs, they are suspended. */
    bool stopping;
};

typedef struct {
    DaisRequest request;
    DaisHttp *http;
    struct MHD_Connection *connection;
    int socket;
    const DaisRoute *route;          /* NULL for a preflight, and may be after a failure. */
    const char *origin;              /* One that the allow-list names, or NULL. */
    GString *body;                   /* NULL if the route takes none. */
    size_t body_bytes, answer_bytes; /* Its shares of the server's. */
    GError *failure;
    bool handled;

    DaisProducer produce;
    void *source;
    GDestroyNotify release;
    DaisFlow flow;
    size_t sent; /* Of request.out. */
    z_stream *zip;

    /* Under the server's mutex. */
    GList link;
    bool asleep, woken;
} DaisExchange;

static inline const char *dais_exchange_header(const DaisExchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

/* admit.c: finds the route, and decides from the headers whether it may be called. */
bool dais_exchange_admit(DaisExchange *exchange, const char *method, const char *path,
                         GError **error);

/* request.c */
bool dais_http_decode(const char *text, const char *end, char **decoded, GError **error);
/* Reads the body, and calls the route. */
void dais_exchange_handle(DaisExchange *exchange);

/* reply.c */
enum MHD_Result dais_exchange_reply(DaisExchange *exchange);
/* Needs the server's mutex. */
void dais_exchange_wake(DaisExchange *exchange);
