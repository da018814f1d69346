#include "b2mml/post.h"

#include <curl/curl.h>
#include <pthread.h>

#define CONNECT_SECONDS 10L

struct DaisPoster {
    CURL *curl;
    const atomic_bool *stop;
    GString *body;
    char problem[CURL_ERROR_SIZE];
};

static size_t take(char *bytes, size_t size, size_t count, void *data)
{
    GString *body = data;
    g_string_append_len(body, bytes, (gssize)(size * count));
    return body->len <= DAIS_MAX_ANSWER ? size * count : 0;
}

static int should_stop(void *data, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                       curl_off_t sent)
{
    const DaisPoster *poster = data;
    return poster->stop && *poster->stop;
}

static void start_curl(void)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
}

DaisPoster *dais_poster_new(const char *url, const atomic_bool *stop)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_curl);
    DaisPoster *poster = g_new(DaisPoster, 1);
    *poster = (DaisPoster){curl_easy_init(), stop, g_string_new(NULL)};
    CURL *curl = poster->curl;
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)DAIS_POST_SECONDS);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, poster->problem);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, poster->body);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, should_stop);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, poster);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    return poster;
}

void dais_poster_free(DaisPoster *poster)
{
    curl_easy_cleanup(poster->curl);
    g_string_free(poster->body, true);
    g_free(poster);
}

bool dais_post(DaisPoster *poster, const char *token, const char *xml, size_t length,
               DaisAnswer *answer, GError **error)
{
    for (const char *c = token; c && *c; c++)
        if (!g_ascii_isgraph(*c))
            return dais_fail(error, DAIS_ERROR_INVALID, "the token is not one word of ASCII");
    struct curl_slist *headers = curl_slist_append(NULL, "Content-Type: application/xml");
    g_autofree char *bearer = token ? g_strconcat("Authorization: Bearer ", token, NULL) : NULL;
    if (bearer)
        headers = curl_slist_append(headers, bearer);
    g_string_truncate(poster->body, 0);
    *poster->problem = '\0';
    curl_easy_setopt(poster->curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(poster->curl, CURLOPT_POSTFIELDS, xml);
    curl_easy_setopt(poster->curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)length);
    const CURLcode code = curl_easy_perform(poster->curl);
    curl_slist_free_all(headers);
    if (code != CURLE_OK)
        return dais_fail(error, DAIS_ERROR_SYSTEM, "%s",
                         *poster->problem ? poster->problem : curl_easy_strerror(code));
    char *type = NULL;
    curl_easy_getinfo(poster->curl, CURLINFO_CONTENT_TYPE, &type);
    *answer = (DaisAnswer){.body = poster->body, .type = type ? type : ""};
    curl_easy_getinfo(poster->curl, CURLINFO_RESPONSE_CODE, &answer->status);
    return true;
}
