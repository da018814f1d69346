/* `daisd serve`: starts the parts in order, waits for a signal, and stops them. */
#include "base/program.h"
#include "daemon/core.h"
#include "daemon/notify.h"
#include "daemon/web.h"
#include "dais/endpoint.h"
#include "dais/server.h"
#include "import/replay.h"
#include "isa95/outbox.h"
#include "wire/client.h"

#include <malloc.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#define NOTICE_PATIENCE (2 * DAIS_SECOND) /* For clients to take the shutdown notice. */
#define EXIT_PATIENCE (5 * DAIS_SECOND)   /* For the whole shutdown. */
#define TRIM_INTERVAL (10 * DAIS_SECOND)
#define NAMING_TIMEOUT_MS 5000
#define START_SEVERITY 200
#define MOST_DAYS 100000.0 /* Any more would reach back past the start of the calendar. */

typedef struct {
    const DaisSettings *settings;
    DaisCore core;
    DaisHub *hub;
    DaisAlarms *alarms;
    DaisEndpoint endpoint;
    DaisServer *server;
    DaisWeb web;
    DaisMirrors *mirrors;
    GPtrArray *replays;
} Daemon;

static bool publish(Daemon *daemon, GError **error)
{
    const DaisSettings *settings = daemon->settings;
    CORBA_Object server = dais_server_reference(daemon->server);
    g_auto(CORBA_Environment) ev = {0};
    if (settings->ior_file) {
        DAIS_OWNED CORBA_char *ior = CORBA_ORB_object_to_string(daemon->endpoint.orb, server, &ev);
        g_autofree char *line = g_strconcat(ior, "\n", NULL);
        if (!g_file_set_contents(settings->ior_file, line, -1, error)) {
            g_prefix_error(error, "--ior-file: ");
            return false;
        }
    }
    if (settings->naming)
        dais_orb_bind_name(daemon->endpoint.orb, settings->naming, server, NAMING_TIMEOUT_MS, &ev);
    if (dais_wire_ok(&ev, error))
        return true;
    g_prefix_error(error, "--naming: cannot bind %s: ", settings->naming);
    return false;
}

static bool start_dais(Daemon *daemon, GError **error)
{
    const DaisSettings *settings = daemon->settings;
    const DaisServerConfig config = {
        .model = daemon->core.model,
        .hub = daemon->hub,
        .registry = daemon->core.registry,
        .peers = settings->peers,
        .alarms = daemon->alarms,
        .event_queue = settings->event_queue,
        .durability = settings->relaxed ? DAIS_RELAXED : DAIS_DURABLE,
        .max_sessions = settings->max_sessions,
        .session_idle = settings->session_idle,
        .iterator_idle = settings->iterator_idle,
        .callback_timeout = settings->callback_timeout,
    };
    daemon->server = dais_server_new(daemon->endpoint.poa, &config, error);
    return daemon->server && dais_endpoint_activate(&daemon->endpoint, error) &&
           publish(daemon, error);
}

static DaisTime span_of(double days)
{
    return (DaisTime)(MIN(days, MOST_DAYS) * 86400 * DAIS_TIME_SECOND);
}

static bool limit_history(Daemon *daemon, GError **error)
{
    const DaisSettings *settings = daemon->settings;
    const DaisHistoryLimits limits = {span_of(settings->history_days),
                                      (uint64_t)(settings->history_megabytes * 1e6)};
    return dais_store_limit_history(daemon->core.store, limits, error);
}

static bool make_mirrors(Daemon *daemon, GError **error)
{
    for (char **name = daemon->settings->dropped_mirrors; name && *name; name++)
        if (!dais_mirror_drop(daemon->core.model, *name, error))
            return false;
    daemon->mirrors = dais_mirrors_new(daemon->core.model, daemon->settings->mirrors, error);
    return daemon->mirrors != NULL;
}

static bool start_alarms(Daemon *daemon, GError **error)
{
    const DaisSettings *settings = daemon->settings;
    const DaisRetention retention = {span_of(settings->event_days), settings->max_events};
    daemon->alarms = dais_alarms_new(daemon->core.model, daemon->core.store, retention, error);
    if (!daemon->alarms)
        return false;
    dais_alarms_report(daemon->alarms, DAIS_NULL_ID, START_SEVERITY,
                       "daisd " PACKAGE_VERSION " has started");
    return dais_log_sync(dais_alarms_log(daemon->alarms), error);
}

