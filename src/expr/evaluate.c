/* Evaluates compiled expressions by the rules of XPath 1.0. Sets of parts live on
 * the evaluator's stack: each runs from a base to the top. */
#include "expr/document.h"

#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): as deep as the expression, whose length is limited. */

typedef struct {
    DaisPart part;
    size_t position;
    double slack; /* It changes sign inside not(). */
} Context;

static bool truth_of(DaisEvaluator *e, const DaisTerm *term, Context context);
static void push_set(DaisEvaluator *e, const DaisTerm *term, Context context);

static double number_of(DaisEvaluator *e, const DaisTerm *term, Context context)
{
    if (term->kind == DAIS_TERM_POSITION)
        return (double)context.position;
    return dais_term_yield(term) == DAIS_YIELDS_BOOLEAN ? truth_of(e, term, context) : term->number;
}

static bool holds(DaisEvaluator *e, const DaisTerm *predicate, Context context)
{
    return dais_term_yield(predicate) == DAIS_YIELDS_NUMBER
               ? number_of(e, predicate, context) == (double)context.position
               : truth_of(e, predicate, context);
}

static void apply_predicates(DaisEvaluator *e, size_t base, const DaisTerm *predicate, double slack)
{
    for (; predicate; predicate = predicate->next) {
        size_t kept = base;
        for (size_t i = base, end = e->top; i < end && !dais_evaluator_is_spent(e); i++) {
            const DaisPart part = e->stack[i];
            if (holds(e, predicate, (Context){part, i - base + 1, slack}))
                e->stack[kept++] = part;
        }
        e->top = kept;
    }
}

/* Replaces the set from `base` to `end` by the one above it. */
static void lower(DaisEvaluator *e, size_t base, size_t end)
{
    for (size_t i = end; i < e->top; i++)
        e->stack[base + i - end] = e->stack[i];
    e->top -= end - base;
}

static void push_step(DaisEvaluator *e, const DaisTerm *step, Context context)
{
    const size_t base = e->top;
    if (step->left->kind == DAIS_TERM_CONTEXT) {
        dais_push_axis(e, context.part, step);
        apply_predicates(e, base, step->predicates, context.slack);
        return;
    }
    push_set(e, step->left, context);
    const size_t end = e->top;
    for (size_t i = base; i < end && !dais_evaluator_is_spent(e); i++) {
        const size_t start = e->top;
        dais_push_axis(e, e->stack[i], step);
        apply_predicates(e, start, step->predicates, context.slack);
    }
    lower(e, base, end);
    if (end - base > 1 &&
        (step->axis == DAIS_AXIS_PARENT || step->axis == DAIS_AXIS_DESCENDANT_OR_SELF))
        dais_tidy_parts(e, base, false);
}

static void push_identified(DaisEvaluator *e, const DaisTerm *argument, Context context)
{
    const size_t base = e->top;
    if (argument->kind == DAIS_TERM_STRING)
        dais_push_ids(e, argument->text);
    if (dais_term_yield(argument) == DAIS_YIELDS_SET) {
        push_set(e, argument, context);
        const size_t end = e->top;
        for (size_t i = base; i < end && !dais_evaluator_is_spent(e); i++) {
            const DaisValue value = dais_item_sample(e->model, e->stack[i].item).value;
            if (value.type == DAIS_TYPE_RESOURCE)
                dais_push_id(e, dais_value_id(value));
            else
                dais_push_ids(e, dais_part_text(e, e->stack[i]));
        }
        lower(e, base, end);
    }
    dais_tidy_parts(e, base, false);
}

static void push_set(DaisEvaluator *e, const DaisTerm *term, Context context)
{
    const size_t base = e->top;
    switch (term->kind) {
    case DAIS_TERM_STEP:
        push_step(e, term, context);
        break;
    case DAIS_TERM_ID:
        push_identified(e, term->left, context);
        break;
    case DAIS_TERM_FILTER:
        push_set(e, term->left, context);
        dais_tidy_parts(e, base, true);
        apply_predicates(e, base, term->predicates, context.slack);
        break;
    default:
        dais_push_part(e, (DaisPart){e->model->root, 0, DAIS_PART_DOCUMENT, false});
    }
}

static bool relate(DaisTermKind relation, double a, double b, double slack)
{
    switch (relation) {
    case DAIS_TERM_EQ:
        return a == b;
    case DAIS_TERM_NE:
        return a != b;
    case DAIS_TERM_LT:
        return a < b + slack;
    case DAIS_TERM_LE:
        return a <= b + slack;
    case DAIS_TERM_GT:
        return a > b - slack;
    default:
        return a >= b - slack;
    }
}

/* One side of a comparison: a set on the stack, or one value. */
typedef struct {
    const DaisTerm *term;
    bool is_set;
    size_t base, count;
} Side;

static Side side_of(DaisEvaluator *e, const DaisTerm *term, Context context)
{
    Side side = {term, dais_term_yield(term) == DAIS_YIELDS_SET, e->top, 1};
    if (side.is_set) {
        push_set(e, term, context);
        side.count = e->top - side.base;
    }
    return side;
}

static double number_at(DaisEvaluator *e, const Side *side, size_t index, Context context)
{
    e->work++;
    return side->is_set ? dais_part_number(e, e->stack[side->base + index])
                        : number_of(e, side->term, context);
}

static const char *text_at(DaisEvaluator *e, const Side *side, size_t index)
{
    return side->is_set ? dais_part_text(e, e->stack[side->base + index]) : side->term->text;
}

