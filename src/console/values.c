/* Values, now and in the past. Each goes as text, for JavaScript's numbers cannot hold every
 * integer, nor JSON's a NaN. */
#include "console/internal.h"
#include "model/builtin.h"
#include "store/trend.h"

#define LONGEST_SHOWN 4096 /* Bytes of a value. */
#define LONGEST_BRIEF 300  /* Characters. */
#define USUAL_COLUMNS 500
#define MOST_COLUMNS 4000

void dais_write_brief(GString *out, const char *key, const char *text)
{
    char brief[4 * LONGEST_BRIEF + 1];
    dais_json_string(out, key, g_utf8_strncpy(brief, text, LONGEST_BRIEF));
}

static void write_value(DaisValue value, GString *out)
{
    const char *whole = dais_type_is_text(value.type) ? dais_value_text(value) : "";
    const size_t size = strlen(whole);
    g_autoptr(GString) shown = g_string_new(NULL);
    if (size > LONGEST_SHOWN) {
        const char *cut = g_utf8_find_prev_char(whole, whole + LONGEST_SHOWN + 1);
        g_string_append_len(shown, whole, cut ? cut - whole : 0);
        dais_json_integer(out, "fullSize", (int64_t)size);
    } else {
        dais_value_format(value, shown);
    }
    dais_json_string(out, "value", shown->str);
}

void dais_write_time_if_any(GString *out, const char *key, DaisTime time)
{
    if (time)
        dais_json_time(out, key, time);
    else
        dais_json_raw(out, key, "null");
}

static void write_sample(const DaisSample *sample, GString *out)
{
    if (dais_quality_has_value(sample->quality))
        write_value(sample->value, out);
    else
        dais_json_raw(out, "value", "null");
    dais_json_string(out, "quality", dais_quality_text(sample->quality));
    dais_write_time_if_any(out, "time", sample->time);
}

static bool is_readable(const DaisModel *model, DaisItem item)
{
    return dais_item_access(model, item) & DAIS_ACCESS_READ;
}

static const char *unit_of(const DaisModel *model, DaisNode node)
{
    const DaisItem unit = dais_model_find_item(model, dais_node_id(model, node),
                                               dais_standard(DAIS_STANDARD_UNIT).id);
    return unit ? dais_value_text(dais_item_sample(model, unit).value) : "";
}

static void write_item(DaisModel *model, DaisItem item, GString *out)
{
    const char *label = dais_item_label(model, item);
    const DaisSample sample = is_readable(model, item)
                                  ? dais_item_sample(model, item)
                                  : dais_sample_no_data(dais_item_type(model, item));
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "label", label);
    dais_json_string(out, "type", dais_type_name(sample.value.type));
    dais_json_string(out, "access", dais_access_name(dais_item_access(model, item)));
    dais_json_boolean(out, "live", dais_item_is_live(model, item));
    dais_write_brief(out, "unit",
                     strcmp(label, "value") == 0 ? unit_of(model, dais_item_node(model, item))
                                                 : "");
    write_sample(&sample, out);
    const DaisNode target = sample.value.type == DAIS_TYPE_RESOURCE
                                ? dais_model_find(model, dais_value_id(sample.value))
                                : 0;
    const DaisView view = dais_view_default(model);
    if (dais_view_contains(&view, target)) {
        g_autoptr(GString) scratch = g_string_new(NULL);
        dais_json_string(out, "target", dais_view_pathname(&view, target, true, scratch));
    }
    dais_json_close(out, '}');
}

/* Records and categories of events are nodes too, but are not for browsing. */
static DaisNode find_shown(const DaisModel *model, DaisId id)
{
    const DaisNode node = dais_model_find(model, id);
    return node && dais_kind_tree(dais_node_kind(model, node)) <= DAIS_TREE_SCHEMA ? node : 0;
}

