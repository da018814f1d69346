/* A compiled expression; shared by the parser and the evaluator. */
#pragma once

#include "expr/expr.h"

typedef enum {
    DAIS_AXIS_SELF,
    DAIS_AXIS_PARENT,
    DAIS_AXIS_CHILD,
    DAIS_AXIS_ATTRIBUTE,
    DAIS_AXIS_DESCENDANT_OR_SELF
} DaisAxis;

typedef enum { DAIS_TEST_NAME, DAIS_TEST_ELEMENT, DAIS_TEST_TEXT, DAIS_TEST_ANY } DaisTest;

typedef enum {
    DAIS_TERM_OR,
    DAIS_TERM_AND,
    DAIS_TERM_EQ,
    DAIS_TERM_NE,
    DAIS_TERM_LT,
    DAIS_TERM_LE,
    DAIS_TERM_GT,
    DAIS_TERM_GE,
    DAIS_TERM_NOT,
    DAIS_TERM_TRUE,
    DAIS_TERM_FALSE,
    DAIS_TERM_NUMBER,
    DAIS_TERM_POSITION,
    DAIS_TERM_STRING,
    DAIS_TERM_ID,
    DAIS_TERM_CONTEXT,
    DAIS_TERM_DOCUMENT, /* Where a relative and an absolute path start. */
    DAIS_TERM_STEP,     /* From each element of `left`. */
    DAIS_TERM_FILTER,   /* All of `left`, in document order. */
} DaisTermKind;

typedef struct DaisTerm DaisTerm;
struct DaisTerm {
    DaisTermKind kind;
    const DaisTerm *left, *right;
    double number; /* Of a string too, which a comparison may want as one. */
    char *text;    /* A string, or the name that a step tests. */
    DaisAxis axis;
    DaisTest test;
    const DaisTerm *predicates; /* Of a step or a filter: the first. */
    const DaisTerm *next;       /* Of a predicate. */
};

struct DaisExpr {
    const DaisTerm *top;
    GPtrArray *terms;
    bool uses_position;
};

typedef enum {
    DAIS_YIELDS_BOOLEAN,
    DAIS_YIELDS_NUMBER,
    DAIS_YIELDS_STRING,
    DAIS_YIELDS_SET
} DaisYield;

static inline DaisYield dais_term_yield(const DaisTerm *term)
{
    if (term->kind <= DAIS_TERM_FALSE)
        return DAIS_YIELDS_BOOLEAN;
    if (term->kind <= DAIS_TERM_POSITION)
        return DAIS_YIELDS_NUMBER;
    return term->kind == DAIS_TERM_STRING ? DAIS_YIELDS_STRING : DAIS_YIELDS_SET;
}

/* XPath's number(), which here also reads an exponent. */
double dais_xpath_number(const char *text);
