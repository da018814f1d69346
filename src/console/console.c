/* The routes, and the versions that tell a page what has changed. */
#include "console/internal.h"

#define READ DAIS_ROLE_READ

/* What a page asks for every second does not wait, so a slow disk cannot stop live values. */
static const DaisRoute ROUTES[] = {
    {"GET", "/pulse", READ, false, dais_console_pulse},
    {"GET", "/status", READ, true, dais_console_status},
    {"GET", "/views", READ, false, dais_console_views},
    {"POST", "/children", READ, false, dais_console_children},
    {"POST", "/search", READ, true, dais_console_search},
    {"POST", "/node", READ, true, dais_console_node},
    {"POST", "/items", READ, false, dais_console_items},
    {"POST", "/values", READ, false, dais_console_values},
    {"POST", "/trend", READ, true, dais_console_trend},
    {"POST", "/alarms", READ, true, dais_console_alarms},
    {"POST", "/alarms/marks", READ, true, dais_console_marks},
    {"POST", "/alarms/acknowledge", DAIS_ROLE_WRITE, true, dais_console_acknowledge},
    {"POST", "/events", READ, true, dais_console_events},
    {0},
};

/* An alarm goes, with no event, when its source or its space does. */
static void on_changed(void *data, const DaisPlan *plan)
{
    DaisConsole *console = data;
    console->model_version += dais_catalog_is_outdated_by(plan);
    console->alarms_version++;
}

static void on_events(void *data, DaisEvent *const *events, size_t count)
{
    DaisConsole *console = data;
    for (size_t i = 0; i < count; i++)
        console->alarms_version += events[i]->format == DAIS_EVENT_CONDITION;
    console->events_version += count;
}

DaisConsole *dais_console_new(DaisHttp *http, const DaisConsoleConfig *config)
{
    DaisConsole *console = g_new0(DaisConsole, 1);
    console->config = *config;
    console->started = dais_time_now();
    console->page_routes = dais_console_page_routes();
    console->listener = (DaisListener){.changed = on_changed, .data = console};
    console->log_listener = (DaisLogListener){on_events, console};
    pthread_mutex_init(&console->mutex, NULL);
    dais_model_listen(config->model, &console->listener);
    dais_log_listen(dais_alarms_log(config->alarms), &console->log_listener);
    dais_http_mount(http, "/api", ROUTES, console);
    dais_http_mount(http, "/", console->page_routes, NULL);
    return console;
}

void dais_console_free(DaisConsole *console)
{
    dais_log_unlisten(dais_alarms_log(console->config.alarms), &console->log_listener);
    dais_model_unlisten(console->config.model, &console->listener);
    g_clear_pointer(&console->listed, g_ptr_array_unref);
    pthread_mutex_destroy(&console->mutex);
    g_free(console->page_routes);
    g_free(console);
}
