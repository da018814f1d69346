/* Sending an answer, whole or piece by piece, and compressed if the client asks. */
#include "base/json_out.h"
#include "http/internal.h"

#include <poll.h>
#include <string.h>

#define STREAM_BLOCK 16384
#define GZIP_WINDOW (MAX_WBITS + 16)

static bool accepts_gzip(const DaisExchange *exchange)
{
    const char *header = dais_exchange_header(exchange, "Accept-Encoding");
    const char *gzip = header ? strcasestr(header, "gzip") : NULL;
    if (!gzip)
        return false;
    const char *weight = gzip + strcspn(gzip, ",=");
    return *weight != '=' || g_ascii_strtod(weight + 1, NULL) > 0;
}

static void start_gzip(DaisExchange *exchange)
{
    exchange->zip = g_new0(z_stream, 1);
    if (deflateInit2(exchange->zip, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY))
        g_clear_pointer(&exchange->zip, g_free);
}

/* Replaces what is in `out` by the next part of the compressed stream. */
static void compress_out(DaisExchange *exchange, bool last)
{
    z_stream *zip = exchange->zip;
    g_autoptr(GString) plain = exchange->request.out;
    GString *packed = exchange->request.out = g_string_new(NULL);
    zip->next_in = (Bytef *)plain->str;
    zip->avail_in = (uInt)plain->len;
    do {
        char block[STREAM_BLOCK];
        zip->next_out = (Bytef *)block;
        zip->avail_out = sizeof block;
        deflate(zip, last ? Z_FINISH : Z_NO_FLUSH);
        g_string_append_len(packed, block, (gssize)(sizeof block - zip->avail_out));
    } while (zip->avail_out == 0);
}

void dais_request_stream(DaisRequest *request, DaisProducer produce, void *data,
                         GDestroyNotify release)
{
    DaisExchange *exchange = (DaisExchange *)request;
    exchange->produce = produce;
    exchange->source = data;
    exchange->release = release;
}

void dais_exchange_wake(DaisExchange *exchange)
{
    exchange->woken = !exchange->asleep;
    if (!exchange->asleep)
        return;
    exchange->asleep = false;
    g_queue_unlink(&exchange->http->sleepers, &exchange->link);
    MHD_resume_connection(exchange->connection);
}

void dais_request_wake(DaisRequest *request)
{
    DaisExchange *exchange = (DaisExchange *)request;
    DAIS_LOCK(&exchange->http->mutex);
    dais_exchange_wake(exchange);
}

/* Nothing watches the socket of a suspended connection, so it has to be asked. */
bool dais_request_is_connected(DaisRequest *request)
{
    struct pollfd peer = {((DaisExchange *)request)->socket, POLLRDHUP};
    return poll(&peer, 1, 0) <= 0;
}

/* Suspends the connection, unless there is a reason to go on; then it returns false. */
static bool fall_asleep(DaisExchange *exchange)
{
    DaisHttp *http = exchange->http;
    DAIS_LOCK(&http->mutex);
    if (http->stopping)
        exchange->flow = DAIS_FLOW_END;
    if (exchange->woken || http->stopping) {
        exchange->woken = false;
        return false;
    }
    exchange->asleep = true;
    g_queue_push_tail_link(&http->sleepers, &exchange->link);
    MHD_suspend_connection(exchange->connection);
    return true;
}

static ssize_t read_stream(void *data, uint64_t position, char *buffer, size_t room)
{
    DaisExchange *exchange = data;
    DaisRequest *request = &exchange->request;
    while (exchange->sent == request->out->len) {
        if (exchange->flow == DAIS_FLOW_END)
            return MHD_CONTENT_READER_END_OF_STREAM;
        exchange->sent = 0;
        exchange->flow = exchange->produce(exchange->source, g_string_truncate(request->out, 0));
        if (exchange->zip)
            compress_out(exchange, exchange->flow == DAIS_FLOW_END);
        if (exchange->flow == DAIS_FLOW_WAIT && request->out->len == 0 && fall_asleep(exchange))
            return 0;
    }
    const size_t size = MIN(room, request->out->len - exchange->sent);
    memcpy(buffer, request->out->str + exchange->sent, size);
    exchange->sent += size;
    return (ssize_t)size;
}

static void add_headers(const DaisExchange *exchange, struct MHD_Response *response)
{
    const unsigned status = exchange->request.status;
    const char *policy = exchange->request.policy;
    const bool empty = status == MHD_HTTP_NO_CONTENT, preflight = empty && !exchange->route;
    const struct {
        bool wanted;
        const char *name, *value;
    } headers[] = {
        {!empty, "Content-Type", exchange->request.type},
        {true, "Cache-Control", "no-store"},
        {policy != NULL, "Content-Security-Policy", policy},
        {policy != NULL, "X-Content-Type-Options", "nosniff"},
        {exchange->zip != NULL, "Content-Encoding", "gzip"},
        {status == MHD_HTTP_UNAUTHORIZED, "WWW-Authenticate", "Bearer realm=\"daisd\""},
        {status == MHD_HTTP_UNAUTHORIZED, "WWW-Authenticate", "Basic realm=\"daisd\""},
        {status == MHD_HTTP_TOO_MANY_REQUESTS, "Connection", "close"},
        {exchange->origin != NULL, "Access-Control-Allow-Origin", exchange->origin},
        {exchange->origin != NULL, "Vary", "Origin"},
        {preflight, "Access-Control-Allow-Methods", "GET, POST, PUT"},
        {preflight, "Access-Control-Allow-Headers", "Authorization, Content-Type, SOAPAction"},
        {preflight, "Access-Control-Max-Age", "600"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
        if (headers[i].wanted)
            MHD_add_response_header(response, headers[i].name, headers[i].value);
}

enum MHD_Result dais_exchange_reply(DaisExchange *exchange)
{
    DaisRequest *request = &exchange->request;
    if (exchange->failure && exchange->route && exchange->route->explain) {
        exchange->route->explain(request, exchange->failure);
    } else if (exchange->failure) {
        request->type = "application/json";
        request->status = dais_http_status_of(exchange->failure);
        dais_http_write_error(g_string_assign(request->out, "{"), exchange->failure);
        dais_json_close(request->out, '}');
    }
    exchange->http->failures += request->status >= MHD_HTTP_BAD_REQUEST;
    if (request->status != MHD_HTTP_NO_CONTENT && accepts_gzip(exchange) &&
        strcmp(request->type, DAIS_EVENT_STREAM) != 0)
        start_gzip(exchange);
    if (exchange->zip)
        compress_out(exchange, !exchange->produce);
    struct MHD_Response *response =
        exchange->produce ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK,
                                                              read_stream, exchange, NULL)
                          : MHD_create_response_from_buffer(request->out->len, request->out->str,
                                                            MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    add_headers(exchange, response);
    const enum MHD_Result result =
        MHD_queue_response(exchange->connection, request->status, response);
    MHD_destroy_response(response);
    return result;
}
