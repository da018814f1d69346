#include "daemon/web.h"

bool dais_web_open(DaisWeb *web, const DaisSettings *settings, GError **error)
{
    const DaisHttpConfig config = {
        .address = settings->http,
        .certificate = settings->tls_cert,
        .key = settings->tls_key,
        .tokens = settings->tokens,
        .origins = settings->origins,
        .max_body = settings->max_body,
        .max_connections = settings->max_connections,
        .idle = settings->http_idle,
    };
    web->http = dais_http_new(&config, error);
    if (web->http && config.tokens && !config.key && !dais_address_is_loopback(&config.address))
        g_warning("tokens cross the network in the clear; give --tls-cert and --tls-key");
    return web->http != NULL;
}

static void measure(void *data, GString *out)
{
    DaisWeb *web = data;
    const DaisStoreFigures store = dais_store_figures(web->store);
    const DaisHubFigures hub = dais_hub_figures(web->hub);
    const DaisServerFigures dais = dais_server_figures(web->server);
    const DaisHttpFigures http = dais_http_figures(web->http);
    const DaisI3xFigures i3x = dais_i3x_figures(web->i3x);
    const struct {
        const char *name;
        double value;
        const char *help;
    } metrics[] = {
        {"commits_total", store.commits, "Changes handed to the store."},
        {"commit_seconds_total", (double)store.commit_time / DAIS_SECOND, "Time that they took."},
        {"commit_failures_total", store.failures, "Changes that the store could not take."},
        {"sessions", dais.sessions, "DAIS sessions."},
        {"groups", dais.groups, "DAIS groups."},
        {"event_subscriptions", dais.subscriptions, "DAIS subscriptions to events."},
        {"group_watches", hub.watches, "Items that DAIS groups watch."},
        {"group_queued", hub.queued, "Changes that wait for DAIS groups."},
        {"group_merged_total", hub.merged, "Changes merged with one that was waiting."},
        {"http_connections", http.connections, "Open HTTP connections."},
        {"http_requests_total", http.requests, "HTTP requests."},
        {"http_failures_total", http.failures, "HTTP requests answered with 400 or above."},
        {"isa95_outbox", dais_publisher_backlog(web->publisher),
         "SYNC messages that wait for subscribers."},
        {"i3x_subscriptions", i3x.subscriptions, "i3X subscriptions."},
        {"i3x_streams", i3x.streams, "Open i3X event streams."},
        {"i3x_queued", i3x.queued, "Updates that wait in i3X subscriptions."},
        {"i3x_dropped_total", i3x.dropped, "Updates shed by full i3X subscriptions."},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(metrics); i++)
        dais_metric(out, metrics[i].name, metrics[i].value, metrics[i].help);
}

static bool forbids(const DaisSettings *settings, const char *what)
{
    return settings->cir_forbidden && g_strv_contains((const char **)settings->cir_forbidden, what);
}

static const DaisCatalog *lend_catalog(void *web)
{
    return dais_i3x_catalog(((DaisWeb *)web)->i3x);
}

static GArray *take_census(void *web, unsigned most)
{
    return dais_server_census(((DaisWeb *)web)->server, most);
}

static void mount_console(DaisWeb *web, const DaisSettings *settings, const DaisCore *core,
                          DaisAlarms *alarms)
{
    const DaisConsoleConfig config = {
        .model = core->model,
        .store = core->store,
        .alarms = alarms,
        .views = dais_server_views(web->server),
        .max_body = settings->max_body,
        .has_tokens = settings->tokens != NULL,
        .catalog = lend_catalog,
        .census = take_census,
        .data = web,
    };
    web->console = dais_console_new(web->http, &config);
}

bool dais_web_start(DaisWeb *web, const DaisSettings *settings, const DaisCore *core, DaisHub *hub,
                    DaisAlarms *alarms, DaisServer *server, GError **error)
{
    const DaisI3xConfig config = {
        .model = core->model,
        .store = core->store,
        .durability = settings->relaxed ? DAIS_RELAXED : DAIS_DURABLE,
        .max_ids = settings->max_ids,
        .max_points = settings->max_points,
        .max_subscriptions = settings->max_subscriptions,
        .queue = settings->subscription_queue,
        .subscription_idle = settings->subscription_idle,
    };
    web->store = core->store;
    web->hub = hub;
    web->server = server;
    web->cir = (DaisCir){core->registry,
                         {forbids(settings, "registries"), forbids(settings, "categories")}};
    dais_cir_mount(web->http, &web->cir);
    web->admin = (DaisAdmin){core->model, core->registry, measure, web};
    dais_admin_mount(web->http, &web->admin);
    web->b2mml = (DaisB2mml){core->model, settings->logical_id};
    dais_b2mml_mount(web->http, &web->b2mml);
    web->publisher = dais_publisher_new(core->model, settings->subscribers, error);
    if (!web->publisher)
        return false;
    web->i3x = dais_i3x_new(web->http, &config, error);
    if (!web->i3x)
        return false;
    mount_console(web, settings, core, alarms);
    return dais_http_start(web->http, error);
}

void dais_web_close(DaisWeb *web)
{
    if (web->http)
        dais_http_free(web->http); /* Until it returns, /metrics may still read the pointer. */
    web->http = NULL;
    g_clear_pointer(&web->console, dais_console_free);
    g_clear_pointer(&web->publisher, dais_publisher_free);
    g_clear_pointer(&web->i3x, dais_i3x_free);
}