static bool any_pair(DaisEvaluator *e, DaisTermKind relation, const Side *a, const Side *b,
                     Context context)
{
    const bool as_text = relation <= DAIS_TERM_NE &&
                         dais_term_yield(a->term) >= DAIS_YIELDS_STRING &&
                         dais_term_yield(b->term) >= DAIS_YIELDS_STRING;
    for (size_t i = 0; i < a->count && !dais_evaluator_is_spent(e); i++) {
        const double number = as_text ? 0 : number_at(e, a, i, context);
        const char *text = as_text ? text_at(e, a, i) : NULL;
        g_autofree char *kept = as_text && b->is_set ? g_strdup(text) : NULL;
        for (size_t j = 0; j < b->count && !dais_evaluator_is_spent(e); j++)
            if (as_text ? (strcmp(kept ? kept : text, text_at(e, b, j)) == 0) ==
                              (relation == DAIS_TERM_EQ)
                        : relate(relation, number, number_at(e, b, j, context), context.slack))
                return true;
    }
    return false;
}

/* Beside a boolean, a set counts as one too; and in = and != anything does. */
static double beside_boolean(DaisEvaluator *e, const DaisTerm *term, bool equality, Context context)
{
    return equality || dais_term_yield(term) == DAIS_YIELDS_SET ? truth_of(e, term, context)
                                                                : number_of(e, term, context);
}

static bool compare(DaisEvaluator *e, const DaisTerm *term, Context context)
{
    if (dais_term_yield(term->left) == DAIS_YIELDS_BOOLEAN ||
        dais_term_yield(term->right) == DAIS_YIELDS_BOOLEAN) {
        const bool equality = term->kind <= DAIS_TERM_NE;
        context.slack = 0;
        return relate(term->kind, beside_boolean(e, term->left, equality, context),
                      beside_boolean(e, term->right, equality, context), 0);
    }
    const Side a = side_of(e, term->left, context), b = side_of(e, term->right, context);
    const bool result = any_pair(e, term->kind, &a, &b, context);
    e->top = a.base;
    return result;
}

static bool truth_of(DaisEvaluator *e, const DaisTerm *term, Context context)
{
    e->work++;
    switch (term->kind) {
    case DAIS_TERM_OR:
        return truth_of(e, term->left, context) || truth_of(e, term->right, context);
    case DAIS_TERM_AND:
        return truth_of(e, term->left, context) && truth_of(e, term->right, context);
    case DAIS_TERM_NOT:
        context.slack = -context.slack;
        return !truth_of(e, term->left, context);
    case DAIS_TERM_TRUE:
    case DAIS_TERM_POSITION:
        return true;
    case DAIS_TERM_FALSE:
        return false;
    case DAIS_TERM_NUMBER:
        return term->number != 0;
    case DAIS_TERM_STRING:
        return *term->text != '\0';
    default:
        if (term->kind <= DAIS_TERM_GE)
            return compare(e, term, context);
    }
    const Side set = side_of(e, term, context);
    e->top = set.base;
    return set.count > 0;
}

/* NOLINTEND(misc-no-recursion) */

DaisEvaluator *dais_evaluator_new(const DaisView *view)
{
    DaisEvaluator *e = g_new0(DaisEvaluator, 1);
    e->view = *view;
    e->model = view->model;
    e->text = g_string_new(NULL);
    return e;
}

void dais_evaluator_reset(DaisEvaluator *e)
{
    g_clear_pointer(&e->type_names, g_hash_table_unref);
    g_clear_pointer(&e->stack, g_free);
    e->capacity = 0;
    e->asked = NULL;
}

void dais_evaluator_free(DaisEvaluator *e)
{
    dais_evaluator_reset(e);
    g_string_free(e->text, true);
    g_free(e);
}

DaisEvaluation *dais_evaluator_settings(DaisEvaluator *e)
{
    return &e->settings;
}

uint64_t dais_evaluator_work(const DaisEvaluator *e)
{
    return e->work;
}

static bool within_limit(const DaisEvaluator *e, GError **error)
{
    return !dais_evaluator_is_spent(e) ||
           dais_fail(error, DAIS_ERROR_LIMIT,
                     "the expression takes too much work; narrow its // steps");
}

bool dais_expr_test(const DaisExpr *expr, DaisEvaluator *e, DaisNode node, GError **error)
{
    e->top = 0;
    e->work_limit = e->work + DAIS_MAX_WORK;
    const Context context = {{node, 0, DAIS_PART_NODE, false},
                             expr->uses_position ? dais_node_position(e, node) : 1,
                             e->settings.slack};
    const bool result = holds(e, expr->top, context);
    return within_limit(e, error) && result;
}

GArray *dais_expr_select(const DaisExpr *expr, DaisEvaluator *e, GError **error)
{
    e->top = 0;
    e->work_limit = e->work + DAIS_MAX_WORK + UINT64_C(200) * dais_model_node_end(e->model);
    push_set(e, expr->top, (Context){0});
    for (size_t i = 0; i < e->top; i++)
        e->stack[i] = (DaisPart){e->stack[i].node, 0, DAIS_PART_NODE, false};
    dais_tidy_parts(e, 0, false);
    if (!within_limit(e, error))
        return NULL;
    GArray *nodes = g_array_new(false, false, sizeof(DaisNode));
    for (size_t i = 0; i < e->top; i++)
        g_array_append_val(nodes, e->stack[i].node);
    return nodes;
}
