/* Compiles expressions, by recursive descent. */
#include "base/xml.h"
#include "expr/syntax.h"

#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): DAIS_MAX_NESTING bounds it. */

typedef struct {
    const char *text, *at;
    DaisExpr *expr;
    unsigned nesting, searches, predicates;
    GError **error;
} Parser;

static const char *number_end(const char *at)
{
    const char *start = at;
    at += strspn(at, G_CSET_DIGITS);
    if (*at == '.' && (at > start || g_ascii_isdigit(at[1])))
        at += 1 + strspn(at + 1, G_CSET_DIGITS);
    if (at == start || (*at != 'e' && *at != 'E'))
        return at;
    const char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
    return g_ascii_isdigit(*digits) ? digits + strspn(digits, G_CSET_DIGITS) : at;
}

double dais_xpath_number(const char *text)
{
    text += strspn(text, " \t\r\n");
    const char *digits = text + (*text == '-'), *end = number_end(digits);
    return end > digits && !end[strspn(end, " \t\r\n")] ? g_ascii_strtod(text, NULL) : NAN;
}

G_GNUC_PRINTF(2, 3)
static DaisTerm *refuse(Parser *p, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *reason = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_set_error(p->error, DAIS_ERROR, DAIS_ERROR_INVALID, "column %ld: %s",
                g_utf8_pointer_to_offset(p->text, p->at) + 1, reason);
    return NULL;
}

static DaisTerm *make(Parser *p, DaisTermKind kind, const DaisTerm *left)
{
    DaisTerm *term = g_new0(DaisTerm, 1);
    term->kind = kind;
    term->left = left;
    g_ptr_array_add(p->expr->terms, term);
    return term;
}

static char peek(Parser *p)
{
    p->at += strspn(p->at, " \t\r\n");
    return *p->at;
}

static bool take(Parser *p, const char *symbol)
{
    peek(p);
    const bool found = g_str_has_prefix(p->at, symbol);
    p->at += found ? strlen(symbol) : 0;
    return found;
}

static size_t name_length(Parser *p)
{
    const char *end = (peek(p), p->at);
    while (*end && dais_xml_is_name_character(g_utf8_get_char(end), end == p->at))
        end = g_utf8_next_char(end);
    return (size_t)(end - p->at);
}

static bool at_word(Parser *p, const char *word)
{
    return name_length(p) == strlen(word) && g_str_has_prefix(p->at, word);
}

/* What stands where an operand has ended, and `wanted` should. */
static DaisTerm *refuse_leftover(Parser *p, const char *wanted)
{
    const char c = peek(p);
    if (c == '|')
        return refuse(p, "the union operator | is not supported; use or");
    if ((c && strchr("+-*", c)) || at_word(p, "div") || at_word(p, "mod"))
        return refuse(p, "arithmetic (+ - * div mod) is not supported");
    return refuse(p, "expected %s, not %s", wanted, c ? "this" : "the end");
}

static DaisTerm *parse_level(Parser *p, DaisTermKind level);

/* After an opening bracket or parenthesis: what is inside, and the closing one. */
static DaisTerm *parse_inner(Parser *p, const char *closing)
{
    if (++p->nesting > DAIS_MAX_NESTING)
        return refuse(p, "brackets are nested more than %d deep", DAIS_MAX_NESTING);
    DaisTerm *inner = parse_level(p, DAIS_TERM_OR);
    p->nesting--;
    return !inner || take(p, closing) ? inner : refuse_leftover(p, closing);
}

static DaisTerm *parse_predicates(Parser *p, DaisTerm *owner)
{
    for (const DaisTerm **link = &owner->predicates; take(p, "[");) {
        p->predicates++;
        DaisTerm *predicate = parse_inner(p, "]");
        p->predicates--;
        if (!predicate)
            return NULL;
        *link = predicate;
        link = &predicate->next;
    }
    return owner;
}

/* Whether the name here is followed by a parenthesis. */
static bool at_call(Parser *p)
{
    const size_t length = name_length(p);
    return length > 0 && p->at[length + strspn(p->at + length, " \t\r\n")] == '(';
}

