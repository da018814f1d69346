/* A view as an XML document, without building one.
 *
 * A node is an element named after its type, with an attribute `id` and, in this
 * order, the children `label`, `description`, its items and its nodes. An item is
 * an element named Type.property, and is there only while it has a usable value. */
#pragma once

#include "expr/syntax.h"

/* In document order within one node. */
typedef enum {
    DAIS_PART_DOCUMENT,
    DAIS_PART_NODE,
    DAIS_PART_ID,
    DAIS_PART_LABEL,
    DAIS_PART_DESCRIPTION,
    DAIS_PART_ITEM,
} DaisPartKind;

/* What XPath calls a node. */
typedef struct {
    DaisNode node;
    uint32_t item : 28, kind : 3, text : 1; /* With `text`, the text inside the element. */
} DaisPart;

struct DaisEvaluator {
    DaisView view;
    const DaisModel *model;
    DaisEvaluation settings;
    uint64_t work, work_limit;
    DaisPart *stack; /* Sets of parts, one above another. */
    size_t top, capacity;
    GString *text;
    GHashTable *type_names; /* Made when first needed. */
    const DaisTerm *asked;  /* The last step that was looked up there, and the answer. */
    bool answer;
};

static inline bool dais_evaluator_is_spent(const DaisEvaluator *e)
{
    return e->work > e->work_limit;
}

static inline void dais_push_part(DaisEvaluator *e, DaisPart part)
{
    if (e->top == e->capacity) {
        e->capacity = e->capacity * 2 + 64;
        e->stack = g_renew(DaisPart, e->stack, e->capacity);
    }
    e->stack[e->top++] = part;
}

static inline bool dais_item_is_visible(const DaisModel *model, DaisItem item)
{
    return dais_quality_is_usable(dais_item_sample(model, item).quality) &&
           (dais_item_access(model, item) & DAIS_ACCESS_READ);
}

/* Pushes the parts that a step's axis and test lead to from one, in document order. */
void dais_push_axis(DaisEvaluator *e, DaisPart from, const DaisTerm *step);
/* Pushes the nodes whose ids are listed in `text`. */
void dais_push_ids(DaisEvaluator *e, const char *text);
void dais_push_id(DaisEvaluator *e, DaisId id);

/* The string value, which is good until the next call; and the number it is. */
const char *dais_part_text(DaisEvaluator *e, DaisPart part);
double dais_part_number(DaisEvaluator *e, DaisPart part);

/* Drops repeats from the set that starts at `base`, and may put it in document order. */
void dais_tidy_parts(DaisEvaluator *e, size_t base, bool in_order);

/* A node's place among its parent's nodes, from 1. */
uint32_t dais_node_position(DaisEvaluator *e, DaisNode node);
