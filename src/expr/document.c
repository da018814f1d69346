#include "expr/document.h"

#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): as deep as the view. */

static const DaisTerm EVERY_CHILD = {
    .kind = DAIS_TERM_STEP, .axis = DAIS_AXIS_CHILD, .test = DAIS_TEST_ANY};

static inline void note(GArray *list, uint32_t number)
{
    if (list)
        g_array_append_val(list, number);
}

static void learn_type_names(DaisEvaluator *e)
{
    const DaisModel *model = e->model;
    const DaisView schemas = dais_view_schema(e->view.model);
    const DaisNodes all = dais_view_children(&schemas, model->root);
    e->type_names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (uint32_t i = 0; i < all.count; i++) {
        const DaisNodes types = dais_node_children(model, all.at[i]);
        for (uint32_t j = 0; j < types.count; j++)
            if (dais_node_kind(model, types.at[j]) == DAIS_KIND_TYPE)
                g_hash_table_add(e->type_names, g_strdup(dais_schema_xml_name(model, types.at[j])));
    }
}

static bool names_a_type(DaisEvaluator *e, const DaisTerm *step)
{
    if (!e->type_names)
        learn_type_names(e);
    if (e->asked != step)
        e->answer = g_hash_table_contains(e->type_names, step->text);
    e->asked = step;
    return e->answer;
}

static inline bool same(const char *a, const char *b)
{
    return a[0] == b[0] && strcmp(a, b) == 0;
}

/* A property's bare name stands for its items, unless other elements have that name. */
static bool may_be_bare(DaisEvaluator *e, const DaisTerm *step)
{
    return !same(step->text, "label") && !same(step->text, "description") && !names_a_type(e, step);
}

static void push_items(DaisEvaluator *e, DaisNode node, const DaisTerm *step)
{
    const DaisModel *model = e->model;
    const char *name = step->text, *qualified = NULL;
    if (name) {
        const char *type = dais_schema_xml_name(model, dais_node_type(model, node));
        size_t length = 0;
        while (type[length] && type[length] == name[length])
            length++;
        qualified = !type[length] && name[length] == '.' ? name + length + 1 : NULL;
    }
    DAIS_EACH_ITEM(item, model, node) {
        const char *property = dais_schema_xml_name(model, dais_item_property(model, item));
        e->work++;
        if (name && !(qualified && same(qualified, property)) &&
            !(same(name, property) && may_be_bare(e, step)))
            continue;
        note(e->settings.items, item);
        if (e->settings.all_items || dais_item_is_visible(model, item))
            dais_push_part(e, (DaisPart){node, item, DAIS_PART_ITEM, false});
    }
}

static void push_nodes(DaisEvaluator *e, DaisNodes nodes, const char *name)
{
    e->work += nodes.count;
    for (uint32_t i = 0; i < nodes.count; i++) {
        note(e->settings.nodes, nodes.at[i]);
        if (!name ||
            same(name, dais_schema_xml_name(e->model, dais_node_type(e->model, nodes.at[i]))))
            dais_push_part(e, (DaisPart){nodes.at[i], 0, DAIS_PART_NODE, false});
    }
}

static bool has_text(DaisEvaluator *e, DaisPart part)
{
    const bool is_item = part.kind == DAIS_PART_ITEM;
    return (is_item && !dais_type_is_text(dais_item_type(e->model, part.item))) ||
           *dais_part_text(e, part);
}

static void push_children(DaisEvaluator *e, DaisPart from, const DaisTerm *step)
{
    const char *name = step->text;
    if (from.kind >= DAIS_PART_LABEL && !from.text && step->test >= DAIS_TEST_TEXT &&
        has_text(e, from))
        dais_push_part(e, (DaisPart){from.node, from.item, from.kind, true});
    if (from.kind > DAIS_PART_NODE || step->test == DAIS_TEST_TEXT)
        return;
    if (from.kind == DAIS_PART_DOCUMENT) {
        push_nodes(e, (DaisNodes){&e->model->root, 1}, name);
        return;
    }
    note(e->settings.nodes, from.node);
    if (!name || same(name, "label"))
        dais_push_part(e, (DaisPart){from.node, 0, DAIS_PART_LABEL, false});
    if (!name || same(name, "description"))
        dais_push_part(e, (DaisPart){from.node, 0, DAIS_PART_DESCRIPTION, false});
    push_items(e, from.node, step);
    const DaisNodes children = dais_view_children(&e->view, from.node);
    if (children.count > 0 && (!name || names_a_type(e, step)))
        push_nodes(e, children, name);
}

