#include "alarms/spaces.h"

#include "model/builtin.h"
#include "store/events.h"

#include <string.h>

static const char LEVEL[] =
    "{\"name\": \"Level\", \"description\": \"The value against the limits of its tag\","
    " \"sources\": \"hiHiLimit or hiLimit or loLimit or loLoLimit\", \"conditions\": ["
    "{\"name\": \"HiHi\", \"logic\": \"value >= hiHiLimit\", \"severity\": 900, \"message\": "
    "\"Very high\"},"
    "{\"name\": \"Hi\", \"logic\": \"value >= hiLimit\", \"severity\": 600, \"message\": \"High\"},"
    "{\"name\": \"LoLo\", \"logic\": \"value <= loLoLimit\", \"severity\": 900, \"message\": "
    "\"Very low\"},"
    "{\"name\": \"Lo\", \"logic\": \"value <= loLimit\", \"severity\": 600, \"message\": "
    "\"Low\"}]}";

static const char *main_name(uint32_t format)
{
    return format == DAIS_EVENT_SIMPLE     ? "DAIS_SIMPLE_CATEGORY"
           : format == DAIS_EVENT_TRACKING ? "DAIS_TRACKING_CATEGORY"
                                           : "DAIS_CONDITION_CATEGORY";
}

DaisId dais_category_id(uint32_t format, const char *name)
{
    const DaisId top = dais_id_of("event-category", main_name(format));
    return name ? dais_id_within(top, "event-category", name) : top;
}

static void put_category(DaisChange *change, uint32_t format, const char *name)
{
    DaisNodeSpec spec = {dais_category_id(format, NULL), dais_folder_id("/"),
                         dais_builtin_id(DAIS_BUILTIN_FOLDER), DAIS_KIND_EVENT_CATEGORY,
                         .name = main_name(format)};
    dais_change_put(change, &spec);
    spec.parent = spec.id;
    spec.id = dais_category_id(format, name);
    spec.name = name;
    dais_change_put(change, &spec);
}

bool dais_categories_install(DaisModel *model, GError **error)
{
    g_autoptr(DaisChange) change = dais_change_new();
    put_category(change, DAIS_EVENT_SIMPLE, DAIS_SYSTEM_CATEGORY);
    put_category(change, DAIS_EVENT_TRACKING, DAIS_WRITE_CATEGORY);
    put_category(change, DAIS_EVENT_CONDITION, "Level");
    return dais_model_commit(model, change, error);
}

static DaisExpr *compile(const char *member, const char *text, GError **error)
{
    DaisExpr *expr =
        dais_expr_new(text + (g_str_has_prefix(text, "xpath:") ? strlen("xpath:") : 0), error);
    if (!expr)
        g_prefix_error(error, "%s: ", member);
    return expr;
}

/* `defaults` has what the space says for all its conditions. */
static bool read_condition(json_t *element, const DaisCondition *defaults, DaisCondition *condition,
                           GError **error)
{
    json_error_t problem;
    double severity = 500, hysteresis = defaults->hysteresis,
           delay = (double)defaults->delay / DAIS_SECOND;
    if (json_unpack_ex(element, &problem, JSON_STRICT, "{ssss s?F s?s s?F s?F}", "name",
                       &condition->name, "logic", &condition->logic, "severity", &severity,
                       "message", &condition->message, "hysteresis", &hysteresis, "onDelay",
                       &delay) != 0)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "a condition has name, logic, and perhaps severity, "
                         "message, hysteresis and onDelay: %s",
                         problem.text);
    if (severity < 1 || severity > 1000 || severity != floor(severity))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "severity %g is not a whole number from 1 to 1000", severity);
    if (hysteresis < 0 || delay < 0 || delay > 1e7)
        return dais_fail(
            error, DAIS_ERROR_INVALID,
            "hysteresis and onDelay may not be negative, nor onDelay above 10,000,000 s");
    condition->message = condition->message ? condition->message : condition->name;
    condition->severity = (uint32_t)severity;
    condition->hysteresis = hysteresis;
    condition->delay = (DaisTicks)(delay * DAIS_SECOND);
    return true;
}

static const char *shelf_of(bool relayed)
{
    return relayed ? DAIS_RELAYED_SHELF : DAIS_SPACE_SHELF;
}

