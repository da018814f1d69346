/* The server's life, and the course of a request through libmicrohttpd. */
#include "http/internal.h"

#include <errno.h>
#include <gnutls/gnutls.h>
#include <string.h>
#include <unistd.h>

#define MOST_THREADS 8U
#define SPARE_CONNECTIONS 256            /* Accepted past the limit, to be told of it. */
#define QUICK_BODY 65536                 /* Parsing a longer one would hold up other connections. */
#define ALL_BODIES ((uint64_t)256 << 20) /* Of those longer ones, in memory at once. */
#define ALL_ANSWERS ((uint64_t)512 << 20) /* Likewise, of long answers that are not yet taken. */
#define LONG_JOBS 4 /* At once; a body takes many times its size while it is parsed. */
#define TLS_VERSIONS "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"

static bool has_long_body(const DaisExchange *exchange)
{
    return exchange->body && exchange->body->len > QUICK_BODY;
}

static DaisExchange *next_job(DaisJobs *jobs)
{
    DaisHttp *http = jobs->http;
    DAIS_LOCK(&http->mutex);
    while (!jobs->waiting.head && !http->stopping)
        pthread_cond_wait(&jobs->arrived, &http->mutex);
    jobs->idle--;
    return jobs->waiting.head ? g_queue_pop_head_link(&jobs->waiting)->data : NULL;
}

static void *handle_jobs(void *data)
{
    DaisJobs *jobs = data;
    for (DaisExchange *exchange = next_job(jobs); exchange; exchange = next_job(jobs)) {
        dais_exchange_handle(exchange);
        /* Before the answer, lest its client's next request find no thread idle. */
        pthread_mutex_lock(&jobs->http->mutex);
        jobs->idle++;
        pthread_mutex_unlock(&jobs->http->mutex);
        MHD_resume_connection(exchange->connection);
    }
    return NULL;
}

static bool add_thread(DaisJobs *jobs)
{
    const bool added =
        jobs->n_threads < jobs->most &&
        pthread_create(&jobs->threads[jobs->n_threads], NULL, handle_jobs, jobs) == 0;
    jobs->n_threads += added;
    jobs->idle += added;
    return added;
}

static bool hand_over(DaisExchange *exchange, GError **error)
{
    DaisHttp *http = exchange->http;
    DaisJobs *jobs = &http->jobs[has_long_body(exchange)];
    DAIS_LOCK(&http->mutex);
    if (http->stopping)
        return dais_refuse(error, 503, "daisd is shutting down");
    MHD_suspend_connection(exchange->connection);
    g_queue_push_tail_link(&jobs->waiting, &exchange->link);
    if (jobs->waiting.length > jobs->idle)
        add_thread(jobs);
    pthread_cond_signal(&jobs->arrived);
    return true;
}

static void check_size(DaisExchange *exchange, uint64_t size)
{
    const unsigned most = exchange->http->config.max_body;
    if (!exchange->failure && size > most)
        g_set_error(&exchange->failure, DAIS_HTTP_ERROR, 413,
                    "the body is longer than %u bytes (--max-body)", most);
}

static void drop_body(DaisExchange *exchange)
{
    exchange->http->body_bytes -= exchange->body_bytes;
    exchange->body_bytes = 0;
    if (exchange->body)
        g_string_free(g_steal_pointer(&exchange->body), true);
}

/* Short bodies are not counted, so long ones that stall cannot keep them out. */
static void take_piece(DaisExchange *exchange, const char *piece, size_t size)
{
    DaisHttp *http = exchange->http;
    const size_t total = exchange->body->len + size;
    const uint64_t most = MAX(ALL_BODIES, 2 * (uint64_t)http->config.max_body);
    check_size(exchange, total);
    if (!exchange->failure && total > QUICK_BODY) {
        exchange->body_bytes += size;
        if (atomic_fetch_add(&http->body_bytes, size) + size > most)
            g_set_error(&exchange->failure, DAIS_HTTP_ERROR, 503,
                        "too many long bodies are being received; send this one again");
    }
    if (exchange->failure)
        drop_body(exchange);
    else
        g_string_append_len(exchange->body, piece, (gssize)size);
}

