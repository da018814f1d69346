/* Checks a change against the model and resolves it to rows. Nothing changes
 * here, so a refusal or a failed save leaves no trace. */
#include "base/convert.h"
#include "model/internal.h"

#include <string.h>

typedef struct {
    DaisNode parent;
    const char *label;
} Place;

/* What has been worked out for one entry of the change. */
typedef struct {
    Place place;
    DaisNode node, type;
    uint8_t depth; /* 0 until known. */
} Resolved;

typedef struct {
    const DaisModel *model;
    const DaisChange *change;
    DaisPlan *plan;
    Resolved *resolved;
    GHashTable *removed; /* Node numbers. */
    GHashTable *places;  /* Those handed out by this change. */
    DaisNode next_node;
    DaisItem next_item;
} Planner;

static guint hash_place(gconstpointer key)
{
    const Place *place = key;
    return g_str_hash(place->label) ^ place->parent * 0x9e3779b1U;
}

static gboolean same_place(gconstpointer a, gconstpointer b)
{
    const Place *first = a, *second = b;
    return first->parent == second->parent && strcmp(first->label, second->label) == 0;
}

static bool refuse(const DaisNodeChange *entry, DaisErrorCode code, const char *why, GError **error)
{
    const char *name = entry->spec.name ? entry->spec.name : "";
    g_autofree char *shown = g_utf8_make_valid(name, (gssize)MIN(strlen(name), 80));
    g_set_error(error, DAIS_ERROR, code, "\"%s\" %s", shown, why);
    if (entry->file)
        g_prefix_error(error, "%s:%u: ", entry->file, entry->line);
    return false;
}

static bool is_removed(const Planner *p, DaisNode node)
{
    return g_hash_table_contains(p->removed, GUINT_TO_POINTER(node));
}

/* The change's entry that puts a node, if it has one. */
static const DaisNodeChange *put_of(const Planner *p, DaisId id)
{
    const DaisNodeChange *entry = dais_change_find(p->change, id);
    return entry && entry->action == DAIS_NODE_PUT ? entry : NULL;
}

/* The number that a node will have after the change, or 0. */
static DaisNode number_of(const Planner *p, DaisId id)
{
    const DaisNodeChange *entry = put_of(p, id);
    if (entry)
        return p->resolved[entry->index].node;
    const DaisNode node = dais_model_find(p->model, id);
    return is_removed(p, node) ? 0 : node;
}

static void plan_removal(Planner *p, DaisNode top)
{
    GArray *gone = p->plan->removed_nodes;
    guint next = gone->len;
    if (top && g_hash_table_add(p->removed, GUINT_TO_POINTER(top)))
        g_array_append_val(gone, top);
    for (; next < gone->len; next++) {
        const DaisNode node = g_array_index(gone, DaisNode, next);
        DAIS_EACH_ITEM(item, p->model, node) {
            g_array_append_val(p->plan->removed_items, item);
        }
        const DaisNodes children = dais_node_children(p->model, node);
        for (uint32_t i = 0; i < children.count; i++)
            if (!put_of(p, dais_node_id(p->model, children.at[i])) &&
                g_hash_table_add(p->removed, GUINT_TO_POINTER(children.at[i])))
                g_array_append_val(gone, children.at[i]);
    }
}

/* Takes from the end of a free list, without changing it yet; else a new number. */
static uint32_t take_number(const GArray *free_list, guint *reused, uint32_t *next)
{
    if (*reused < free_list->len)
        return g_array_index(free_list, uint32_t, free_list->len - ++*reused);
    return (*next)++;
}

static bool number_node(Planner *p, const DaisNodeChange *entry, GError **error)
{
    DaisNode node = dais_model_find_any(p->model, entry->spec.id);
    if (entry->action == DAIS_NODE_REMOVE)
        plan_removal(p, dais_node_is_alive(p->model, node) ? node : 0);
    if (entry->action == DAIS_NODE_PUT && !node)
        node = take_number(p->model->free_nodes, &p->plan->reused_nodes, &p->next_node);
    p->resolved[entry->index].node = node;
    return node <= DAIS_MAX_NODES ||
           refuse(entry, DAIS_ERROR_LIMIT, "does not fit: a model holds 16,777,215 nodes", error);
}

