/* Expressions, against libxml2's XPath on the exported document. */
#include "expr/syntax.h"
#include "fuzz.h"
#include "plant.h"

#include <libxml/xpath.h>
#include <string.h>

static const char GRID[] =
    "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:c='urn:cim#'>"
    "<c:Bay r:ID='_1'><c:IdentifiedObject.name>a</c:IdentifiedObject.name>"
    "<c:X.size>2</c:X.size><c:X.next r:resource='#_3'/></c:Bay>"
    "<c:Pump r:ID='_2'><c:IdentifiedObject.name>1</c:IdentifiedObject.name>"
    "<c:Equipment.EquipmentContainer r:resource='#_1'/><c:X.size>-2.5</c:X.size>"
    "<c:X.open>true</c:X.open><c:X.next r:resource='#_1'/></c:Pump>"
    "<c:Pump r:ID='_3'><c:IdentifiedObject.name>b</c:IdentifiedObject.name>"
    "<c:Equipment.EquipmentContainer r:resource='#_1'/><c:X.description>2</c:X.description>"
    "<c:X.open>false</c:X.open></c:Pump></r:RDF>";

static FuzzPlant plant;
static xmlXPathContext *context;
static xmlXPathObject *elements;

static void ignore(void *data, xmlError *error) {}

static void start(void)
{
    plant = fuzz_plant_new();
    fuzz_load(&plant, GRID);
    g_autofree char *text = fuzz_export(&plant, FUZZ_XML);
    context = xmlXPathNewContext(fuzz_parse_xml(text, strlen(text)));
    context->error = ignore;
    elements = xmlXPathEval((const xmlChar *)"//*[@id]", context);
}

/* Whether it stays within XPath itself, and within what libxml2 gets right. */
static bool is_comparable(const DaisExpr *expr)
{
    static const char *const bare[] = {"size", "next", "open", "name", "EquipmentContainer", NULL};
    for (guint i = 0; i < expr->terms->len; i++) {
        const DaisTerm *term = expr->terms->pdata[i];
        if (term->kind == DAIS_TERM_STEP && term->text && g_strv_contains(bare, term->text))
            return false;
    }
    return true;
}

/* What libxml2 says of a predicate at the nth node of its parent; or -1. */
static int their_answer(xmlXPathCompExpr *expr, xmlNode *element)
{
    context->node = element;
    context->proximityPosition = context->contextSize = 1;
    for (xmlNode *before = element->prev; before; before = before->prev)
        context->proximityPosition += xmlHasProp(before, (const xmlChar *)"id") != NULL;
    context->opLimit = 100000;
    context->opCount = 0;
    const int position = context->proximityPosition;
    xmlXPathObject *result = xmlXPathCompiledEval(expr, context);
    const int answer = !result                        ? -1
                       : result->type == XPATH_NUMBER ? result->floatval == position
                                                      : xmlXPathCastToBoolean(result);
    xmlXPathFreeObject(result);
    return answer;
}

FUZZ(expression)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisExpr) expr = dais_expr_new(text, &error);
    if (!expr) {
        g_assert_true(g_str_has_prefix(error->message, "column ") &&
                      g_utf8_validate(error->message, -1, NULL));
        return;
    }
    if (!context)
        start();
    DAIS_READ(plant.model);
    const DaisView view = dais_view_default(plant.model);
    g_autoptr(DaisEvaluator) evaluator = dais_evaluator_new(&view);
    g_autoptr(GArray) selected =
        dais_expr_is_selection(expr) ? dais_expr_select(expr, evaluator, &error) : NULL;
    context->depth = 0;
    xmlXPathCompExpr *theirs =
        is_comparable(expr) ? xmlXPathCtxtCompile(context, (const xmlChar *)text) : NULL;
    for (int i = 0; i < elements->nodesetval->nodeNr && !error; i++) {
        xmlNode *element = elements->nodesetval->nodeTab[i];
        g_autofree char *id_text = dais_xml_attribute(element, "id");
        DaisId id;
        g_assert_true(dais_id_parse(id_text, &id));
        const bool answer = dais_expr_test(expr, evaluator, dais_view_find(&view, id), &error);
        const int expected = theirs && !error ? their_answer(theirs, element) : -1;
        if (expected >= 0 && answer != expected)
            g_error("%s at %s: libxml2 says %d", text, xmlGetNodePath(element), expected);
        g_assert_true(error || !selected || answer == (selected->len > 0));
    }
    xmlXPathFreeCompExpr(theirs);
}