/* Only a route that changes nothing can be refused once it has run. Those in XML may. */
static void weigh_answer(DaisExchange *exchange)
{
    GString **out = &exchange->request.out;
    const size_t size = (*out)->len;
    if (size <= QUICK_BODY || !exchange->route || exchange->failure || exchange->produce)
        return;
    const bool fits = atomic_fetch_add(&exchange->http->answer_bytes, size) + size <= ALL_ANSWERS;
    if (fits || exchange->route->role > DAIS_ROLE_READ || exchange->route->xml) {
        exchange->answer_bytes = size;
        return;
    }
    exchange->http->answer_bytes -= size;
    g_string_free(*out, true);
    *out = g_string_new(NULL);
    g_set_error(&exchange->failure, DAIS_HTTP_ERROR, 503,
                "too many long answers wait for their clients; ask again");
}

static enum MHD_Result begin(DaisHttp *http, struct MHD_Connection *connection, const char *method,
                             const char *path, void **state)
{
    DaisExchange *exchange = *state = g_new(DaisExchange, 1);
    *exchange = (DaisExchange){
        {.status = MHD_HTTP_OK, .type = "application/json", .out = g_string_sized_new(512)},
        http,
        connection,
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        .link.data = exchange};
    http->requests++;
    if (MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context)
        g_set_error(&exchange->failure, DAIS_HTTP_ERROR, 429,
                    "there are already %u connections (--max-connections)",
                    http->config.max_connections);
    else
        dais_exchange_admit(exchange, method, path, &exchange->failure);
    const char *length = dais_exchange_header(exchange, "Content-Length");
    const uint64_t size = length ? g_ascii_strtoull(length, NULL, 10) : 0;
    check_size(exchange, size);
    /* Most clients read no answer until they have sent all, so a refused body is
     * taken and dropped, within reason. */
    const bool at_once = exchange->failure && (size / 4 > http->config.max_body ||
                                               dais_exchange_header(exchange, "Expect"));
    return at_once ? dais_exchange_reply(exchange) : MHD_YES;
}

/* Called for the headers, for each piece of the body, at its end, and after a job. */
static enum MHD_Result advance(void *http, struct MHD_Connection *connection, const char *path,
                               const char *method, const char *version, const char *piece,
                               size_t *size, void **state)
{
    DaisExchange *exchange = *state;
    if (!exchange)
        return begin(http, connection, method, path, state);
    if (*size > 0) {
        if (exchange->body)
            take_piece(exchange, piece, *size);
        *size = 0;
        return MHD_YES;
    }
    if (exchange->route && !exchange->failure && !exchange->handled) {
        if (!exchange->route->waits && !has_long_body(exchange))
            dais_exchange_handle(exchange);
        else if (hand_over(exchange, &exchange->failure))
            return MHD_YES;
    }
    weigh_answer(exchange);
    return dais_exchange_reply(exchange);
}

static void finish(void *http, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode why)
{
    g_autofree DaisExchange *exchange = g_steal_pointer(state);
    if (!exchange)
        return;
    if (exchange->release)
        exchange->release(exchange->source);
    if (exchange->zip)
        deflateEnd(exchange->zip);
    drop_body(exchange);
    exchange->http->answer_bytes -= exchange->answer_bytes;
    g_string_free(exchange->request.out, true);
    g_clear_error(&exchange->failure);
    g_free(exchange->zip);
    g_free(exchange->request.id);
}

/* The context of a connection is not NULL if it is one too many. */
static void count_connection(void *data, struct MHD_Connection *connection, void **context,
                             enum MHD_ConnectionNotificationCode event)
{
    DaisHttp *http = data;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED)
        http->connections--;
    else if (++http->connections > http->config.max_connections)
        *context = http;
}

/* An id in a path may hold an encoded slash, so decoding waits until after routing. */
static size_t leave_encoded(void *data, struct MHD_Connection *connection, char *text)
{
    return strlen(text);
}

static bool load_certificate(DaisHttp *http, GError **error)
{
    const DaisHttpConfig *config = &http->config;
    gnutls_certificate_credentials_t trial = NULL;
    if (!g_file_get_contents(config->certificate, &http->certificate, NULL, error) ||
        !g_file_get_contents(config->key, &http->key, NULL, error))
        return false;
    /* libmicrohttpd would not say what is wrong with them. */
    int result = gnutls_certificate_allocate_credentials(&trial);
    if (result == 0) {
        result = gnutls_certificate_set_x509_key_file(trial, config->certificate, config->key,
                                                      GNUTLS_X509_FMT_PEM);
        gnutls_certificate_free_credentials(trial);
    }
    return result >= 0 || dais_fail(error, DAIS_ERROR_INVALID,
                                    "%s and %s are not a PEM certificate and its key: %s",
                                    config->certificate, config->key, gnutls_strerror(result));
}

