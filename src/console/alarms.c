/* The list of alarms, and acknowledging them. */
#include "console/internal.h"

#define LONGEST_COMMENT 8192 /* Bytes. */

static bool is_acked(const DaisEvent *alarm)
{
    return alarm->state & DAIS_ALARM_ACKED;
}

/* Those that wait for someone come first; then the more severe, and then the newer. */
static gint compare_urgency(gconstpointer first, gconstpointer second)
{
    const DaisEvent *a = *(const DaisEvent *const *)first, *b = *(const DaisEvent *const *)second;
    if (is_acked(a) != is_acked(b))
        return is_acked(a) - is_acked(b);
    if (a->severity != b->severity)
        return (gint)b->severity - (gint)a->severity;
    return (a->activation < b->activation) - (a->activation > b->activation);
}

/* Making the list holds up writes, so it is made once for all pages, and only after a change. */
static GPtrArray *listed_alarms(DaisConsole *console)
{
    DAIS_LOCK(&console->mutex);
    const uint64_t version = console->alarms_version;
    if (!console->listed || console->listed_version != version) {
        g_clear_pointer(&console->listed, g_ptr_array_unref);
        console->listed = dais_alarms_listed(console->config.alarms);
        console->listed_version = version;
        g_ptr_array_sort(console->listed, compare_urgency);
    }
    return g_ptr_array_ref(console->listed);
}

static void write_alarm(DaisAlarms *alarms, const DaisEvent *alarm, GString *out)
{
    g_auto(DaisAlarmCopy) copy = {0};
    if (*alarm->texts[DAIS_EVENT_ACTOR])
        dais_alarms_find(alarms, alarm->source, alarm->space, &copy);
    dais_json_open(out, NULL, '{');
    dais_write_event(alarm, out);
    dais_json_string(out, "comment", dais_value_text(copy.state.comment));
    dais_json_id(out, "space", alarm->space);
    dais_write_time_if_any(out, "activeTime", alarm->active_time);
    dais_write_cookie(out, "activation", (DaisCookie){alarm->active_time, alarm->activation});
    dais_json_close(out, '}');
}

bool dais_console_alarms(DaisRequest *request, GError **error)
{
    DaisPage page;
    DaisId source = DAIS_NULL_ID;
    if (!dais_input_page(request->json, &page, error) ||
        !dais_input_id(request->json, "source", false, &source, error))
        return false;
    g_autoptr(GPtrArray) listed = listed_alarms(request->data);
    unsigned total = 0, unacknowledged = 0;
    g_string_append(request->out, "{\"alarms\":[");
    for (guint i = 0; i < listed->len; i++) {
        const DaisEvent *alarm = listed->pdata[i];
        if (!dais_id_is_null(source) && !dais_id_equal(alarm->source, source))
            continue;
        if (total >= page.offset && total < dais_page_end(page, listed->len) &&
            dais_answer_has_room(request->out))
            write_alarm(dais_console_config(request)->alarms, alarm, request->out);
        total++;
        unacknowledged += !is_acked(alarm);
    }
    dais_json_close(request->out, ']');
    dais_json_integer(request->out, "total", total);
    dais_json_integer(request->out, "unacknowledged", unacknowledged);
    dais_json_close(request->out, '}');
    return dais_answer_check(request->out, error);
}

typedef struct {
    unsigned count, unacknowledged, severity;
} Mark;

/* Counts each alarm at its source and at all the nodes above that, where they have a mark. */
static void tally(const DaisView *view, const GPtrArray *listed, GHashTable *marks)
{
    for (guint i = 0; i < listed->len; i++) {
        const DaisEvent *alarm = listed->pdata[i];
        for (DaisNode node = dais_view_find(view, alarm->source); node;
             node = node == view->model->root ? 0 : dais_view_parent(view, node)) {
            Mark *mark = g_hash_table_lookup(marks, GUINT_TO_POINTER(node));
            if (mark)
                *mark = (Mark){mark->count + 1, mark->unacknowledged + !is_acked(alarm),
                               MAX(mark->severity, alarm->severity)};
        }
    }
}

bool dais_console_marks(DaisRequest *request, GError **error)
{
    DaisView view;
    GString *out = request->out;
    g_autoptr(GArray) ids = dais_input_ids(request->json, error);
    if (!ids || !dais_input_view(request, &view, error))
        return false;
    g_autoptr(GPtrArray) listed = listed_alarms(request->data);
    g_autoptr(GHashTable) marks = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    DAIS_WALK(view.model);
    for (guint i = 0; i < ids->len; i++)
        g_hash_table_insert(marks,
                            GUINT_TO_POINTER(dais_view_find(&view, g_array_index(ids, DaisId, i))),
                            g_new0(Mark, 1));
    tally(&view, listed, marks);
    g_string_append(out, "{\"marks\":[");
    for (guint i = 0; i < ids->len; i++) {
        const Mark *mark = g_hash_table_lookup(
            marks, GUINT_TO_POINTER(dais_view_find(&view, g_array_index(ids, DaisId, i))));
        dais_json_open(out, NULL, '{');
        dais_json_integer(out, "count", mark->count);
        dais_json_integer(out, "unacknowledged", mark->unacknowledged);
        dais_json_integer(out, "severity", mark->severity);
        dais_json_close(out, '}');
    }
    g_string_append(out, "]}");
    return true;
}

typedef struct {
    DaisId source, space;
    DaisCookie activation;
} Target;

static GArray *read_targets(const json_t *body, GError **error)
{
    const json_t *list = dais_input_list(body, "alarms", error);
    g_autoptr(GArray) targets = g_array_new(false, false, sizeof(Target));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *alarm = json_array_get(list, i);
        Target target;
        if (!dais_input_id(alarm, "source", true, &target.source, error) ||
            !dais_input_id(alarm, "space", true, &target.space, error) ||
            !dais_input_cookie(alarm, "activation", true, &target.activation, error)) {
            g_prefix_error(error, "alarms[%zu].", i);
            return NULL;
        }
        g_array_append_val(targets, target);
    }
    return list ? g_steal_pointer(&targets) : NULL;
}

bool dais_console_acknowledge(DaisRequest *request, GError **error)
{
    DaisAlarms *alarms = dais_console_config(request)->alarms;
    const char *comment = "";
    g_autoptr(GArray) targets = read_targets(request->json, error);
    if (!targets || !dais_input_text(request->json, "comment", false, &comment, error))
        return false;
    if (strlen(comment) > LONGEST_COMMENT)
        return dais_refuse(error, 400, "a comment may have %d bytes", LONGEST_COMMENT);
    g_string_append(request->out, "{\"acknowledged\":[");
    for (guint i = 0; i < targets->len; i++) {
        const Target *target = &g_array_index(targets, Target, i);
        g_auto(DaisAlarmCopy) now = {0};
        dais_alarms_acknowledge(alarms, target->source, target->space, target->activation.time,
                                target->activation.serial, request->caller.name, comment);
        dais_json_boolean(request->out, NULL,
                          dais_alarms_find(alarms, target->source, target->space, &now) &&
                              is_acked(now.event));
    }
    g_string_append(request->out, "]}");
    return dais_log_sync(dais_alarms_log(alarms), error);
}
