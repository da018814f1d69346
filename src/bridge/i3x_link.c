/* Keeping a subscription to an i3X server, and catching up with what it misses. */
#include "bridge/i3x.h"
#include "http/request.h"

#include <string.h>

#define FIRST_BATCH 5000
#define FAREWELL (500 * DAIS_MILLISECOND)

/* They are read at each connection, so that they can be changed while we run. */
static bool read_secret(const char *path, char **secret, GError **error)
{
    if (!path || !g_file_get_contents(path, secret, NULL, error))
        return !path;
    if (g_str_has_prefix(*secret, "\xEF\xBB\xBF"))
        memmove(*secret, *secret + 3, strlen(*secret) - 2);
    (*secret)[strcspn(*secret, "\r\n")] = '\0';
    return true;
}

static char *base_url(const char *given)
{
    GString *url = g_string_new(given);
    while (g_str_has_suffix(url->str, "/"))
        g_string_truncate(url, url->len - 1);
    return g_string_free(g_string_append(url, g_str_has_suffix(url->str, "/v1") ? "" : "/v1"),
                         false);
}

/* The draft's is bare, and that of 1.0 may be. */
static bool read_info(DaisI3xLink *link, GError **error)
{
    g_autoptr(json_t) answer = dais_i3x_ask(link, &(DaisCall){"GET", "/info"}, error);
    if (!answer)
        return false;
    const json_t *info =
        json_object_get(answer, "capabilities") ? answer : json_object_get(answer, "result");
    const json_t *all = json_object_get(info, "capabilities");
    link->has_history = json_is_true(json_object_get(json_object_get(all, "query"), "history"));
    link->has_writes = !json_is_false(json_object_get(json_object_get(all, "update"), "current"));
    link->has_stream = link->base.mirror->config.stream &&
                       json_is_true(json_object_get(json_object_get(all, "subscribe"), "stream"));
    return all ||
           dais_fail(error, DAIS_ERROR_INVALID, "/info: the answer is not that of an i3X server");
}

static bool open_link(DaisLink *base, GError **error)
{
    DaisI3xLink *link = (DaisI3xLink *)base;
    const DaisMirrorConfig *config = &base->mirror->config;
    link->url = base_url(config->url);
    link->gone = dais_ids_new();
    link->fetchers = g_ptr_array_new_with_free_func((GDestroyNotify)dais_fetcher_free);
    link->batch = FIRST_BATCH;
    link->sequence = -1;
    pthread_mutex_init(&link->mutex, NULL);
    dais_id_format(dais_id_random(), link->client);
    if (!read_secret(config->token_file, &link->token, error) ||
        !read_secret(config->password_file, &link->password, error))
        return false;
    if (link->token)
        g_strstrip(link->token);
    return read_info(link, error);
}

static const DaisShape *shape_of(GHashTable *shapes, const DaisModel *model, DaisNode object)
{
    const DaisNodeSpec type = dais_node_spec(model, dais_node_type(model, object));
    DaisShape *shape = g_hash_table_lookup(shapes, &type.id);
    if (!shape)
        g_hash_table_insert(shapes, g_memdup2(&type.id, sizeof type.id),
                            shape = dais_shape_of_type(&type));
    return shape;
}

static void add_gone(gpointer id, gpointer binding, gpointer gone)
{
    if (((const DaisBinding *)binding)->registered)
        g_ptr_array_add(gone, g_strdup(id));
}

