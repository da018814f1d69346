/* The HTTP server that the faces mount their routes on.
 *
 * A few threads serve all connections, and an open stream takes none. Routes that
 * may wait run on threads of their own. */
#pragma once

#include "base/address.h"
#include "base/clock.h"
#include "http/request.h"

typedef struct {
    DaisAddress address;
    const char *certificate, *key; /* PEM files; both NULL for plain HTTP. */
    const char *tokens;            /* A token file; with NULL, everyone is an admin. */
    char **origins;                /* Whose web pages may call; or NULL. */
    unsigned max_body, max_connections;
    DaisTicks idle;
} DaisHttpConfig;

typedef struct DaisHttp DaisHttp;

/* Reads the files and binds the port. The config's strings are borrowed. */
DaisHttp *dais_http_new(const DaisHttpConfig *config, GError **error);
/* Before the start. `routes` ends with a row of zeros. All three are borrowed. */
void dais_http_mount(DaisHttp *http, const char *base, const DaisRoute *routes, void *data);
bool dais_http_start(DaisHttp *http, GError **error);
/* Ends every stream, and waits for the routes that are running. */
void dais_http_free(DaisHttp *http);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisHttp, dais_http_free)

/* Such as http://127.0.0.1:8095. */
char *dais_http_url(const DaisHttp *http);

typedef struct {
    uint64_t connections, requests, failures;
} DaisHttpFigures;

DaisHttpFigures dais_http_figures(DaisHttp *http);
