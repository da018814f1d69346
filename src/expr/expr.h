/* DAIS expressions: XPath 1.0 predicates, without union, arithmetic or named axes.
 *
 * They see a view as the XML document of document.h, but no document is built: an
 * expression is compiled once, and walks the live model. */
#pragma once

#include "model/view.h"

#define DAIS_MAX_EXPRESSION 4096        /* Characters. */
#define DAIS_MAX_NESTING 32             /* Of brackets and parentheses. */
#define DAIS_MAX_SEARCHES 2             /* Of // inside the predicate of a //. */
#define DAIS_MAX_WORK UINT64_C(2000000) /* Elements visited for one node. */

/* It never changes, so threads may share it. */
typedef struct DaisExpr DaisExpr;

/* An error starts with the column, as in "column 7: ...". */
DaisExpr *dais_expr_new(const char *text, GError **error);
void dais_expr_free(DaisExpr *expr);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisExpr, dais_expr_free)

/* Whether it gives the same set of elements wherever it is asked, as //Pump does. */
bool dais_expr_is_selection(const DaisExpr *expr);

/* One thread's working space. It remembers which names are those of types, so
 * reset it when the structure of the model changes. */
typedef struct DaisEvaluator DaisEvaluator;

DaisEvaluator *dais_evaluator_new(const DaisView *view);
void dais_evaluator_reset(DaisEvaluator *evaluator);
void dais_evaluator_free(DaisEvaluator *evaluator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisEvaluator, dais_evaluator_free)

typedef struct {
    /* Items count as present even while they have no usable value. */
    bool all_items;
    /* Hysteresis: numbers may fall this far short of a <, <=, > or >= that holds. */
    double slack;
    /* If given, these collect what the answer depends on: the DaisNode of each node
     * that was looked at or into, and the DaisItem of each item that was looked
     * for, usable or not. There may be repeats. Node 0 stands for "any new node". */
    GArray *nodes, *items;
} DaisEvaluation;

/* How the next evaluations go; all zeros to start with. */
DaisEvaluation *dais_evaluator_settings(DaisEvaluator *evaluator);
/* Elements visited so far. */
uint64_t dais_evaluator_work(const DaisEvaluator *evaluator);

/* Both need DAIS_READ or DAIS_EDIT. Past the limit on work, they fail. A node's
 * position() is its place among the nodes of its parent, from 1. */
bool dais_expr_test(const DaisExpr *expr, DaisEvaluator *evaluator, DaisNode node, GError **error);
/* For a selection: an array of the DaisNode that each selected element is, or is in. */
GArray *dais_expr_select(const DaisExpr *expr, DaisEvaluator *evaluator, GError **error);
