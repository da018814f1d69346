/* The event log, newest first. */
#include "console/internal.h"

#define USUAL_EVENTS 100
#define MOST_LOOKED_AT 20000 /* For one answer, when few are of the kind that is wanted. */

static const struct {
    uint32_t bit;
    const char *name;
} KINDS[] = {{DAIS_EVENT_CONDITION, "alarm"},
             {DAIS_EVENT_TRACKING, "write"},
             {DAIS_EVENT_SIMPLE, "system"}},
  CHANGES[] = {{DAIS_CHANGED_ACTIVE, "active"},
               {DAIS_CHANGED_CONDITION, "condition"},
               {DAIS_CHANGED_ACK, "acknowledged"},
               {DAIS_CHANGED_ENABLE, "enabled"},
               {DAIS_CHANGED_QUALITY, "quality"}};

void dais_write_event(const DaisEvent *event, GString *out)
{
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        if (KINDS[i].bit == event->format)
            dais_json_string(out, "kind", KINDS[i].name);
    dais_json_time(out, "time", event->time);
    dais_json_id(out, "source", event->source);
    dais_json_string(out, "pathname", event->texts[DAIS_EVENT_PATHNAME]);
    dais_json_integer(out, "severity", event->severity);
    dais_json_string(out, "message", event->texts[DAIS_EVENT_MESSAGE]);
    dais_json_string(out, "actor", event->texts[DAIS_EVENT_ACTOR]);
    if (event->format != DAIS_EVENT_CONDITION)
        return;
    dais_json_string(out, "condition", event->texts[DAIS_EVENT_CONDITION_NAME]);
    dais_json_string(out, "quality", dais_quality_text(event->quality));
    dais_json_boolean(out, "enabled", event->state & DAIS_ALARM_ENABLED);
    dais_json_boolean(out, "active", event->state & DAIS_ALARM_ACTIVE);
    dais_json_boolean(out, "acknowledged", event->state & DAIS_ALARM_ACKED);
}

static void write_logged(const DaisEvent *event, GString *out)
{
    dais_json_open(out, NULL, '{');
    dais_json_integer(out, "serial", (int64_t)event->serial);
    dais_write_event(event, out);
    dais_json_open(out, "changes", '[');
    for (size_t i = 0; i < G_N_ELEMENTS(CHANGES); i++)
        if (event->changes & CHANGES[i].bit)
            dais_json_string(out, NULL, CHANGES[i].name);
    g_string_append(out, "]}");
}

static bool read_kind(const json_t *body, uint32_t *formats, GError **error)
{
    const char *kind = NULL;
    if (!dais_input_text(body, "kind", false, &kind, error))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        *formats |= !kind || strcmp(kind, KINDS[i].name) == 0 ? KINDS[i].bit : 0;
    return *formats || dais_refuse(error, 400, "kind must be alarm, write or system");
}

bool dais_console_events(DaisRequest *request, GError **error)
{
    DaisStore *store = dais_console_config(request)->store;
    DaisCookie cursor = {UINT64_MAX, UINT64_MAX};
    unsigned wanted = USUAL_EVENTS;
    uint32_t formats = 0;
    if (!dais_input_cookie(request->json, "before", false, &cursor, error) ||
        !dais_input_count(request->json, "limit", 1, MOST_ROWS, &wanted, error) ||
        !read_kind(request->json, &formats, error))
        return false;
    g_string_append(request->out, "{\"events\":[");
    bool more = true;
    for (unsigned seen = 0; more && wanted > 0 && seen < MOST_LOOKED_AT;) {
        const unsigned batch = seen ? MOST_ROWS : wanted + 1;
        g_autoptr(GPtrArray) events =
            dais_store_events(store, cursor.time, cursor.serial, true, batch, error);
        if (!events)
            return false;
        guint i = 0;
        for (; i < events->len && wanted > 0; i++, seen++) {
            const DaisEvent *event = events->pdata[i];
            cursor = (DaisCookie){event->time, event->serial};
            if (event->format & formats && dais_answer_has_room(request->out)) {
                write_logged(event, request->out);
                wanted--;
            }
        }
        more = i < events->len || events->len == batch;
    }
    dais_json_close(request->out, ']');
    if (more)
        dais_write_cookie(request->out, "next", cursor);
    dais_json_close(request->out, '}');
    return dais_answer_check(request->out, error);
}