/* Follows parents as they will be. A loop shows as too great a depth. */
static bool check_depth(Planner *p, const DaisNodeChange *entry, GError **error)
{
    unsigned depth = 0;
    for (DaisId id = entry->spec.parent; !dais_id_is_null(id) && depth <= DAIS_MAX_DEPTH;) {
        if (dais_id_equal(id, entry->spec.id))
            return refuse(entry, DAIS_ERROR_INVALID, "would be its own ancestor", error);
        const DaisNodeChange *above = put_of(p, id);
        if (above && p->resolved[above->index].depth) {
            depth += p->resolved[above->index].depth + 1U;
            break;
        }
        const DaisNode old = above ? 0 : dais_model_find(p->model, id);
        id = above ? above->spec.parent : dais_node_id(p->model, dais_node_parent(p->model, old));
        depth++;
    }
    p->resolved[entry->index].depth = (uint8_t)depth;
    return depth <= DAIS_MAX_DEPTH ||
           refuse(entry, DAIS_ERROR_LIMIT, "lies more than 128 levels deep, or below a loop",
                  error);
}

static bool is_present(const Planner *p, DaisNode node)
{
    return node < p->model->n_nodes && dais_node_is_alive(p->model, node);
}

static bool stays_put(const Planner *p, DaisNode node, const DaisNodeSpec *spec)
{
    const DaisModel *model = p->model;
    return is_present(p, node) &&
           dais_id_equal(dais_node_id(model, dais_node_parent(model, node)), spec->parent) &&
           strcmp(dais_node_name(model, node), spec->name) == 0;
}

static bool is_taken(const Planner *p, const Place *place)
{
    if (g_hash_table_contains(p->places, place))
        return true;
    const DaisNode holder =
        dais_node_child(p->model, place->parent, place->label, strlen(place->label));
    if (!holder || is_removed(p, holder))
        return false;
    const DaisNodeChange *entry = put_of(p, dais_node_id(p->model, holder));
    return !entry || stays_put(p, holder, &entry->spec);
}

static void choose_label(Planner *p, const DaisNodeSpec *spec, Resolved *resolved)
{
    Place *place = &resolved->place;
    if (stays_put(p, resolved->node, spec)) {
        /* A copy, since applying the plan rewrites the node's strings. */
        const char *label = dais_node_label(p->model, resolved->node);
        place->label = strcmp(label, spec->name) == 0
                           ? spec->name
                           : g_string_chunk_insert(p->plan->labels, label);
        return;
    }
    place->label = spec->name;
    while (is_taken(p, place)) {
        char id[DAIS_ID_TEXT_SIZE];
        g_autofree char *longer = g_strconcat(
            place->label, "~", spec->key ? spec->key : dais_id_format(spec->id, id), NULL);
        place->label = g_string_chunk_insert(p->plan->labels, longer);
    }
    g_hash_table_add(p->places, place);
}

static bool same_range(const DaisRange *a, const DaisRange *b)
{
    const DaisRange first = a ? *a : DAIS_NO_RANGE, second = b ? *b : DAIS_NO_RANGE;
    return first.minimum == second.minimum && first.maximum == second.maximum;
}

static bool is_unchanged(const Planner *p, DaisNode node, const DaisNodeSpec *spec)
{
    if (!stays_put(p, node, spec))
        return false;
    const DaisNodeSpec old = dais_node_spec(p->model, node);
    return dais_id_equal(old.type, spec->type) && old.kind == spec->kind &&
           g_strcmp0(old.key, spec->key) == 0 &&
           g_strcmp0(old.description, spec->description) == 0 &&
           g_strcmp0(old.document, spec->document) == 0 && same_range(old.range, spec->range);
}