/* Every object but a folder may have a value, if only of undeclared members. */
static void bind_objects(DaisLink *base, DaisOutline *outline)
{
    DaisI3xLink *link = (DaisI3xLink *)base;
    const DaisMirror *mirror = base->mirror;
    g_autoptr(GHashTable) old = link->bindings;
    g_clear_pointer(&link->shapes, g_hash_table_unref);
    link->bindings = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    link->shapes = g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, g_free,
                                         (GDestroyNotify)dais_shape_free);
    for (guint i = 0; i < mirror->held->len; i++) {
        const DaisNode node = g_array_index(mirror->held, DaisNode, i);
        if (dais_id_equal(dais_node_id(mirror->model, dais_node_type(mirror->model, node)),
                          dais_builtin_id(DAIS_BUILTIN_FOLDER)))
            continue;
        const char *id = dais_mirror_upstream_id(mirror, node);
        DaisBinding *binding = g_malloc(sizeof *binding + strlen(id) + 1),
                    *before = old ? g_hash_table_lookup(old, id) : NULL;
        binding->node = node;
        binding->shape = shape_of(link->shapes, mirror->model, node);
        binding->registered = before && before->registered;
        g_hash_table_insert(link->bindings, memcpy(binding->id, id, strlen(id) + 1), binding);
        if (before)
            before->registered = false;
    }
    if (old)
        g_hash_table_foreach(old, add_gone, link->gone);
    DAIS_LOCK(&link->mutex);
    if (link->beat && !g_hash_table_contains(link->bindings, link->beat))
        g_clear_pointer(&link->beat, g_free);
}

/* In the order of the model, which is likely that of the upstream's memory too. */
static GPtrArray *ids_that_are(DaisI3xLink *link, bool registered)
{
    const DaisMirror *mirror = link->base.mirror;
    GPtrArray *ids = g_ptr_array_new(); /* They last until this thread next binds. */
    DAIS_WALK(mirror->model);
    for (guint i = 0; i < mirror->held->len; i++) {
        DaisBinding *binding = g_hash_table_lookup(
            link->bindings,
            dais_mirror_upstream_id(mirror, g_array_index(mirror->held, DaisNode, i)));
        if (binding && binding->registered == registered)
            g_ptr_array_add(ids, binding->id);
    }
    return ids;
}

static bool subscribe(DaisI3xLink *link, GError **error)
{
    g_autofree char *name = g_strconcat("daisd mirror ", link->base.mirror->config.name, NULL);
    g_autoptr(json_t) body = json_pack("{ssss}", "clientId", link->client, "displayName", name),
                      answer =
                          dais_i3x_ask(link, &(DaisCall){"POST", "/subscriptions", body}, error);
    link->subscription =
        g_strdup(dais_member_text(json_object_get(answer, "result"), "subscriptionId"));
    if (!link->subscription)
        return answer && dais_fail(error, DAIS_ERROR_INVALID,
                                   "/subscriptions: the answer has no subscriptionId");
    link->feeder = dais_worker_new("feed", dais_i3x_feed, link);
    return link->feeder || dais_fail(error, DAIS_ERROR_SYSTEM, "cannot start a thread");
}

/* An object that will not be heard from must not look live. It is tried again at the next survey.
 */
static bool take_registration(const char *id, json_t *result, long status, const char *detail,
                              void *data, GError **error)
{
    DaisI3xLink *link = data;
    DAIS_EDIT(link->base.mirror->model);
    DaisBinding *binding = g_hash_table_lookup(link->bindings, id);
    binding->registered = status == 0;
    if (status && binding->shape->items->len > 0) {
        g_autoptr(json_t) updates = json_pack("[{ss}]", "elementId", id);
        dais_i3x_take(link, updates, dais_link_round(&link->base), false);
        dais_mirror_note(link->base.mirror, "not all of its objects can be subscribed to: %.300s",
                         detail);
    }
    return true;
}

/* Reads all, for a stream need not say when it sheds updates. History is only a help, so its
 * failure ends nothing. */
static bool catch_up(DaisI3xLink *link, GError **error)
{
    DaisMirror *mirror = link->base.mirror;
    DaisTime gap = 0;
    {
        DAIS_EDIT(mirror->model);
        link->missed = false;
        gap = mirror->gap;
    }
    g_autoptr(GPtrArray) ids = ids_that_are(link, true), changed = dais_ids_new();
    if (ids->len > 0) {
        DAIS_LOCK(&link->mutex);
        link->beat = link->beat ? link->beat : g_strdup(ids->pdata[0]);
    }
    if (!dais_i3x_read(link, ids, DAIS_CALL_PATIENT, gap, gap && link->has_history ? changed : NULL,
                       error))
        return false;
    g_autoptr(GError) failure = NULL;
    if (!dais_i3x_fill_gap(link, changed, gap, &failure) && !link->base.closed)
        dais_mirror_note(mirror, "a gap in history could not be filled: %s", failure->message);
    DAIS_EDIT(mirror->model);
    if (!link->missed && !link->base.closed)
        mirror->gap = 0;
    return true;
}

