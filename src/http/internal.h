/* Shared by the files of the HTTP server. */
#pragma once

#include "base/sync.h"
#include "http/server.h"

#include <microhttpd.h>
#include <stdatomic.h>
#include <zlib.h>

#define N_HANDLERS 4

typedef struct {
    const char *base;
    const DaisRoute *routes;
    void *data;
} DaisMount;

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
    _Atomic uint64_t body_bytes; /* Of the long bodies that are in memory. */

    pthread_mutex_t mutex;
    pthread_cond_t has_jobs;
    GQueue jobs, sleepers; /* Exchanges whose connections are suspended. */
    bool stopping;
    pthread_t handlers[N_HANDLERS];
    unsigned n_handlers;
};

typedef struct {
    DaisRequest request;
    DaisHttp *http;
    struct MHD_Connection *connection;
    int socket;
    const DaisRoute *route; /* NULL for a preflight, and may be after a failure. */
    const char *origin;     /* One that the allow-list names, or NULL. */
    GString *body;          /* NULL if the route takes none. */
    size_t counted;         /* Its share of the server's body_bytes. */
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