static bool plan_node(Planner *p, const DaisNodeChange *entry, GError **error)
{
    const DaisNodeSpec *spec = &entry->spec;
    Resolved *resolved = &p->resolved[entry->index];
    if (!*spec->name)
        return refuse(entry, DAIS_ERROR_INVALID, "is an empty name", error);
    if (strlen(spec->name) > DAIS_MAX_NAME || (spec->key && strlen(spec->key) > DAIS_MAX_NAME))
        return refuse(entry, DAIS_ERROR_LIMIT, "has a name or id of more than 2048 bytes", error);
    if (spec->description && strlen(spec->description) > DAIS_MAX_TEXT)
        return refuse(entry, DAIS_ERROR_LIMIT, "has a description of more than 1 MiB", error);
    resolved->place.parent = number_of(p, spec->parent);
    if (!resolved->place.parent && !dais_id_is_null(spec->parent))
        return refuse(entry, DAIS_ERROR_NOT_FOUND, "has a parent that does not exist", error);
    resolved->type = number_of(p, spec->type);
    if (!resolved->type)
        return refuse(entry, DAIS_ERROR_NOT_FOUND, "has a type that does not exist", error);
    if (is_unchanged(p, resolved->node, spec))
        return true;
    if (!check_depth(p, entry, error))
        return false;

    choose_label(p, spec, resolved);
    const DaisNodeRow row = {resolved->node, resolved->place.parent, resolved->type,
                             resolved->place.label, spec};
    g_array_append_val(p->plan->nodes, row);
    return true;
}

static bool is_initial(const DaisModel *model, DaisItem item)
{
    return model->marks[item] == DAIS_MARK_INITIAL;
}

/* Decides between the sample that the change brings, in `row`, and the present one. */
static void choose_sample(const Planner *p, const DaisItemChange *item, DaisItemRow *row)
{
    DaisSample old = dais_sample_copy(dais_item_sample(p->model, row->item));
    const bool was_initial = is_initial(p->model, row->item) || old.quality == DAIS_QUALITY_NO_DATA;
    const bool brings_none = item->sample.quality == DAIS_QUALITY_NO_DATA;

    bool keep = dais_value_convert(&old.value, item->property.type, DAIS_CONVERT_EXACT) == 0;
    const bool same =
        old.quality == item->sample.quality && dais_value_equal(old.value, item->sample.value);
    if (item->action == DAIS_ITEM_CONSTANT)
        keep &= same;
    else if (item->action == DAIS_ITEM_INITIAL)
        keep &= brings_none || same || !was_initial;
    else
        keep &= brings_none || (!was_initial && old.time > item->sample.time);

    dais_value_clear(keep ? &row->sample.value : &old.value);
    if (keep) {
        row->sample = old;
        row->initial = row->live && is_initial(p->model, row->item);
    }
}

static bool is_unchanged_item(const DaisModel *model, const DaisItemRow *row)
{
    const DaisSample old = dais_item_sample(model, row->item);
    return dais_item_property(model, row->item) == row->property &&
           dais_item_access(model, row->item) == row->access &&
           dais_item_is_live(model, row->item) == row->live &&
           is_initial(model, row->item) == row->initial && dais_sample_equal(&old, &row->sample);
}

static bool plan_item(Planner *p, const DaisNodeChange *entry, const DaisItemChange *item,
                      GError **error)
{
    const DaisModel *model = p->model;
    DaisItemRow row = {.node = p->resolved[entry->index].node, .access = item->access};
    if (row.node < model->n_nodes)
        row.item = dais_node_item_any(model, row.node, item->property.label);
    row.existed = row.item && !dais_item_is_removed(model, row.item);
    if (item->action == DAIS_ITEM_REMOVE) {
        if (row.existed)
            g_array_append_val(p->plan->removed_items, row.item);
        return true;
    }

    const DaisValue value = item->sample.value;
    row.property = number_of(p, item->property.id);
    if (!row.property || value.type != item->property.type)
        return refuse(entry, DAIS_ERROR_INVALID, "has an item that fits no property", error);
    if (dais_type_is_text(value.type) && strlen(dais_value_text(value)) > DAIS_MAX_TEXT)
        return refuse(entry, DAIS_ERROR_LIMIT, "has a text of more than 1 MiB", error);
    if (!row.item)
        row.item = take_number(model->free_items, &p->plan->reused_items, &p->next_item);
    if (row.item > DAIS_MAX_ITEMS)
        return refuse(entry, DAIS_ERROR_LIMIT, "does not fit: the model is full of items", error);

    row.live = item->action != DAIS_ITEM_CONSTANT;
    row.initial = item->action == DAIS_ITEM_INITIAL && item->sample.quality != DAIS_QUALITY_NO_DATA;
    row.sample = dais_sample_copy(item->sample);
    if (row.existed)
        choose_sample(p, item, &row);
    if (row.existed && is_unchanged_item(model, &row))
        dais_value_clear(&row.sample.value);
    else
        g_array_append_val(p->plan->items, row);

    const DaisHistoryRow history = {row.item, row.existed, item->history};
    if (item->history && item->history->len > 0)
        g_array_append_val(p->plan->history, history);
    return true;
}