DaisHttp *dais_http_new(const DaisHttpConfig *config, GError **error)
{
    g_autoptr(DaisHttp) http = g_new0(DaisHttp, 1);
    http->config = *config;
    http->mounts = g_array_new(false, false, sizeof(DaisMount));
    http->loopback = dais_address_is_loopback(&config->address);
    pthread_mutex_init(&http->mutex, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(http->jobs); i++) {
        http->jobs[i] = (DaisJobs){http, i ? LONG_JOBS : MOST_JOBS};
        pthread_cond_init(&http->jobs[i].arrived, NULL);
    }
    http->socket = dais_address_bind(&config->address, &http->port, error);
    if (http->socket < 0 || (config->key && !load_certificate(http, error)))
        return NULL;
    if (config->tokens)
        http->tokens = dais_tokens_open(config->tokens, error);
    return !config->tokens || http->tokens ? g_steal_pointer(&http) : NULL;
}

void dais_http_mount(DaisHttp *http, const char *base, const DaisRoute *routes, void *data)
{
    const DaisMount mount = {base, routes, data};
    g_array_append_val(http->mounts, mount);
}

static struct MHD_Daemon *start_daemon(DaisHttp *http)
{
    const unsigned threads = CLAMP(g_get_num_processors(), 2, MOST_THREADS);
    /* The library shares its limit out among the threads, and any one may get them all. */
    const uint64_t most = ((uint64_t)http->config.max_connections + SPARE_CONNECTIONS) * threads;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, http->socket},
        {MHD_OPTION_THREAD_POOL_SIZE, threads},
        {MHD_OPTION_CONNECTION_LIMIT, MIN(most, G_MAXINT)},
        {MHD_OPTION_CONNECTION_TIMEOUT, (http->config.idle + DAIS_SECOND - 1) / DAIS_SECOND},
        {http->key ? MHD_OPTION_HTTPS_MEM_KEY : MHD_OPTION_END, 0, http->key},
        {MHD_OPTION_HTTPS_MEM_CERT, 0, http->certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)TLS_VERSIONS},
        {MHD_OPTION_END},
    };
    return MHD_start_daemon(
        MHD_USE_AUTO_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME | (http->key ? MHD_USE_TLS : 0), 0,
        NULL, NULL, advance, http, MHD_OPTION_ARRAY, options, MHD_OPTION_NOTIFY_COMPLETED, finish,
        http, MHD_OPTION_NOTIFY_CONNECTION, count_connection, http, MHD_OPTION_UNESCAPE_CALLBACK,
        leave_encoded, http, MHD_OPTION_END);
}

bool dais_http_start(DaisHttp *http, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(http->jobs); i++)
        if (!add_thread(&http->jobs[i]))
            return dais_fail(error, DAIS_ERROR_SYSTEM, "cannot start a thread");
    if (listen(http->socket, SOMAXCONN) == 0)
        http->daemon = start_daemon(http);
    const int why = errno;
    g_autofree char *url = dais_http_url(http);
    return http->daemon ||
           dais_fail(error, DAIS_ERROR_SYSTEM, "cannot serve %s: %s", url, g_strerror(why));
}

/* libmicrohttpd cannot stop while any connection is suspended. */
static void resume_all(DaisHttp *http)
{
    pthread_mutex_lock(&http->mutex);
    http->stopping = true;
    while (http->sleepers.head)
        dais_exchange_wake(http->sleepers.head->data);
    pthread_mutex_unlock(&http->mutex);
    for (DaisJobs *jobs = http->jobs; jobs < http->jobs + G_N_ELEMENTS(http->jobs); jobs++) {
        pthread_cond_broadcast(&jobs->arrived);
        for (unsigned i = 0; i < jobs->n_threads; i++)
            pthread_join(jobs->threads[i], NULL);
        pthread_cond_destroy(&jobs->arrived);
    }
}

void dais_http_free(DaisHttp *http)
{
    resume_all(http);
    if (http->daemon)
        MHD_stop_daemon(http->daemon);
    else if (http->socket >= 0)
        close(http->socket);
    g_clear_pointer(&http->tokens, dais_tokens_free);
    g_array_unref(http->mounts);
    pthread_mutex_destroy(&http->mutex);
    g_free(http->certificate);
    g_free(http->key);
    g_free(http);
}

char *dais_http_url(const DaisHttp *http)
{
    g_autofree char *address = dais_address_format(&http->config.address, http->port);
    return g_strconcat(http->key ? "https://" : "http://", address, NULL);
}

DaisHttpFigures dais_http_figures(DaisHttp *http)
{
    return (DaisHttpFigures){http->connections, http->requests, http->failures};
}
