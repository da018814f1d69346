/* Writes rows into the tables: those of a plan, or those of the store at start-up. */
#include "base/xml.h"
#include "model/builtin.h"
#include "model/internal.h"

#include <string.h>

/* Tables grow by half. Pages beyond the last row are never touched, so they
 * take no memory. */
static void reach_node(DaisModel *model, DaisNode node)
{
    if (node < model->n_nodes)
        return;
    if (node >= model->node_capacity) {
        model->node_capacity = node + node / 2 + 256;
        model->nodes = g_renew(DaisNodeSlot, model->nodes, model->node_capacity);
    }
    memset(&model->nodes[model->n_nodes], 0, (node + 1 - model->n_nodes) * sizeof *model->nodes);
    model->n_nodes = node + 1;
}

static void reach_item(DaisModel *model, DaisItem item)
{
    if (item >= model->item_capacity) {
        model->item_capacity = item + item / 2 + 256;
        model->items = g_renew(DaisItemSlot, model->items, model->item_capacity);
        model->next_item = g_renew(DaisItem, model->next_item, model->item_capacity);
        model->marks = g_renew(uint8_t, model->marks, model->item_capacity);
    }
    for (; model->n_items <= item; model->n_items++) {
        model->items[model->n_items] = (DaisItemSlot){0};
        model->next_item[model->n_items] = 0;
        model->marks[model->n_items] = DAIS_MARK_NONE;
    }
}

DaisNodeExtra *dais_node_extra(DaisModel *model, DaisNode node)
{
    DaisNodeSlot *slot = &model->nodes[node];
    if (!slot->extra)
        slot->extra = g_new0(DaisNodeExtra, 1);
    return slot->extra;
}

static void replace_text(char **field, const char *text)
{
    g_free(*field);
    *field = g_strdup(text);
}

static void set_names(DaisNodeSlot *slot, const char *key, const char *label)
{
    if (slot->owns_label)
        g_free(slot->label);
    replace_text(&slot->key, key);
    slot->owns_label = !key || !g_str_has_suffix(key, label);
    slot->label = slot->owns_label ? g_strdup(label) : slot->key + strlen(key) - strlen(label);
}

static void set_extra(DaisModel *model, const DaisNodeRow *row)
{
    const DaisNodeSpec *spec = row->spec;
    const char *name = strcmp(spec->name, row->label) != 0 ? spec->name : NULL;
    const bool schema = dais_kind_is_schema(spec->kind);
    if (!model->nodes[row->node].extra && !name && !spec->description && !spec->document && !schema)
        return;
    DaisNodeExtra *extra = dais_node_extra(model, row->node);
    replace_text(&extra->name, name);
    replace_text(&extra->description, spec->description);
    replace_text(&extra->document, spec->document);
    if (!schema)
        return;
    if (!extra->schema)
        extra->schema = g_new0(DaisSchemaExtra, 1);
    extra->schema->range = spec->range ? *spec->range : DAIS_NO_RANGE;
    extra->schema->is_value = strcmp(spec->name, "value") == 0;
    /* Properties "a", "a~2" and "a~3" are the several values of one. */
    const bool property = spec->kind == DAIS_KIND_PROPERTY;
    const char *tilde = property ? strrchr(spec->name, '~') : NULL;
    const bool repeat = tilde && tilde[1] && !tilde[1 + strspn(tilde + 1, G_CSET_DIGITS)];
    g_autofree char *base = repeat ? g_strndup(spec->name, (gsize)(tilde - spec->name)) : NULL;
    g_free(extra->schema->xml_name);
    extra->schema->xml_name =
        dais_xml_make_name(property ? (base ? base : spec->name) : row->label, !property);
}

static bool moves(const DaisModel *model, const DaisNodeRow *row)
{
    const DaisNodeSlot *slot = &model->nodes[row->node];
    return !slot->alive || slot->parent != row->parent || strcmp(slot->label, row->label) != 0;
}

static void put_node(DaisModel *model, const DaisNodeRow *row)
{
    DaisNodeSlot *slot = &model->nodes[row->node];
    const bool link = moves(model, row);
    if (!slot->kind) {
        slot->id = row->spec->id;
        dais_index_add(&model->by_id, row->node);
    } else if (!slot->alive) {
        dais_node_release(model, slot->parent);
    }
    slot->kind = row->spec->kind;
    slot->data_type = row->spec->data_type;
    slot->parent = row->parent;
    slot->type = row->type;
    slot->alive = true;
    set_names(slot, row->spec->key, row->label);
    set_extra(model, row);
    if (link)
        dais_children_link(model, row->node);
    g_array_append_val(model->touched, row->node);
}

