/* Expressions, against libxml2's XPath on the exported document. */
#include "base/xml.h"
#include "export/export.h"
#include "expr/expr.h"
#include "unit.h"

#include <libxml/xpath.h>

#define PICK(random, ...)                                                                          \
    ((const char *[]){__VA_ARGS__})[g_rand_int_range(                                              \
        random, 0, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

static bool chance(GRand *random, double share)
{
    return g_rand_double(random) < share;
}

static void add_attributes(GRand *random, GString *out, int count)
{
    if (chance(random, 0.7))
        g_string_append_printf(out, "<c:X.size>%s</c:X.size>",
                               PICK(random, "0", "1", "2", "2.5", "-3", "100"));
    if (chance(random, 0.5))
        g_string_append_printf(out, "<c:X.open>%s</c:X.open>", PICK(random, "true", "false"));
    if (chance(random, 0.5))
        g_string_append_printf(out, "<c:X.note>%s</c:X.note>",
                               PICK(random, "a", "b", "2", "2.0", "a &amp; b", "ø"));
    if (chance(random, 0.3))
        g_string_append_printf(out, "<c:X.description>%s</c:X.description>",
                               PICK(random, "a", "1"));
    if (chance(random, 0.6))
        g_string_append_printf(out, "<c:X.next r:resource='#_%d'/>",
                               g_rand_int_range(random, 0, count + 2));
}

static DaisModel *random_model(GRand *random)
{
    const int count = g_rand_int_range(random, 3, 25);
    g_autoptr(GString) text = g_string_new(
        "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:c='urn:cim#'>");
    for (int i = 0; i < count; i++) {
        const char *type = PICK(random, "Bay", "Pump", "Analog");
        g_string_append_printf(
            text, "<c:%s r:ID='_%d'><c:IdentifiedObject.name>%s</c:IdentifiedObject.name>", type, i,
            PICK(random, "a", "b", "c", "1", "2"));
        if (i > 0 && chance(random, 0.8))
            g_string_append_printf(text, "<c:Equipment.EquipmentContainer r:resource='#_%d'/>",
                                   g_rand_int_range(random, 0, i));
        add_attributes(random, text, count);
        g_string_append_printf(text, "</c:%s>", type);
    }
    DaisModel *model = unit_model();
    unit_import(model, "model.xml", g_string_append(text, "</r:RDF>")->str);
    unit_import(model, "tags.csv", "path,value,max\nt/a,1,2\nt/b,,100\nt/c,2.5,\n");
    return model;
}

/* NOLINTBEGIN(misc-no-recursion): `depth` bounds it. */
static void add_expression(GRand *random, GString *out, int depth);

static void add_path(GRand *random, GString *out, int depth)
{
    if (depth > 0 && chance(random, 0.15)) {
        add_path(random, g_string_append(out, "id("), depth - 1);
        g_string_append(out, ")/");
    } else {
        g_string_append(out, PICK(random, "", "", "", "", "../", "./", ".//", "//", "/*/", "../../",
                                  "id(Pump.next)/"));
    }
    for (int steps = chance(random, 0.7) ? 0 : g_rand_int_range(random, 1, 3); steps > 0; steps--) {
        g_string_append(out, PICK(random, "Bay", "Pump", "Analog", "Folder", "*"));
        if (depth > 0 && chance(random, 0.4)) {
            add_expression(random, g_string_append(out, "["), depth - 1);
            g_string_append(out, "]");
        }
        g_string_append(out, PICK(random, "/", "/", "/", "//", "/../"));
    }
    const char *last =
        PICK(random, "label", "label", "description", "Pump.size", "Bay.size", "Analog.size",
             "Pump.open", "Bay.note", "Pump.note", "Pump.next", "Bay.next", "Analog.value",
             "Analog.maxValue", "Pump", "Bay", "*", "@id", "none");
    g_string_append(out, last);
    if (chance(random, 0.15))
        g_string_append(out,
                        PICK(random, "[1]", "[2]", "[position() > 2]", "[. = 2]", "[. != 'a'][1]"));
}

static void add_operand(GRand *random, GString *out, int depth)
{
    if (chance(random, 0.55))
        add_path(random, out, depth);
    else
        g_string_append(out, PICK(random, "0", "1", "2", "2.5", "-3", ".5", "'a'", "\"b\"", "'2'",
                                  "''", "'true'", "'ø'", "true()", "false()"));
}

static void add_expression(GRand *random, GString *out, int depth)
{
    const int form = g_rand_int_range(random, 0, depth > 0 ? 8 : 5);
    if (form == 0) {
        add_path(random, out, depth);
    } else if (form < 5) {
        add_operand(random, out, depth);
        add_operand(
            random,
            g_string_append(out, PICK(random, " = ", "=", " != ", " < ", "<=", " > ", " >= ")),
            depth);
    } else if (form == 5) {
        add_expression(random, g_string_append(out, PICK(random, "not(", "(")), depth - 1);
        g_string_append(out, PICK(random, ")", ")", ") = true()", ") > 0"));
    } else {
        add_expression(random, out, depth - 1);
        add_expression(random, g_string_append(out, form == 6 ? " and " : " or "), depth - 1);
    }
}
/* NOLINTEND(misc-no-recursion) */

static xmlDoc *exported(const DaisView *view)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    dais_export_xml(view, stream);
    fclose(stream);
    xmlDoc *document = xmlReadMemory(text, (int)size, NULL, NULL, XML_PARSE_NOERROR);
    free(text);
    g_assert_nonnull(document);
    return document;
}

/* Asks both at every node, and counts the answers by truth. */
static void compare(const char *text, const DaisView *view, xmlXPathContext *context,
                    const xmlNodeSet *elements, unsigned answers[2])
{
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisExpr) ours = dais_expr_new(text, &error);
    if (g_error_matches(error, DAIS_ERROR, DAIS_ERROR_LIMIT))
        return;
    if (error)
        g_error("%s: %s", text, error->message);
    g_autoptr(DaisEvaluator) evaluator = dais_evaluator_new(view);
    xmlXPathCompExpr *theirs = xmlXPathCompile((const xmlChar *)text);
    for (int i = 0; i < elements->nodeNr; i++) {
        g_autofree char *id_text = dais_xml_attribute(elements->nodeTab[i], "id");
        DaisId id;
        g_assert_true(dais_id_parse(id_text, &id));
        context->node = elements->nodeTab[i];
        const int expected = xmlXPathCompiledEvalToBoolean(theirs, context);
        const bool answer = dais_expr_test(ours, evaluator, dais_view_find(view, id), &error);
        g_assert_no_error(error);
        if (answer != expected)
            g_error("%s at %s: libxml2 says %d", text, xmlGetNodePath(context->node), expected);
        answers[answer]++;
    }
    xmlXPathFreeCompExpr(theirs);
}

TEST(xpath, answers_as_libxml2_does)
{
    unsigned answers[2] = {0};
    for (guint32 seed = 1; seed <= 30; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(DaisModel) model = random_model(random);
        DAIS_READ(model);
        const DaisView view = dais_view_default(model);
        g_autoptr(xmlDoc) document = exported(&view);
        xmlXPathContext *context = xmlXPathNewContext(document);
        xmlXPathObject *elements = xmlXPathEval((const xmlChar *)"//*[@id]", context);
        for (int i = 0; i < 200; i++) {
            g_autoptr(GString) text = g_string_new(NULL);
            add_expression(random, text, 2);
            compare(text->str, &view, context, elements->nodesetval, answers);
        }
        xmlXPathFreeObject(elements);
        xmlXPathFreeContext(context);
    }
    g_assert_cmpuint(MIN(answers[false], answers[true]), >, 20000);
}
