/* Calling an i3X server: credentials, envelopes, batches, and being told to wait. */
#include "bridge/i3x.h"
#include "http/request.h"

#include <string.h>

#define USUAL_ANSWER ((size_t)128 << 20)
#define PATIENCE 60 /* Timeouts that a patient call may take, in all. */
#define USUAL_WAIT DAIS_SECOND
#define LONGEST_WAIT (60 * DAIS_SECOND)
#define MOST_WAITS 10
#define MOST_IDLE 4 /* Fetchers kept. */

bool dais_i3x_fetch(const DaisI3xLink *link, DaisFetcher *fetcher, const char *path,
                    const json_t *body, DaisFetch fetch, DaisAnswer *answer, GError **error)
{
    g_autofree char *url = g_strconcat(link->url, path, NULL),
                    *text = body ? dais_document_text(body) : NULL;
    fetch.url = url;
    fetch.body = text;
    fetch.length = text ? strlen(text) : 0;
    fetch.type = "application/json";
    fetch.accept = fetch.accept ? fetch.accept : fetch.type;
    fetch.most = fetch.most ? fetch.most : USUAL_ANSWER;
    fetch.token = link->token;
    fetch.user = link->base.mirror->config.user;
    fetch.password = link->password;
    return dais_fetch(fetcher, &fetch, answer, error);
}

json_t *dais_i3x_subscription_body(const DaisI3xLink *link)
{
    return json_pack("{ssss}", "clientId", link->client, "subscriptionId", link->subscription);
}

bool dais_i3x_check_answer(const DaisAnswer *answer, GError **error)
{
    if (answer->status / 100 == 2)
        return true;
    g_autoptr(json_t) envelope =
        dais_envelope_read(answer->body->str, answer->body->len, NULL, NULL, NULL);
    const char *detail = NULL;
    dais_envelope_failure(envelope, &detail);
    if (answer->status / 100 == 3)
        detail = "it redirects, and that is not followed; give the final URL";
    return dais_refuse(error, (int)answer->status, "HTTP %ld: %.500s", answer->status, detail);
}

static DaisFetcher *borrow(DaisI3xLink *link)
{
    DAIS_LOCK(&link->mutex);
    return link->fetchers->len > 0
               ? g_ptr_array_steal_index(link->fetchers, link->fetchers->len - 1)
               : dais_fetcher_new(link->base.mirror->config.ca_file, &link->base.closed);
}

static void give_back(DaisI3xLink *link, DaisFetcher *fetcher)
{
    dais_fetcher_forget(fetcher);
    DAIS_LOCK(&link->mutex);
    if (link->fetchers->len < MOST_IDLE)
        g_ptr_array_add(link->fetchers, fetcher);
    else
        dais_fetcher_free(fetcher);
}

static bool exchange(DaisI3xLink *link, DaisFetcher *fetcher, const DaisCall *call,
                     DaisAnswer *answer, GError **error)
{
    const DaisTicks timeout = link->base.mirror->config.timeout;
    const bool patient = call->kind == DAIS_CALL_PATIENT;
    const DaisFetch fetch = {call->method, .patience = patient ? PATIENCE * timeout : timeout,
                             .silence = timeout, .most = call->most,
                             .once = call->kind == DAIS_CALL_ONCE};
    for (unsigned waits = 0;
         dais_i3x_fetch(link, fetcher, call->path, call->body, fetch, answer, error); waits++) {
        if (answer->status != 429 || !patient || waits == MOST_WAITS)
            return dais_i3x_check_answer(answer, error);
        const DaisTicks wait =
            answer->retry_after ? MIN(answer->retry_after, LONGEST_WAIT) : USUAL_WAIT;
        if (!dais_link_await(&link->base, NULL, dais_ticks() + wait, error))
            break;
    }
    return false;
}

