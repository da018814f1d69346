/* One HTTP request, as a route sees it. By then the caller has been admitted and
 * the body read. The route writes its answer into `out`, or returns an error. */
#pragma once

#include "access/tokens.h"
#include "base/document.h"

#define DAIS_MAX_JSON_DEPTH 64
#define DAIS_MAX_JSON_CONTAINERS 1000000

/* Errors whose code is an HTTP status. */
#define DAIS_HTTP_ERROR (dais_http_error_quark())
GQuark dais_http_error_quark(void);
#define dais_refuse(error, status, ...)                                                            \
    (g_set_error(error, DAIS_HTTP_ERROR, status, __VA_ARGS__), false)

typedef struct {
    void *data;       /* Of the mount. */
    const char *base; /* The mount's prefix. */
    const char *path; /* The route's, as its table has it. */
    char *id;         /* What the {...} in the route's path stands for, decoded. */
    DaisCaller caller;
    json_t *json; /* The body of a POST or a PUT; for an XML route, these two instead. */
    const GString *body;
    const char *content_type;

    unsigned status;    /* 200 to begin with. */
    const char *type;   /* JSON to begin with. */
    const char *policy; /* The Content-Security-Policy of a web page's files; or NULL. */
    GString *out;
} DaisRequest;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is that of the tables. */
typedef struct {
    const char *method, *path;
    DaisRole role; /* The least that may call it. */
    bool waits;    /* It may wait on the disk, so it runs apart from the network's threads. */
    bool (*handle)(DaisRequest *request, GError **error);
    /* For the API's description: the names of its inputs, with ? after optional ones. */
    const char *inputs, *summary;
    bool xml; /* Its body is XML, not JSON. */
    /* Words any failure, and sets the status; with NULL that is done in JSON. */
    void (*explain)(DaisRequest *request, const GError *error);
} DaisRoute;

/* Sets `value` to a new string, or leaves it if the query has no such parameter. */
bool dais_request_parameter(DaisRequest *request, const char *name, char **value, GError **error);

/* The charset that the Content-Type names, as a new string in lower case; or NULL. */
char *dais_request_charset(const DaisRequest *request);

/* The server's URL as the client knows it, such as http://scada1:8095. */
char *dais_request_url(DaisRequest *request);

unsigned dais_http_status_of(const GError *error);

/* Writes the member `responseDetail`; and for a failure `error`, as the draft of i3X has it. */
void dais_http_write_detail(GString *out, unsigned status, const char *detail);
void dais_http_write_error(GString *out, const GError *error);

/* An answer that is made piece by piece, as the client takes it. */
typedef enum {
    DAIS_FLOW_MORE,
    DAIS_FLOW_WAIT, /* There is no more until dais_request_wake. */
    DAIS_FLOW_END,
} DaisFlow;
typedef DaisFlow (*DaisProducer)(void *data, GString *out);

#define DAIS_EVENT_STREAM "text/event-stream"

/* `produce` follows what is in `out`, and must be quick. The request lasts until
 * `release` has returned, which is called however the answer ends. */
void dais_request_stream(DaisRequest *request, DaisProducer produce, void *data,
                         GDestroyNotify release);
/* These two may be called from any thread. */
void dais_request_wake(DaisRequest *request);
bool dais_request_is_connected(DaisRequest *request);
