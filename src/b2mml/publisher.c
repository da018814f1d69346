#include "b2mml/publisher.h"

#include "b2mml/post.h"
#include "base/text.h"
#include "isa95/outbox.h"
#include "model/commit.h"

#include <string.h>

#define FIRST_PAUSE (250 * DAIS_MILLISECOND)
#define LONGEST_PAUSE (30 * DAIS_SECOND)
#define MOST_QUOTED 500 /* Bytes of a refusal that go into the log. */

typedef struct {
    DaisModel *model;
    DaisSubscriber *subscriber;
    char *shown; /* Its URL, without a password. */
    DaisFetcher *fetcher;
    DaisWorker *worker;
    DaisListener listener;
    DaisTicks pause, not_before;
    atomic_bool stop;
} Courier;

struct DaisPublisher {
    GPtrArray *couriers;
};

static char *oldest(const Courier *courier, DaisId *id)
{
    DAIS_WALK(courier->model);
    const DaisNodes waiting = dais_shelf_records(courier->model, courier->subscriber->shelf);
    if (waiting.count == 0)
        return NULL;
    *id = dais_node_id(courier->model, waiting.at[0]);
    return dais_xml_of_document(dais_node_document(courier->model, waiting.at[0]));
}

/* The token is read each time, so that it can be replaced without a restart. */
static bool deliver(Courier *courier, const char *xml, GError **error)
{
    const char *file = courier->subscriber->token_file;
    g_autofree char *token = NULL;
    DaisAnswer answer;
    if ((file && !g_file_get_contents(file, &token, NULL, error)) ||
        !dais_post(courier->fetcher, courier->subscriber->url, token ? g_strstrip(token) : NULL,
                   xml, strlen(xml), &answer, error))
        return false;
    if (answer.status / 100 == 2)
        return true;
    g_autofree char *start = g_strndup(answer.body->str, MOST_QUOTED);
    g_autoptr(GString) reason = g_string_new(NULL);
    dais_text_append_safe(reason, g_strstrip(start));
    if (answer.status != 400 && answer.status != 422)
        return dais_fail(error, DAIS_ERROR_SYSTEM, "HTTP %ld: %s", answer.status, reason->str);
    g_warning("%s refused a message, which is dropped: %s", courier->shown, reason->str);
    return true;
}

static DaisTicks send_oldest(void *data, DaisTicks now)
{
    Courier *courier = data;
    if (now < courier->not_before)
        return courier->not_before;
    DaisId id = DAIS_NULL_ID;
    g_autofree char *xml = oldest(courier, &id);
    if (!xml)
        return DAIS_NEVER;
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisChange) change = dais_change_new();
    dais_change_remove(change, id);
    if (deliver(courier, xml, &error) && dais_model_commit(courier->model, change, &error)) {
        if (courier->pause)
            g_message("%s takes messages again", courier->shown);
        courier->pause = 0;
        return now;
    }
    if (!courier->pause && !courier->stop)
        g_warning("cannot publish to %s, and will keep trying: %s", courier->shown, error->message);
    courier->pause = CLAMP(2 * courier->pause, FIRST_PAUSE, LONGEST_PAUSE);
    courier->not_before = dais_ticks() + courier->pause;
    return courier->not_before;
}

static void wake(void *data, const DaisPlan *plan)
{
    dais_worker_wake(((Courier *)data)->worker);
}

static void free_courier(gpointer data)
{
    Courier *courier = data;
    dais_model_unlisten(courier->model, &courier->listener);
    dais_worker_free(courier->worker);
    dais_fetcher_free(courier->fetcher);
    dais_subscriber_free(courier->subscriber);
    g_free(courier->shown);
    g_free(courier);
}

static bool start_courier(DaisPublisher *publisher, DaisModel *model, const char *text,
                          GError **error)
{
    DaisSubscriber *subscriber = dais_subscriber_parse(text, error);
    if (!subscriber)
        return false;
    g_autoptr(GUri) uri = g_uri_parse(subscriber->url, G_URI_FLAGS_NONE, NULL);
    Courier *courier = g_new0(Courier, 1);
    courier->model = model;
    courier->subscriber = subscriber;
    courier->shown = g_uri_to_string_partial(uri, G_URI_HIDE_USERINFO | G_URI_HIDE_QUERY);
    courier->fetcher = dais_fetcher_new(NULL, &courier->stop);
    courier->listener = (DaisListener){.changed = wake, .data = courier};
    g_ptr_array_add(publisher->couriers, courier);

    DAIS_EDIT(model); /* So that no change falls between the first look and the listening. */
    courier->worker = dais_worker_new("publisher", send_oldest, courier);
    if (!courier->worker)
        return dais_fail(error, DAIS_ERROR_SYSTEM, "cannot start a thread for a subscriber");
    dais_model_listen(model, &courier->listener);
    return true;
}

DaisPublisher *dais_publisher_new(DaisModel *model, char **subscribers, GError **error)
{
    g_autoptr(DaisPublisher) publisher = g_new(DaisPublisher, 1);
    publisher->couriers = g_ptr_array_new_with_free_func(free_courier);
    for (char **text = subscribers; text && *text; text++)
        if (!start_courier(publisher, model, *text, error))
            return NULL;
    return g_steal_pointer(&publisher);
}

void dais_publisher_free(DaisPublisher *publisher)
{
    for (guint i = 0; i < publisher->couriers->len; i++)
        ((Courier *)publisher->couriers->pdata[i])->stop = true;
    g_ptr_array_unref(publisher->couriers);
    g_free(publisher);
}

unsigned dais_publisher_backlog(const DaisPublisher *publisher)
{
    unsigned count = 0;
    for (guint i = 0; i < publisher->couriers->len; i++) {
        const Courier *courier = publisher->couriers->pdata[i];
        DAIS_READ(courier->model);
        count += dais_shelf_records(courier->model, courier->subscriber->shelf).count;
    }
    return count;
}