static bool follow(DaisLink *base, GError **error)
{
    DaisI3xLink *link = (DaisI3xLink *)base;
    if (!link->subscription && !subscribe(link, error))
        return false;
    g_autoptr(json_t) names = dais_i3x_subscription_body(link);
    g_autoptr(GPtrArray) fresh = ids_that_are(link, false);
    const bool ok = dais_i3x_bulk(link, &(DaisBulkCall){"/subscriptions/unregister", names},
                                  link->gone, error) &&
                    dais_i3x_bulk(link,
                                  &(DaisBulkCall){"/subscriptions/register", names,
                                                  DAIS_CALL_PATIENT, take_registration, link},
                                  fresh, error);
    g_ptr_array_set_size(link->gone, 0);
    return ok && catch_up(link, error);
}

static json_t *listing_body(const DaisI3xLink *link)
{
    return json_pack("{sss[s]}", "clientId", link->client, "subscriptionIds", link->subscription);
}

/* Registering again changes nothing, and unlike listing it costs the same at any size. */
bool dais_i3x_probe(DaisI3xLink *link, GError **error)
{
    pthread_mutex_lock(&link->mutex);
    json_t *beat = link->beat ? json_pack("[s]", link->beat) : NULL;
    pthread_mutex_unlock(&link->mutex);
    g_autoptr(json_t) body = beat ? dais_i3x_subscription_body(link) : listing_body(link);
    if (beat)
        json_object_set_new(body, "elementIds", beat);
    GError *failure = NULL;
    dais_i3x_call(link,
                  &(DaisCall){"POST", beat ? "/subscriptions/register" : "/subscriptions/list",
                              body, DAIS_CALL_BRIEF},
                  &failure);
    if (g_error_matches(failure, DAIS_HTTP_ERROR, 429))
        g_clear_error(&failure); /* It is there, if busy. */
    return dais_passed(failure, error);
}

void dais_i3x_judge(DaisI3xLink *link, const GError *error)
{
    if (error && (error->domain != DAIS_HTTP_ERROR || error->code >= 500))
        dais_link_fail(&link->base, error);
}

static bool tend(DaisLink *base, GError **error)
{
    DaisI3xLink *link = (DaisI3xLink *)base;
    return dais_i3x_probe(link, error) && (!link->missed || catch_up(link, error));
}

static void read_items(DaisLink *base, const DaisItem *items, size_t count)
{
    DaisI3xLink *link = (DaisI3xLink *)base;
    g_autoptr(GPtrArray) ids = dais_i3x_ids_of(link, items, sizeof *items, count);
    g_autoptr(GError) error = NULL;
    dais_i3x_read(link, ids, DAIS_CALL_BRIEF, 0, NULL, &error);
    dais_i3x_judge(link, error);
}

static void unsubscribe(const DaisI3xLink *link)
{
    g_autoptr(DaisFetcher) fetcher = dais_fetcher_new(link->base.mirror->config.ca_file, NULL);
    g_autoptr(json_t) names = listing_body(link);
    dais_i3x_fetch(link, fetcher, "/subscriptions/delete", names,
                   (DaisFetch){"POST", .patience = FAREWELL}, &(DaisAnswer){0}, NULL);
}

static void close_link(DaisLink *base)
{
    DaisI3xLink *link = (DaisI3xLink *)base;
    dais_worker_free(link->feeder);
    if (link->subscription)
        unsubscribe(link);
    g_clear_pointer(&link->bindings, g_hash_table_unref);
    g_clear_pointer(&link->shapes, g_hash_table_unref);
    g_ptr_array_unref(link->gone);
    g_ptr_array_unref(link->fetchers);
    char *const texts[] = {link->url, link->token, link->password, link->subscription, link->beat};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    pthread_mutex_destroy(&link->mutex);
}

const DaisProtocol dais_over_i3x = {
    .size = sizeof(DaisI3xLink),
    .open = open_link,
    .survey = dais_i3x_survey,
    .bind = bind_objects,
    .follow = follow,
    .tend = tend,
    .close = close_link,
    .write = dais_i3x_write,
    .read = read_items,
};