static bool start(Daemon *daemon, GError **error)
{
    const DaisSettings *settings = daemon->settings;
    g_autoptr(GPtrArray) series = g_ptr_array_new_with_free_func((GDestroyNotify)dais_series_free);
    const DaisEndpointConfig endpoint = {settings->iiop, settings->advertise, settings->iiop_tls,
                                         settings->iiop_pem, settings->iiop_ca};
    /* Ports are bound first, so that one in use is not found out after a long import. */
    if (!dais_core_open(&daemon->core, settings, error) ||
        !dais_endpoint_open(&daemon->endpoint, &endpoint, error) ||
        !dais_web_open(&daemon->web, settings, error) ||
        !dais_outbox_configure(daemon->core.model, settings->logical_id, settings->subscribers,
                               error) ||
        !dais_core_import(&daemon->core, settings, series, error) ||
        !limit_history(daemon, error) || !make_mirrors(daemon, error) ||
        !start_alarms(daemon, error))
        return false;
    daemon->hub = dais_hub_new(daemon->core.model);
    for (guint i = 0; i < series->len; i++) {
        DaisReplay *replay =
            dais_replay_start(daemon->core.model, series->pdata[i], settings->replay_speed, error);
        if (!replay)
            return false;
        g_ptr_array_add(daemon->replays, replay);
    }
    return start_dais(daemon, error) &&
           dais_mirrors_start(daemon->mirrors, daemon->alarms, daemon->endpoint.orb,
                              daemon->endpoint.poa, error) &&
           dais_web_start(&daemon->web, settings, &daemon->core, daemon->hub, daemon->alarms,
                          daemon->server, error);
}

static void announce(const Daemon *daemon)
{
    const DaisSettings *settings = daemon->settings;
    const DaisAddress *shown = *settings->advertise.host ? &settings->advertise : &settings->iiop;
    g_autofree char *iiop =
        dais_address_format(shown, dais_orb_port(dais_server_reference(daemon->server)));
    g_autofree char *url = dais_http_url(daemon->web.http);
    g_autofree char *secure = dais_address_format(
        *settings->advertise.host ? shown : &settings->iiop_tls, daemon->endpoint.secure_port);
    printf("ready corbaloc::%s/DAIS %s", iiop, url);
    if (daemon->endpoint.secure_port)
        printf(" corbaloc:ssliop:%s/DAIS", secure);
    putchar('\n');
    fflush(stdout);
}

/* A frozen client can hold a call open for long. By now the store is sealed, so
 * there is nothing to lose by leaving without it. */
static DaisTicks watch_exit(void *deadline, DaisTicks now)
{
    if (now >= *(const DaisTicks *)deadline) {
        g_message("leaving without waiting any longer for calls under way");
        _exit(DAIS_EXIT_DONE);
    }
    return *(const DaisTicks *)deadline;
}

static bool stop(Daemon *daemon, GError **error)
{
    g_ptr_array_unref(daemon->replays);
    dais_mirrors_halt(daemon->mirrors);
    if (daemon->alarms)
        dais_log_sync(dais_alarms_log(daemon->alarms), NULL); /* The seal fails too if this does. */
    const bool sealed = !daemon->core.store || dais_store_seal(daemon->core.store, error);
    DaisTicks deadline = dais_ticks() + EXIT_PATIENCE;
    DaisWorker *watchdog =
        sealed && daemon->server ? dais_worker_new("exit", watch_exit, &deadline) : NULL;
    dais_web_close(&daemon->web);
    if (daemon->server)
        dais_server_stop(daemon->server, "daisd is shutting down", NOTICE_PATIENCE);
    dais_mirrors_wait(daemon->mirrors);
    dais_endpoint_stop(&daemon->endpoint);
    g_clear_pointer(&daemon->server, dais_server_free);
    dais_endpoint_close(&daemon->endpoint);
    dais_worker_free(watchdog);
    g_clear_pointer(&daemon->alarms, dais_alarms_free);
    dais_mirrors_free(daemon->mirrors);
    g_clear_pointer(&daemon->hub, dais_hub_free);
    dais_core_close(&daemon->core);
    return sealed;
}

/* Each client takes a descriptor or two, and the usual soft limit is 1024. */
static void allow_descriptors(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* Calls allocate and free megabytes each. By default glibc hands that back to the
 * kernel at once, and the page faults then cost more than the call's own work. */
static void keep_freed_memory(void)
{
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
}

/* Gives it back after all, now and then, until it is time to stop. */
static void await_stop(void)
{
    while (!dais_await_stop(dais_ticks() + TRIM_INTERVAL))
        malloc_trim(0);
}

int dais_serve(const DaisSettings *settings)
{
    Daemon daemon = {settings,
                     .replays = g_ptr_array_new_with_free_func((GDestroyNotify)dais_replay_stop)};
    g_autoptr(GError) error = NULL;
    allow_descriptors();
    if (start(&daemon, &error)) {
        dais_catch_stop();
        announce(&daemon);
        dais_notify_ready();
        keep_freed_memory();
        await_stop();
    }
    stop(&daemon, error ? NULL : &error);
    return error ? dais_complain(DAIS_EXIT_FAILED, "%s", error->message) : DAIS_EXIT_DONE;
}