static void put_item(DaisModel *model, const DaisItemRow *row)
{
    reach_item(model, row->item);
    DaisItemSlot *slot = &model->items[row->item];
    if (!slot->node) {
        DaisItem *link = &model->nodes[row->node].first_item;
        while (*link)
            link = &model->next_item[*link];
        *link = row->item;
    }
    DaisValue old = {slot->type, slot->payload};
    const DaisSample sample = dais_sample_copy(row->sample);
    *slot = (DaisItemSlot){
        sample.value.as, sample.time,       sample.quality, sample.user_quality,
        row->node,       sample.value.type, row->access,    row->live,
        false,           row->property,
    };
    model->marks[row->item] = row->initial ? DAIS_MARK_INITIAL : DAIS_MARK_NONE;
    dais_value_clear(&old);

    const DaisStandard standard = dais_standard_of(dais_node_id(model, row->property));
    if (standard < DAIS_N_STANDARD)
        model->nodes[dais_node_type(model, row->node)].extra->schema->standard_in_use |=
            1U << standard;
}

static void remove_item(DaisModel *model, DaisItem item, DaisTime now)
{
    DaisItemSlot *slot = &model->items[item];
    DaisValue old = {slot->type, slot->payload};
    dais_value_clear(&old);
    slot->payload = old.as;
    slot->time = now;
    slot->quality = DAIS_QUALITY_CONFIG_ERROR;
    slot->user_quality = 0;
    slot->removed = true;
}

/* A removed node holds its parent, so that its pathname can still be told. */
static void bury(DaisModel *model, DaisNode node)
{
    DaisNodeSlot *slot = &model->nodes[node];
    slot->alive = false;
    dais_node_hold(model, slot->parent);
    dais_node_extra(model, node)->removed_at = model->sequence;
    /* Schema nodes are few, and removed items refer to them: they keep their numbers. */
    if (!slot->buried && !dais_kind_is_schema(slot->kind)) {
        slot->buried = true;
        g_array_append_val(model->graveyard, node);
    }
}

static void free_node(DaisModel *model, DaisNode node)
{
    DaisNodeSlot *slot = &model->nodes[node];
    for (DaisItem item = slot->first_item, next = 0; item; item = next) {
        next = model->next_item[item];
        model->items[item] = (DaisItemSlot){0};
        model->next_item[item] = 0;
        g_array_append_val(model->free_items, item);
    }
    dais_node_release(model, slot->parent);
    dais_index_remove(&model->by_id, node);
    dais_node_slot_clear(slot);
    g_array_append_val(model->free_nodes, node);
}

/* Frees the removed nodes that no one can be using. Children were buried after
 * their parents, so going backwards frees a whole subtree in one pass. */
static void reclaim(DaisModel *model)
{
    const uint64_t oldest_pin = dais_model_oldest_pin(model);
    GArray *graveyard = model->graveyard;
    DaisNode *buried = (DaisNode *)graveyard->data;
    guint kept = graveyard->len;
    for (guint i = graveyard->len; i-- > 0;) {
        DaisNodeSlot *slot = &model->nodes[buried[i]];
        if (slot->alive) {
            slot->buried = false;
            continue;
        }
        /* Whoever holds it may give its number to someone with a younger pin. So
         * its wait for the pins starts only once it is seen to be let go. */
        if (slot->holds > 0)
            slot->extra->removed_at = UINT64_MAX;
        else if (slot->extra->removed_at == UINT64_MAX)
            slot->extra->removed_at = model->sequence;
        if (slot->holds == 0 && slot->extra->removed_at <= oldest_pin)
            free_node(model, buried[i]);
        else
            buried[--kept] = buried[i];
    }
    if (kept > 0)
        g_array_remove_range(graveyard, 0, kept);
}

static void note_aggregation(DaisModel *model, DaisNode node)
{
    const DaisNode parent = dais_node_parent(model, node), type = dais_node_type(model, node);
    if (!parent || parent == model->root)
        return;
    DaisSchemaExtra *container = model->nodes[dais_node_type(model, parent)].extra->schema;
    if (!container->aggregated)
        container->aggregated = g_array_new(false, false, sizeof(DaisNode));
    for (guint i = container->aggregated->len; i-- > 0;)
        if (g_array_index(container->aggregated, DaisNode, i) == type)
            return;
    g_array_append_val(container->aggregated, type);
}

static void empty_out(GArray **array)
{
    g_array_unref(*array);
    *array = g_array_new(false, false, sizeof(DaisNode));
}