static bool read_space(DaisSpace *space, GError **error)
{
    json_error_t problem;
    json_t *conditions = NULL;
    const char *sources = NULL;
    int ack_required = true;
    double hysteresis = 0, delay = 0;
    if (json_unpack_ex(space->document, &problem, JSON_STRICT, "{ssssso s?s s?s s?b s?F s?F}",
                       "name", &space->name, "sources", &sources, "conditions", &conditions,
                       "category", &space->category_name, "description", &space->description,
                       "ackRequired", &ack_required, "hysteresis", &hysteresis, "onDelay",
                       &delay) != 0)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "a condition space has name, sources, conditions, and perhaps "
                         "category, description, ackRequired, hysteresis and onDelay: %s",
                         problem.text);
    const size_t count = json_array_size(conditions);
    if (count < 1 || count > DAIS_MAX_CONDITIONS)
        return dais_fail(error, DAIS_ERROR_INVALID, "conditions is not an array of 1 to %d",
                         DAIS_MAX_CONDITIONS);
    space->id = dais_record_id(shelf_of(space->is_relayed), space->name);
    space->category_name = space->category_name ? space->category_name : space->name;
    space->category = dais_category_id(DAIS_EVENT_CONDITION, space->category_name);
    space->ack_required = ack_required;
    space->conditions = g_new0(DaisCondition, count);
    space->count = (uint32_t)count;
    const DaisCondition defaults = {.hysteresis = hysteresis,
                                    .delay = (DaisTicks)(CLAMP(delay, -1, 2e7) * DAIS_SECOND)};
    for (size_t i = 0; i < count; i++) {
        DaisCondition *condition = &space->conditions[i];
        const bool read =
            read_condition(json_array_get(conditions, i), &defaults, condition, error);
        if (read && !space->is_relayed)
            condition->expr = compile("logic", condition->logic, error);
        if (!condition->expr && !(read && space->is_relayed)) {
            g_prefix_error(error, "conditions[%zu]: ", i);
            return false;
        }
    }
    if (space->is_relayed)
        return true;
    space->sources = compile("sources", sources, error);
    return space->sources != NULL;
}

static DaisSpace *new_space(json_t *document, bool relayed, GError **error)
{
    g_autoptr(DaisSpace) space = g_new0(DaisSpace, 1);
    space->references = 1;
    space->is_relayed = relayed;
    space->document = json_incref(document);
    space->description = "";
    return read_space(space, error) ? g_steal_pointer(&space) : NULL;
}

DaisSpace *dais_space_ref(DaisSpace *space)
{
    space->references++;
    return space;
}

void dais_space_unref(void *data)
{
    DaisSpace *space = data;
    if (--space->references > 0)
        return;
    for (uint32_t i = 0; i < space->count; i++)
        g_clear_pointer(&space->conditions[i].expr, dais_expr_free);
    g_clear_pointer(&space->sources, dais_expr_free);
    g_free(space->conditions);
    json_decref(space->document);
    g_free(space);
}

bool dais_space_put(DaisChange *change, json_t *document, bool relayed, GError **error)
{
    g_autoptr(DaisSpace) space = new_space(document, relayed, error);
    if (!space)
        return false;
    g_autofree char *text = dais_document_text(document);
    dais_change_put_record(change, shelf_of(relayed), space->name, text);
    put_category(change, DAIS_EVENT_CONDITION, space->category_name);
    return true;
}

static DaisSpace *space_from(const char *text, bool relayed)
{
    g_autoptr(json_t) document = dais_document_parse(text);
    g_autoptr(GError) error = NULL;
    DaisSpace *space = new_space(document, relayed, &error);
    if (!space)
        g_warning("a stored condition space is left out: %s", error->message);
    return space;
}

GPtrArray *dais_spaces_load(const DaisModel *model)
{
    GPtrArray *spaces = g_ptr_array_new_with_free_func(dais_space_unref);
    if (!dais_model_find(model, dais_record_id(DAIS_SPACE_SHELF, "Level"))) {
        g_ptr_array_add(spaces, space_from(LEVEL, false));
        ((DaisSpace *)spaces->pdata[0])->is_level = true;
    }
    for (int relayed = 0; relayed < 2; relayed++) {
        const DaisNodes records = dais_shelf_records(model, shelf_of(relayed));
        for (uint32_t i = 0; i < records.count; i++) {
            DaisSpace *space = space_from(dais_node_document(model, records.at[i]), relayed);
            if (space)
                g_ptr_array_add(spaces, space);
        }
    }
    return spaces;
}