static bool find_or_refuse(const DaisModel *model, DaisId id, DaisNode *node, GError **error)
{
    char text[DAIS_ID_TEXT_SIZE];
    *node = find_shown(model, id);
    return *node || dais_refuse(error, 404, "no node has the id %s", dais_id_format(id, text));
}

bool dais_console_items(DaisRequest *request, GError **error)
{
    DaisModel *model = dais_console_config(request)->model;
    DaisId id;
    DaisNode node = 0;
    DAIS_READ(model);
    if (!dais_input_id(request->json, "id", true, &id, error) ||
        !find_or_refuse(model, id, &node, error))
        return false;
    unsigned total = 0;
    g_string_append(request->out, "{\"items\":[");
    DAIS_EACH_ITEM(item, model, node) {
        if (++total <= MOST_ROWS && dais_answer_has_room(request->out))
            write_item(model, item, request->out);
    }
    dais_json_close(request->out, ']');
    dais_json_integer(request->out, "total", total);
    dais_json_close(request->out, '}');
    return dais_answer_check(request->out, error);
}

bool dais_console_values(DaisRequest *request, GError **error)
{
    DaisModel *model = dais_console_config(request)->model;
    g_autoptr(GArray) ids = dais_input_ids(request->json, error);
    if (!ids)
        return false;
    g_string_append(request->out, "{\"values\":[");
    DAIS_READ(model);
    for (guint i = 0; i < ids->len && dais_answer_has_room(request->out); i++) {
        const DaisNode node = find_shown(model, g_array_index(ids, DaisId, i));
        const DaisItem item = node ? dais_node_item_named(model, node, "value", 5) : 0;
        if (item)
            write_item(model, item, request->out);
        else
            dais_json_raw(request->out, NULL, "null");
    }
    g_string_append(request->out, "]}");
    return dais_answer_check(request->out, error);
}

static bool find_trended(DaisModel *model, DaisId id, const char *label, DaisItem *item,
                         GError **error)
{
    DaisNode node = 0;
    DAIS_READ(model);
    if (!find_or_refuse(model, id, &node, error))
        return false;
    *item = dais_node_item_named(model, node, label, strlen(label));
    if (!*item)
        return dais_refuse(error, 404, "the node has no item \"%s\"", label);
    if (!is_readable(model, *item))
        return dais_refuse(error, 403, "the item \"%s\" is write-only", label);
    const DaisType type = dais_item_type(model, *item);
    return dais_type_is_number(type) || type == DAIS_TYPE_BOOLEAN ||
           dais_refuse(error, 400, "the item \"%s\" is neither a number nor a boolean", label);
}

bool dais_console_trend(DaisRequest *request, GError **error)
{
    const DaisConsoleConfig *config = dais_console_config(request);
    const json_t *body = request->json;
    DaisTrendQuery query = {0, dais_time_now(), USUAL_COLUMNS};
    const char *label = "value";
    DaisId id;
    DaisItem item = 0;
    g_autoptr(DaisPin) pin = dais_pin_new(config->model);
    if (!dais_input_id(body, "id", true, &id, error) ||
        !dais_input_text(body, "item", false, &label, error) ||
        !dais_input_time(body, "start", &query.start, error) ||
        !dais_input_time(body, "end", &query.end, error) ||
        !dais_input_count(body, "columns", 1, MOST_COLUMNS, &query.columns, error) ||
        !find_trended(config->model, id, label, &item, error))
        return false;
    if (query.start > query.end)
        return dais_refuse(error, 400, "start is after end");
    bool cut = false;
    g_autoptr(GArray) samples = dais_store_trend(config->store, item, query, &cut, error);
    if (!samples)
        return false;
    g_string_append(request->out, "{\"samples\":[");
    for (guint i = 0; i < samples->len; i++) {
        dais_json_open(request->out, NULL, '{');
        write_sample(&g_array_index(samples, DaisSample, i), request->out);
        dais_json_close(request->out, '}');
    }
    dais_json_close(request->out, ']');
    dais_json_boolean(request->out, "cut", cut);
    dais_json_close(request->out, '}');
    return true;
}