static void visit_below(DaisEvaluator *e, DaisPart from, GArray *out)
{
    const size_t base = e->top;
    g_array_append_val(out, from);
    push_children(e, from, &EVERY_CHILD);
    for (size_t i = base, end = e->top; i < end && !dais_evaluator_is_spent(e); i++)
        visit_below(e, e->stack[i], out);
    e->work += e->top - base;
    e->top = base;
}

static GArray *self_and_below(DaisEvaluator *e, DaisPart from)
{
    GArray *parts = g_array_new(false, false, sizeof(DaisPart));
    visit_below(e, from, parts);
    return parts;
}

/* What a following child or attribute step could start from: this skips the leaves,
 * so that a search for one item does not come to depend on every other. */
static void push_branches(DaisEvaluator *e, DaisPart from)
{
    dais_push_part(e, from);
    if (from.kind > DAIS_PART_NODE)
        return;
    const DaisNodes below = from.kind == DAIS_PART_DOCUMENT
                                ? (DaisNodes){&e->model->root, 1}
                                : dais_view_children(&e->view, from.node);
    note(e->settings.nodes, from.node);
    e->work += below.count;
    for (uint32_t i = 0; i < below.count && !dais_evaluator_is_spent(e); i++)
        push_branches(e, (DaisPart){below.at[i], 0, DAIS_PART_NODE, false});
}

static void push_parent(DaisEvaluator *e, DaisPart from)
{
    note(e->settings.nodes, from.node);
    if (from.text)
        dais_push_part(e, (DaisPart){from.node, from.item, from.kind, false});
    else if (from.kind > DAIS_PART_NODE)
        dais_push_part(e, (DaisPart){from.node, 0, DAIS_PART_NODE, false});
    else if (from.kind == DAIS_PART_NODE && from.node == e->model->root)
        dais_push_part(e, (DaisPart){from.node, 0, DAIS_PART_DOCUMENT, false});
    else if (from.kind == DAIS_PART_NODE)
        dais_push_part(e,
                       (DaisPart){dais_view_parent(&e->view, from.node), 0, DAIS_PART_NODE, false});
}

void dais_push_axis(DaisEvaluator *e, DaisPart from, const DaisTerm *step)
{
    e->work++;
    switch (step->axis) {
    case DAIS_AXIS_CHILD:
        push_children(e, from, step);
        break;
    case DAIS_AXIS_SELF:
        dais_push_part(e, from);
        break;
    case DAIS_AXIS_PARENT:
        push_parent(e, from);
        break;
    case DAIS_AXIS_ATTRIBUTE:
        if (from.kind == DAIS_PART_NODE && step->test != DAIS_TEST_TEXT &&
            (!step->text || same(step->text, "id")))
            dais_push_part(e, (DaisPart){from.node, 0, DAIS_PART_ID, false});
        break;
    case DAIS_AXIS_DESCENDANT_OR_SELF:
        if (step->test == DAIS_TEST_ELEMENT) {
            push_branches(e, from);
        } else {
            g_autoptr(GArray) parts = self_and_below(e, from);
            for (guint i = 0; i < parts->len; i++)
                dais_push_part(e, g_array_index(parts, DaisPart, i));
        }
    }
}

void dais_push_id(DaisEvaluator *e, DaisId id)
{
    const DaisNode node = dais_view_find(&e->view, id);
    e->work++;
    note(e->settings.nodes, node);
    if (node)
        dais_push_part(e, (DaisPart){node, 0, DAIS_PART_NODE, false});
}

void dais_push_ids(DaisEvaluator *e, const char *text)
{
    for (size_t length = 0; *(text += strspn(text, " \t\r\n")); text += length) {
        char word[DAIS_ID_TEXT_SIZE] = "";
        DaisId id;
        length = strcspn(text, " \t\r\n");
        memcpy(word, text, length == sizeof word - 1 ? length : 0);
        if (dais_id_parse(word, &id))
            dais_push_id(e, id);
    }
}

static const char *branch_text(DaisEvaluator *e, DaisPart part)
{
    g_autoptr(GArray) parts = self_and_below(e, part);
    g_autoptr(GString) all = g_string_new(NULL);
    for (guint i = 0; i < parts->len && !dais_evaluator_is_spent(e); i++)
        if (g_array_index(parts, DaisPart, i).text)
            g_string_append(all, dais_part_text(e, g_array_index(parts, DaisPart, i)));
    return g_string_assign(e->text, all->str)->str;
}