json_t *dais_i3x_ask(DaisI3xLink *link, DaisCall *call, GError **error)
{
    DaisFetcher *fetcher = borrow(link);
    DaisAnswer answer = {0};
    g_autoptr(json_t) envelope = NULL;
    if (exchange(link, fetcher, call, &answer, error)) {
        call->partial = answer.status == 206;
        envelope =
            dais_envelope_read(answer.body->str, answer.body->len, call->visit, call->data, error);
    }
    give_back(link, fetcher);
    if (envelope && (!call->visit || json_is_array(json_object_get(envelope, "result")) ||
                     json_is_array(json_object_get(envelope, "results"))))
        return g_steal_pointer(&envelope);
    if (envelope)
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID, "the answer has no list of results");
    g_prefix_error(error, "%.*s: ", (int)MIN(strcspn(call->path, "?"), 80), call->path);
    return NULL;
}

bool dais_i3x_call(DaisI3xLink *link, DaisCall *call, GError **error)
{
    g_autoptr(json_t) envelope = dais_i3x_ask(link, call, error);
    return envelope != NULL;
}

typedef struct {
    const DaisBulkCall *bulk;
    GHashTable *waiting; /* The ids of this batch that have had no answer. */
} Batch;

/* An item of 413 is one that the answer had no room for. */
static bool take_item(json_t *item, void *data, GError **error)
{
    const Batch *batch = data;
    const char *id = dais_member_text(item, "elementId"), *detail = NULL;
    const bool failed = json_is_false(json_object_get(item, "success"));
    const long status = failed ? dais_envelope_failure(item, &detail) : 0;
    if (!id || status == 413 || !g_hash_table_remove(batch->waiting, id) || !batch->bulk->visit)
        return true;
    return batch->bulk->visit(id, failed ? NULL : json_object_get(item, "result"),
                              failed && !status ? 500 : status, detail, batch->bulk->data, error);
}

/* Asks for the last `size` of `left`, and takes out those that are answered. */
static bool ask_batch(DaisI3xLink *link, const DaisBulkCall *bulk, GPtrArray *left, guint size,
                      GError **error)
{
    g_autoptr(GHashTable) waiting = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(json_t) body = bulk->body ? json_copy(bulk->body) : json_object();
    json_t *ids = json_array();
    json_object_set_new(body, "elementIds", ids);
    const guint first = left->len - size;
    for (guint i = left->len; i-- > first;) {
        json_array_append_new(ids, json_string(left->pdata[i]));
        g_hash_table_add(waiting, left->pdata[i]);
    }
    if (!dais_i3x_call(
            link,
            &(DaisCall){"POST", bulk->path, body, bulk->kind, take_item, &(Batch){bulk, waiting}},
            error))
        return false;
    if (g_hash_table_size(waiting) == size && size > 1)
        return dais_refuse(error, 413, "%s: the answer has none of the objects asked for",
                           bulk->path);
    guint kept = first;
    for (guint i = first; i < left->len; i++) {
        if (!g_hash_table_contains(waiting, left->pdata[i]))
            continue;
        if (size > 1)
            left->pdata[kept++] = left->pdata[i];
        else if (bulk->visit && !bulk->visit(left->pdata[i], NULL, 413,
                                             "the answer had no room for it", bulk->data, error))
            return false;
    }
    g_ptr_array_set_size(left, (gint)kept);
    return true;
}

bool dais_i3x_bulk(DaisI3xLink *link, const DaisBulkCall *bulk, const GPtrArray *ids,
                   GError **error)
{
    g_autoptr(GPtrArray) left = g_ptr_array_sized_new(ids->len);
    for (guint i = ids->len; i-- > 0;)
        g_ptr_array_add(left, ids->pdata[i]);
    while (left->len > 0) {
        GError *failure = NULL;
        const guint size = MIN(left->len, link->batch);
        if (ask_batch(link, bulk, left, size, &failure))
            continue;
        /* i3X has no way to say how many ids are too many. */
        if (size == 1 || !(g_error_matches(failure, DAIS_HTTP_ERROR, 400) ||
                           g_error_matches(failure, DAIS_HTTP_ERROR, 413)))
            return dais_passed(failure, error);
        g_clear_error(&failure);
        link->batch = size / 2;
    }
    return true;
}