static DaisTerm *parse_test(Parser *p, DaisTerm *step)
{
    const size_t length = name_length(p);
    if (take(p, "*")) {
        step->test = DAIS_TEST_ELEMENT;
        return step;
    }
    if (length == 0)
        return refuse(p, *p->at == '$' ? "variables are not supported"
                                       : "expected a name, a number or a string");
    if (at_call(p)) {
        step->test = at_word(p, "text") ? DAIS_TEST_TEXT : DAIS_TEST_ANY;
        if (!at_word(p, "text") && !at_word(p, "node"))
            return refuse(p, "%.*s() is not supported here", (int)length, p->at);
        p->at += length;
        return take(p, "(") && take(p, ")") ? step : refuse_leftover(p, ")");
    }
    const char *after = p->at + length + strspn(p->at + length, " \t\r\n");
    if (*after == ':')
        return refuse(p,
                      after[1] == ':'
                          ? "named axes (::) are not supported; use the short forms . .. @ and //"
                          : "namespace prefixes are not supported");
    step->text = g_strndup(p->at, length);
    p->at += length;
    return step;
}

static DaisTerm *parse_step(Parser *p, const DaisTerm *from)
{
    DaisTerm *step = make(p, DAIS_TERM_STEP, from);
    if (peek(p) == '.') {
        step->test = DAIS_TEST_ANY;
        step->axis = take(p, "..") ? DAIS_AXIS_PARENT : (take(p, "."), DAIS_AXIS_SELF);
        return step;
    }
    step->axis = take(p, "@") ? DAIS_AXIS_ATTRIBUTE : DAIS_AXIS_CHILD;
    return parse_test(p, step) ? parse_predicates(p, step) : NULL;
}

/* The steps after a start. Each search counts against those in the path's predicates. */
static DaisTerm *parse_steps(Parser *p, DaisTerm *path)
{
    const unsigned outer = p->searches;
    while (path && peek(p) == '/') {
        if (p->at[1] == '/' && outer == DAIS_MAX_SEARCHES)
            return refuse(p, "// is nested more than %d deep, which would take too much work",
                          DAIS_MAX_SEARCHES);
        if (take(p, "//")) {
            p->searches = outer + 1;
            path = make(p, DAIS_TERM_STEP, path);
            path->axis = DAIS_AXIS_DESCENDANT_OR_SELF;
            /* If a name or an attribute follows, only branches can lead to one. */
            path->test = peek(p) == '.' || at_call(p) ? DAIS_TEST_ANY : DAIS_TEST_ELEMENT;
        } else if (take(p, "/") && path->kind == DAIS_TERM_DOCUMENT && !name_length(p) &&
                   !(peek(p) && strchr("*.@", *p->at))) {
            break;
        }
        path = parse_step(p, path);
    }
    p->searches = outer;
    return path;
}