static const char *text_of(DaisEvaluator *e, DaisPart part)
{
    char id[DAIS_ID_TEXT_SIZE];
    const DaisValue value = dais_item_sample(e->model, part.item).value;
    switch (part.kind) {
    case DAIS_PART_ID:
        return g_string_assign(e->text, dais_id_format(dais_node_id(e->model, part.node), id))->str;
    case DAIS_PART_LABEL:
        return dais_view_label(&e->view, part.node);
    case DAIS_PART_DESCRIPTION:
        return dais_node_description(e->model, part.node);
    case DAIS_PART_ITEM:
        if (dais_type_is_text(value.type))
            return dais_value_text(value);
        dais_value_format(value, g_string_truncate(e->text, 0));
        return e->text->str;
    default:
        return branch_text(e, part);
    }
}

const char *dais_part_text(DaisEvaluator *e, DaisPart part)
{
    const char *text = text_of(e, part);
    e->work += 1 + strlen(text) / 32;
    return text;
}

double dais_part_number(DaisEvaluator *e, DaisPart part)
{
    if (part.kind == DAIS_PART_ITEM && dais_type_is_number(dais_item_type(e->model, part.item)))
        return dais_value_number(dais_item_sample(e->model, part.item).value);
    return dais_xpath_number(dais_part_text(e, part));
}

/* NOLINTEND(misc-no-recursion) */

static unsigned depth_of(const DaisView *view, DaisNode node)
{
    unsigned depth = 0;
    for (; node; node = dais_view_parent(view, node))
        depth++;
    return depth;
}

static int order_nodes(const DaisView *view, DaisNode a, DaisNode b)
{
    const int deeper = (int)depth_of(view, a) - (int)depth_of(view, b);
    for (int i = 0; i < deeper; i++)
        a = dais_view_parent(view, a);
    for (int i = 0; i > deeper; i--)
        b = dais_view_parent(view, b);
    if (a == b)
        return deeper;
    while (dais_view_parent(view, a) != dais_view_parent(view, b)) {
        a = dais_view_parent(view, a);
        b = dais_view_parent(view, b);
    }
    return strcmp(dais_view_label(view, a), dais_view_label(view, b));
}

/* Any order in which equal parts meet. */
static gint order_bits(gconstpointer a, gconstpointer b, gpointer unused)
{
    return memcmp(a, b, sizeof(DaisPart));
}

static gint order_parts(gconstpointer first, gconstpointer second, gpointer evaluator)
{
    const DaisEvaluator *e = evaluator;
    const DaisPart *a = first, *b = second;
    if (a->node != b->node)
        return order_nodes(&e->view, a->node, b->node);
    if (a->kind != b->kind || a->item == b->item)
        return a->kind != b->kind ? (int)a->kind - (int)b->kind : (int)a->text - (int)b->text;
    DAIS_EACH_ITEM(item, e->model, a->node) {
        if (item == a->item || item == b->item)
            return item == a->item ? -1 : 1;
    }
    return 0;
}

void dais_tidy_parts(DaisEvaluator *e, size_t base, bool in_order)
{
    const size_t count = e->top - base;
    if (count < 2)
        return;
    e->work += count * (in_order ? 8 : 2);
    if (dais_evaluator_is_spent(e))
        return;
    DaisPart *parts = e->stack + base;
    g_qsort_with_data(parts, (gint)count, sizeof *parts, in_order ? order_parts : order_bits, e);
    e->top = base + 1;
    for (size_t i = 1; i < count; i++)
        if (order_bits(&parts[i], &e->stack[e->top - 1], NULL) != 0)
            e->stack[e->top++] = parts[i];
}

uint32_t dais_node_position(DaisEvaluator *e, DaisNode node)
{
    const DaisNode parent = dais_view_parent(&e->view, node);
    const DaisNodes siblings = parent ? dais_view_children(&e->view, parent) : (DaisNodes){0};
    const char *label = dais_view_label(&e->view, node);
    uint32_t low = 0, high = siblings.count;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (strcmp(dais_view_label(&e->view, siblings.at[middle]), label) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    note(e->settings.nodes, parent);
    return low + 1;
}
