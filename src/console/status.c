/* The state of the server itself, and of those who are connected to it. */
#include "console/internal.h"
#include "model/upstream.h"

bool dais_console_pulse(DaisRequest *request, GError **error)
{
    const DaisConsole *console = request->data;
    GString *out = request->out;
    g_autoptr(GArray) links = dais_model_links(console->config.model);
    unsigned down = 0;
    for (guint i = 0; i < links->len; i++)
        down += g_array_index(links, DaisLinkStatus, i).state != DAIS_LINK_UP;
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "version", PACKAGE_VERSION);
    dais_json_time(out, "started", console->started);
    dais_json_time(out, "now", dais_time_now());
    dais_json_string(out, "caller", console->config.has_tokens ? request->caller.name : NULL);
    dais_json_string(out, "role", dais_role_name(request->caller.role));
    dais_json_integer(out, "maxBody", console->config.max_body);
    dais_json_integer(out, "mirrorsDown", down);
    dais_json_integer(out, "model", (int64_t)console->model_version);
    dais_json_integer(out, "alarms", (int64_t)console->alarms_version);
    dais_json_integer(out, "events", (int64_t)console->events_version);
    dais_json_close(out, '}');
    return true;
}

static void write_seconds(GString *out, const char *key, double seconds)
{
    dais_json_value(out, key, dais_value_double(seconds));
}

static void write_group(const DaisGroupFacts *group, GString *out)
{
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "name", group->name);
    dais_json_boolean(out, "active", group->state.active);
    dais_json_boolean(out, "connected", group->connected);
    dais_json_integer(out, "updateRate", group->state.update_rate);
    dais_json_integer(out, "entries", group->entries);
    dais_json_integer(out, "waiting", group->waiting);
    dais_json_close(out, '}');
}

static void write_session(const DaisSessionFacts *session, GString *out)
{
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "name", session->name);
    dais_json_string(out, "role", session->role);
    dais_json_time(out, "started", session->started);
    dais_write_time_if_any(out, "lastCallback", session->last_callback);
    write_seconds(out, "idle", (double)session->idle / DAIS_SECOND);
    dais_json_integer(out, "subscriptions", session->n_subscriptions);
    dais_json_integer(out, "totalGroups", session->n_groups);
    dais_json_open(out, "groups", '[');
    for (guint i = 0; i < session->groups->len; i++)
        write_group(&g_array_index(session->groups, DaisGroupFacts, i), out);
    g_string_append(out, "]}");
}

static void write_mirror(const DaisLinkStatus *link, GString *out)
{
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "name", link->name);
    dais_json_string(out, "url", link->url);
    dais_json_string(out, "state", dais_link_state_name(link->state));
    dais_write_time_if_any(out, "since", link->since);
    write_seconds(out, "lag", link->lag);
    dais_json_integer(out, "objects", link->objects);
    dais_json_integer(out, "changes", (int64_t)link->changes);
    dais_json_integer(out, "outages", (int64_t)link->outages);
    dais_json_string(out, "error", link->error);
    dais_json_close(out, '}');
}

bool dais_console_status(DaisRequest *request, GError **error)
{
    const DaisConsoleConfig *config = dais_console_config(request);
    GString *out = request->out;
    g_autoptr(GArray) sessions = config->census(config->data, MOST_ROWS);
    g_autoptr(GArray) links = dais_model_links(config->model);
    g_string_append(out, "{\"sessions\":[");
    for (guint i = 0; i < sessions->len; i++)
        write_session(&g_array_index(sessions, DaisSessionFacts, i), out);
    g_string_append(out, "],\"mirrors\":[");
    for (guint i = 0; i < links->len; i++)
        write_mirror(&g_array_index(links, DaisLinkStatus, i), out);
    g_string_append(out, "]}");
    return true;
}
