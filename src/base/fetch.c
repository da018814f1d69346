#include "base/fetch.h"

#include <curl/curl.h>
#include <pthread.h>

#define CONNECT_SECONDS 10L
#define KEEP_ALIVE_SECONDS 5L
#define POLL_MS 100
#define MOST_BYTES ((size_t)1 << 30)

typedef struct curl_slist Headers;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Headers, curl_slist_free_all)

struct DaisFetcher {
    CURLM *multi;
    CURL *curl;
    const char *ca_file;
    const atomic_bool *stop;
    GString *body;
    char problem[CURL_ERROR_SIZE];

    const DaisFetch *fetch; /* The one under way. */
    GError *failure;
    unsigned sendings;
};

static size_t take(char *bytes, size_t size, size_t count, void *data)
{
    DaisFetcher *fetcher = data;
    const DaisFetch *fetch = fetcher->fetch;
    const size_t most = fetch->most ? fetch->most : MOST_BYTES;
    long status = 0;
    size *= count;
    curl_easy_getinfo(fetcher->curl, CURLINFO_RESPONSE_CODE, &status);
    if (fetch->take && status == 200)
        fetch->take(fetch->data, bytes, size, &fetcher->failure);
    else if (fetcher->body->len + size <= most)
        g_string_append_len(fetcher->body, bytes, (gssize)size);
    else
        g_set_error(&fetcher->failure, DAIS_ERROR, DAIS_ERROR_LIMIT,
                    "the answer is longer than %zu MiB", most >> 20);
    return fetcher->failure ? 0 : size;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libcurl sets the types. */
static int before_sending(void *data, char *peer, char *own, int peer_port, int own_port)
{
    DaisFetcher *fetcher = data;
    if (fetcher->sendings++ == 0 || !fetcher->fetch->once)
        return CURL_PREREQFUNC_OK;
    g_set_error(&fetcher->failure, DAIS_ERROR, DAIS_ERROR_SYSTEM, "the connection was lost");
    return CURL_PREREQFUNC_ABORT;
}

static void start_curl(void)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
}

DaisFetcher *dais_fetcher_new(const char *ca_file, const atomic_bool *stop)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_curl);
    DaisFetcher *fetcher = g_new(DaisFetcher, 1);
    *fetcher =
        (DaisFetcher){curl_multi_init(), curl_easy_init(), ca_file, stop, g_string_new(NULL)};
    return fetcher;
}

void dais_fetcher_free(DaisFetcher *fetcher)
{
    curl_easy_cleanup(fetcher->curl);
    curl_multi_cleanup(fetcher->multi);
    g_string_free(fetcher->body, true);
    g_free(fetcher);
}

void dais_fetcher_forget(DaisFetcher *fetcher)
{
    g_string_free(fetcher->body, true);
    fetcher->body = g_string_new(NULL);
}

static Headers *add_header(Headers *headers, const char *start, const char *value)
{
    g_autofree char *line = value ? g_strconcat(start, value, NULL) : NULL;
    return line ? curl_slist_append(headers, line) : headers;
}

static void set_up(DaisFetcher *fetcher, const DaisFetch *fetch, Headers *headers)
{
    CURL *curl = fetcher->curl;
    curl_easy_reset(curl);
    curl_easy_setopt(curl, CURLOPT_URL, fetch->url);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, fetch->method);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPIDLE, KEEP_ALIVE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPINTVL, KEEP_ALIVE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, fetcher->problem);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, fetcher);
    curl_easy_setopt(curl, CURLOPT_PREREQFUNCTION, before_sending);
    curl_easy_setopt(curl, CURLOPT_PREREQDATA, fetcher);
    curl_easy_setopt(curl, CURLOPT_USERNAME, fetch->user);
    curl_easy_setopt(curl, CURLOPT_PASSWORD, fetch->password);
    if (fetch->body) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, fetch->body);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)fetch->length);
    }
    if (fetcher->ca_file) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, fetcher->ca_file);
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    }
}

static curl_off_t bytes_moved(CURL *curl)
{
    curl_off_t sent = 0, got = 0;
    curl_easy_getinfo(curl, CURLINFO_SIZE_UPLOAD_T, &sent);
    curl_easy_getinfo(curl, CURLINFO_SIZE_DOWNLOAD_T, &got);
    return sent + got;
}

static bool run(DaisFetcher *fetcher, const DaisFetch *fetch, GError **error)
{
    const DaisTicks start = dais_ticks();
    DaisTicks heard = start;
    curl_off_t moved = 0;
    int running = 0, left = 0;
    while (curl_multi_perform(fetcher->multi, &running) == CURLM_OK && running) {
        const DaisTicks now = dais_ticks();
        if (bytes_moved(fetcher->curl) != moved)
            heard = now;
        moved = bytes_moved(fetcher->curl);
        if (fetcher->stop && *fetcher->stop)
            return dais_fail(error, DAIS_ERROR_SYSTEM, "the call was broken off");
        if (fetch->silence && now - heard > fetch->silence)
            return dais_fail(error, DAIS_ERROR_SYSTEM, "nothing was heard for %g s",
                             (double)fetch->silence / DAIS_SECOND);
        if (fetch->patience && now - start > fetch->patience)
            return dais_fail(error, DAIS_ERROR_SYSTEM, "no whole answer came within %g s",
                             (double)fetch->patience / DAIS_SECOND);
        curl_multi_poll(fetcher->multi, NULL, 0, POLL_MS, NULL);
    }
    const CURLMsg *message = curl_multi_info_read(fetcher->multi, &left);
    const CURLcode code = message ? message->data.result : CURLE_FAILED_INIT;
    return dais_passed(g_steal_pointer(&fetcher->failure), error) &&
           (code == CURLE_OK ||
            dais_fail(error, DAIS_ERROR_SYSTEM, "%s",
                      *fetcher->problem ? fetcher->problem : curl_easy_strerror(code)));
}

bool dais_fetch(DaisFetcher *fetcher, const DaisFetch *fetch, DaisAnswer *answer, GError **error)
{
    for (const char *c = fetch->token; c && *c; c++)
        if (!g_ascii_isgraph(*c))
            return dais_fail(error, DAIS_ERROR_INVALID, "the token is not one word of ASCII");
    g_autoptr(Headers) headers = add_header(NULL, "Content-Type: ", fetch->type);
    headers = add_header(headers, "Accept: ", fetch->accept);
    headers = add_header(headers, "Authorization: Bearer ", fetch->token);
    g_string_truncate(fetcher->body, 0);
    *fetcher->problem = '\0';
    fetcher->fetch = fetch;
    fetcher->sendings = 0;
    set_up(fetcher, fetch, headers);
    curl_multi_add_handle(fetcher->multi, fetcher->curl);
    const bool ok = run(fetcher, fetch, error);
    curl_multi_remove_handle(fetcher->multi, fetcher->curl);
    g_clear_error(&fetcher->failure);
    fetcher->fetch = NULL;

    char *type = NULL;
    curl_off_t seconds = 0;
    curl_easy_getinfo(fetcher->curl, CURLINFO_CONTENT_TYPE, &type);
    curl_easy_getinfo(fetcher->curl, CURLINFO_RETRY_AFTER, &seconds);
    *answer =
        (DaisAnswer){0, fetcher->body, type ? type : "", CLAMP(seconds, 0, 86400) * DAIS_SECOND};
    curl_easy_getinfo(fetcher->curl, CURLINFO_RESPONSE_CODE, &answer->status);
    return ok;
}