static bool plan_items(Planner *p, const DaisNodeChange *entry, GError **error)
{
    const DaisNode node = p->resolved[entry->index].node;
    if (entry->action == DAIS_NODE_ITEMS_ONLY && !number_of(p, entry->spec.id))
        return true; /* It goes with an ancestor, and its items with it. */
    unsigned count = 0;
    for (const DaisItemChange *item = dais_change_item(p->change, entry->first_item); item;
         item = dais_change_item(p->change, item->next)) {
        count += item->action != DAIS_ITEM_REMOVE;
        if (!plan_item(p, entry, item, error))
            return false;
    }
    DAIS_EACH_ITEM(item, p->model, is_present(p, node) ? node : 0) {
        if (dais_change_find_item(p->change, entry, dais_item_label(p->model, item)))
            continue;
        if (entry->replace_items)
            g_array_append_val(p->plan->removed_items, item);
        else
            count++;
    }
    return count <= DAIS_MAX_NODE_ITEMS ||
           refuse(entry, DAIS_ERROR_LIMIT, "has more than 4096 items", error);
}

static bool plan_all(Planner *p, GError **error)
{
    const uint32_t count = dais_change_count(p->change);
    for (uint32_t i = 0; i < count; i++)
        if (!number_node(p, dais_change_at(p->change, i), error))
            return false;
    for (uint32_t i = 0; i < count; i++) {
        const DaisNodeChange *entry = dais_change_at(p->change, i);
        if (entry->action == DAIS_NODE_PUT && !plan_node(p, entry, error))
            return false;
        if (entry->action != DAIS_NODE_REMOVE && !plan_items(p, entry, error))
            return false;
    }
    return true;
}

static void clear_item_row(gpointer row)
{
    dais_value_clear(&((DaisItemRow *)row)->sample.value);
}

DaisPlan *dais_plan_new(const DaisModel *model, const DaisChange *change, GError **error)
{
    g_autoptr(DaisPlan) plan = g_new0(DaisPlan, 1);
    plan->nodes = g_array_new(false, false, sizeof(DaisNodeRow));
    plan->items = g_array_new(false, false, sizeof(DaisItemRow));
    g_array_set_clear_func(plan->items, clear_item_row);
    plan->history = g_array_new(false, false, sizeof(DaisHistoryRow));
    plan->removed_nodes = g_array_new(false, false, sizeof(DaisNode));
    plan->removed_items = g_array_new(false, false, sizeof(DaisItem));
    plan->labels = g_string_chunk_new(1024);

    g_autofree Resolved *resolved = g_new0(Resolved, dais_change_count(change));
    g_autoptr(GHashTable) removed = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) places = g_hash_table_new(hash_place, same_place);
    Planner planner = {model,   change, plan,           resolved,
                       removed, places, model->n_nodes, model->n_items};
    return plan_all(&planner, error) ? g_steal_pointer(&plan) : NULL;
}

void dais_plan_free(DaisPlan *plan)
{
    g_array_unref(plan->nodes);
    g_array_unref(plan->items);
    g_array_unref(plan->history);
    g_array_unref(plan->removed_nodes);
    g_array_unref(plan->removed_items);
    g_string_chunk_free(plan->labels);
    g_free(plan);
}