static void part_top(DaisModel *model)
{
    const DaisNodes top = dais_node_children(model, model->root);
    for (DaisTree tree = 0; tree < DAIS_N_TREES; tree++)
        g_array_set_size(model->tops[tree], 0);
    for (uint32_t i = 0; i < top.count; i++) {
        const DaisTree tree = dais_kind_tree(dais_node_kind(model, top.at[i]));
        if (tree < DAIS_N_TREES)
            g_array_append_vals(model->tops[tree], &top.at[i], 1);
    }
}

static void settle(DaisModel *model)
{
    if (!model->root)
        dais_builtin_locate(model);
    for (guint i = 0; i < model->unsettled->len; i++)
        dais_children_settle(model, g_array_index(model->unsettled, DaisNode, i));
    for (guint i = 0; i < model->touched->len; i++) {
        const DaisNode node = g_array_index(model->touched, DaisNode, i);
        model->nodes[node].fresh = false;
        note_aggregation(model, node);
    }
    part_top(model);
    empty_out(&model->unsettled);
    empty_out(&model->touched);
}

void dais_model_apply(DaisModel *model, const DaisPlan *plan)
{
    const DaisNodeRow *rows = (const DaisNodeRow *)plan->nodes->data;
    const DaisNode *gone = (const DaisNode *)plan->removed_nodes->data;
    g_array_set_size(model->free_nodes, model->free_nodes->len - plan->reused_nodes);
    g_array_set_size(model->free_items, model->free_items->len - plan->reused_items);

    /* Every old place is given up before any new one is taken. */
    for (guint i = 0; i < plan->removed_nodes->len; i++)
        dais_children_unlink(model, gone[i]);
    for (guint i = 0; i < plan->nodes->len; i++) {
        reach_node(model, rows[i].node);
        if (dais_node_is_alive(model, rows[i].node) && moves(model, &rows[i]))
            dais_children_unlink(model, rows[i].node);
    }
    for (guint i = 0; i < plan->removed_nodes->len; i++)
        bury(model, gone[i]);
    for (guint i = 0; i < plan->nodes->len; i++)
        put_node(model, &rows[i]);
    settle(model);

    const DaisTime now = dais_time_now();
    for (guint i = 0; i < plan->removed_items->len; i++)
        remove_item(model, g_array_index(plan->removed_items, DaisItem, i), now);
    for (guint i = 0; i < plan->items->len; i++)
        put_item(model, &g_array_index(plan->items, DaisItemRow, i));
    reclaim(model);
}

bool dais_model_restore_node(DaisModel *model, const DaisNodeRow *row)
{
    const DaisNode highest = MAX(row->node, MAX(row->parent, row->type));
    if (!row->node || highest > DAIS_MAX_NODES || !row->spec->kind || !row->label ||
        row->spec->data_type > DAIS_TYPE_INT64)
        return false;
    reach_node(model, highest);
    put_node(model, row);
    return true;
}

static bool is_kind(const DaisModel *model, DaisNode node, DaisKind kind)
{
    return node < model->n_nodes && dais_node_kind(model, node) == kind;
}

bool dais_model_restore_item(DaisModel *model, const DaisItemRow *row)
{
    if (!row->item || row->item > DAIS_MAX_ITEMS || row->node >= model->n_nodes ||
        !is_kind(model, dais_node_type(model, row->node), DAIS_KIND_TYPE) ||
        !is_kind(model, row->property, DAIS_KIND_PROPERTY) ||
        dais_property_type(model, row->property) != row->sample.value.type)
        return false;
    put_item(model, row);
    return true;
}

/* Whether every node hangs from a top one: a loop or a lost parent leaves some out. */
static bool is_one_forest(const DaisModel *model)
{
    g_autoptr(GArray) reached = g_array_new(false, true, sizeof(DaisNode));
    g_array_set_size(reached, 1);
    for (guint i = 0; i < reached->len; i++) {
        const DaisNodes children = dais_node_children(model, g_array_index(reached, DaisNode, i));
        g_array_append_vals(reached, children.at, children.count);
    }
    return reached->len - 1 == model->touched->len;
}

bool dais_model_restore_finish(DaisModel *model, uint64_t sequence)
{
    for (DaisNode node = model->n_nodes; --node > 0;) {
        if (!dais_node_is_alive(model, node))
            g_array_append_val(model->free_nodes, node);
        else if (!is_kind(model, dais_node_type(model, node), DAIS_KIND_TYPE))
            return false;
    }
    for (DaisItem item = model->n_items; --item > 0;)
        if (!dais_item_node(model, item))
            g_array_append_val(model->free_items, item);
    if (!is_one_forest(model))
        return false;
    settle(model);
    model->sequence = sequence;
    return true;
}