static DaisTerm *parse_call(Parser *p)
{
    static const struct {
        const char *name;
        DaisTermKind kind;
        bool has_argument;
    } functions[] = {{"id", DAIS_TERM_ID, true},
                     {"not", DAIS_TERM_NOT, true},
                     {"position", DAIS_TERM_POSITION, false},
                     {"true", DAIS_TERM_TRUE, false},
                     {"false", DAIS_TERM_FALSE, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++) {
        if (!at_word(p, functions[i].name))
            continue;
        take(p, functions[i].name);
        take(p, "(");
        DaisTerm *call = make(p, functions[i].kind, NULL);
        p->expr->uses_position |= call->kind == DAIS_TERM_POSITION && p->predicates == 0;
        if (!functions[i].has_argument)
            return take(p, ")") ? call : refuse(p, "%s() takes no argument", functions[i].name);
        call->left = parse_inner(p, ")");
        return call->left ? call : NULL;
    }
    return refuse(
        p, "the function %.*s() is not supported; there are id, position, not, true and false",
        (int)name_length(p), p->at);
}

static DaisTerm *parse_literal(Parser *p)
{
    const char *close = strchr(p->at + 1, *p->at);
    if (!close)
        return refuse(p, "the string has no closing quote");
    DaisTerm *term = make(p, DAIS_TERM_STRING, NULL);
    term->text = g_strndup(p->at + 1, (gsize)(close - p->at - 1));
    term->number = dais_xpath_number(term->text);
    p->at = close + 1;
    return term;
}

static DaisTerm *parse_number(Parser *p)
{
    const double sign = take(p, "-") ? -1 : 1;
    const char *end = (peek(p), number_end(p->at));
    if (end == p->at)
        return refuse(p, "arithmetic is not supported; a minus may only start a number");
    g_autofree char *digits = g_strndup(p->at, (gsize)(end - p->at));
    DaisTerm *term = make(p, DAIS_TERM_NUMBER, NULL);
    term->number = sign * g_ascii_strtod(digits, NULL);
    p->at = end;
    return term;
}

static DaisTerm *parse_operand(Parser *p)
{
    const char c = peek(p);
    DaisTerm *term = NULL;
    if (c == '/')
        return parse_steps(p, make(p, DAIS_TERM_DOCUMENT, NULL));
    if (c == '"' || c == '\'')
        term = parse_literal(p);
    else if (c == '-' || number_end(p->at) > p->at)
        term = parse_number(p);
    else if (take(p, "("))
        term = parse_inner(p, ")");
    else if (at_call(p) && !at_word(p, "text") && !at_word(p, "node"))
        term = parse_call(p);
    else
        return parse_steps(p, parse_step(p, make(p, DAIS_TERM_CONTEXT, NULL)));

    if (term && (peek(p) == '[' || peek(p) == '/') && dais_term_yield(term) != DAIS_YIELDS_SET)
        return refuse(p, "only a set of elements can be followed by %c", *p->at);
    if (term && peek(p) == '[')
        term = parse_predicates(p, make(p, DAIS_TERM_FILTER, term));
    return parse_steps(p, term);
}

/* Operators by level, the loosest first; each level is named by its first. */
static const struct {
    DaisTermKind level, kind;
    const char *symbol;
} OPERATORS[] = {
    {DAIS_TERM_OR, DAIS_TERM_OR, "or"}, {DAIS_TERM_AND, DAIS_TERM_AND, "and"},
    {DAIS_TERM_EQ, DAIS_TERM_EQ, "="},  {DAIS_TERM_EQ, DAIS_TERM_NE, "!="},
    {DAIS_TERM_LT, DAIS_TERM_LE, "<="}, {DAIS_TERM_LT, DAIS_TERM_LT, "<"},
    {DAIS_TERM_LT, DAIS_TERM_GE, ">="}, {DAIS_TERM_LT, DAIS_TERM_GT, ">"},
};

static DaisTerm *parse_tighter(Parser *p, DaisTermKind level)
{
    return level == DAIS_TERM_LT ? parse_operand(p)
                                 : parse_level(p, level == DAIS_TERM_EQ ? DAIS_TERM_LT : level + 1);
}

static DaisTerm *parse_level(Parser *p, DaisTermKind level)
{
    DaisTerm *term = parse_tighter(p, level);
    for (size_t i = 0; term && i < G_N_ELEMENTS(OPERATORS);) {
        const char *symbol = OPERATORS[i].symbol;
        if (OPERATORS[i].level != level || (level < DAIS_TERM_EQ && !at_word(p, symbol)) ||
            !take(p, symbol)) {
            i++;
            continue;
        }
        term = make(p, OPERATORS[i].kind, term);
        term->right = parse_tighter(p, level);
        if (!term->right)
            return NULL;
        i = 0;
    }
    return term;
}

/* NOLINTEND(misc-no-recursion) */

static void free_term(gpointer term)
{
    g_free(((DaisTerm *)term)->text);
    g_free(term);
}

DaisExpr *dais_expr_new(const char *text, GError **error)
{
    g_autoptr(DaisExpr) expr = g_new0(DaisExpr, 1);
    expr->terms = g_ptr_array_new_with_free_func(free_term);
    Parser parser = {text, text, expr, .error = error};
    if (!g_utf8_validate(text, -1, NULL))
        refuse(&parser, "the expression is not UTF-8");
    else if (g_utf8_strlen(text, -1) > DAIS_MAX_EXPRESSION)
        refuse(&parser, "the expression is longer than %d characters", DAIS_MAX_EXPRESSION);
    else if ((expr->top = parse_level(&parser, DAIS_TERM_OR)) && peek(&parser))
        expr->top = refuse_leftover(&parser, "an operator or the end");
    if (!expr->top)
        return NULL;
    expr->uses_position |= dais_term_yield(expr->top) == DAIS_YIELDS_NUMBER;
    return g_steal_pointer(&expr);
}

void dais_expr_free(DaisExpr *expr)
{
    g_ptr_array_unref(expr->terms);
    g_free(expr);
}

bool dais_expr_is_selection(const DaisExpr *expr)
{
    const DaisTerm *term = expr->top;
    if (dais_term_yield(term) != DAIS_YIELDS_SET)
        return false;
    while (term->left && dais_term_yield(term) == DAIS_YIELDS_SET)
        term = term->left;
    return term->kind == DAIS_TERM_DOCUMENT || term->kind == DAIS_TERM_STRING;
}
