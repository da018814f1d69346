#include "base/xml.h"

#include "base/text.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <pthread.h>
#include <string.h>

#define CHUNK ((size_t)64 * 1024)

typedef struct {
    GError *error;
    bool peek, stopped;
    DaisXmlVisit visit;
    void *data;
} Reading;

static Reading *reading_of(void *parser)
{
    return ((xmlParserCtxt *)parser)->_private;
}

static void stop(void *parser)
{
    reading_of(parser)->stopped = true;
    xmlStopParser(parser);
}

static void note_error(void *parser, xmlError *problem)
{
    Reading *reading = reading_of(parser);
    if (reading->error || reading->stopped || problem->level < XML_ERR_ERROR ||
        problem->code == XML_WAR_NS_URI)
        return;
    g_autofree char *message = g_utf8_make_valid(problem->message ? problem->message : "", -1);
    g_set_error(&reading->error, DAIS_ERROR, DAIS_ERROR_INVALID,
                "%d: the XML is not well-formed: %s", problem->line,
                problem->code == XML_ERR_DOCUMENT_END
                    ? "it is cut short, or has text after its end"
                    : g_strdelimit(g_strchomp(message), "\n", ' '));
}

static void refuse(void *parser, const char *why)
{
    if (!reading_of(parser)->error)
        g_set_error(&reading_of(parser)->error, DAIS_ERROR, DAIS_ERROR_INVALID, "%d: %s",
                    xmlSAX2GetLineNumber(parser), why);
    stop(parser);
}

static void refuse_entity(void *parser, const xmlChar *name, int type, const xmlChar *public_id,
                          const xmlChar *system_id, xmlChar *content)
{
    refuse(parser, "the DTD declares an entity, which is not allowed; write its text in place");
}

static void start_element(void *parser, const xmlChar *name, const xmlChar *prefix,
                          const xmlChar *uri, int n_namespaces, const xmlChar **namespaces,
                          int n_attributes, int n_defaulted, const xmlChar **attributes)
{
    if (((xmlParserCtxt *)parser)->nodeNr >= 200) {
        refuse(parser, "elements are nested more than 200 deep");
        return;
    }
    xmlSAX2StartElementNs(parser, name, prefix, uri, n_namespaces, namespaces, n_attributes,
                          n_defaulted, attributes);
    if (reading_of(parser)->peek)
        stop(parser);
}

static void end_element(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    xmlParserCtxt *parser = data;
    Reading *reading = reading_of(parser);
    xmlNode *element = parser->node;
    xmlSAX2EndElementNs(parser, name, prefix, uri);
    if (!reading->visit || parser->nodeNr != 1 || reading->error)
        return;
    if (!reading->visit(element, reading->data, &reading->error))
        stop(parser);
    xmlNode *root = element->parent;
    xmlFreeNodeList(root->children);
    root->children = root->last = NULL;
}

static xmlDoc *run(const char *text, size_t length, Reading *reading, GError **error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);

    xmlParserCtxt *parser = xmlCreatePushParserCtxt(NULL, NULL, NULL, 0, NULL);
    xmlCtxtUseOptions(parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES |
                                  XML_PARSE_NOCDATA);
    parser->_private = reading;
    parser->sax->serror = note_error;
    parser->sax->entityDecl = refuse_entity;
    parser->sax->startElementNs = start_element;
    parser->sax->endElementNs = end_element;
    size_t at = 0;
    do {
        const size_t size = MIN(length - at, CHUNK);
        xmlParseChunk(parser, text + at, (int)size, at + size == length);
        at += size;
    } while (at < length && !reading->error && !reading->stopped);

    g_autoptr(xmlDoc) document = g_steal_pointer(&parser->myDoc);
    const bool sound = (parser->wellFormed || reading->stopped) && xmlDocGetRootElement(document);
    xmlFreeParserCtxt(parser);
    if (reading->error)
        g_propagate_error(error, reading->error);
    else if (!sound)
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID, "1: the XML is not well-formed");
    return sound && !reading->error ? g_steal_pointer(&document) : NULL;
}

xmlDoc *dais_xml_parse(const char *text, size_t length, GError **error)
{
    return run(text, length, &(Reading){0}, error);
}

xmlDoc *dais_xml_peek(const char *text, size_t length, GError **error)
{
    return run(text, length, &(Reading){.peek = true}, error);
}

bool dais_xml_stream(const char *text, size_t length, DaisXmlVisit visit, void *data,
                     GError **error)
{
    g_autoptr(xmlDoc) rest = run(text, length, &(Reading){.visit = visit, .data = data}, error);
    return rest != NULL;
}

bool dais_xml_is(const xmlNode *element, const char *name)
{
    return element && strcmp(dais_xml_name(element), name) == 0;
}

xmlNode *dais_xml_child(const xmlNode *parent, const char *name)
{
    DAIS_EACH_ELEMENT(child, parent) {
        if (dais_xml_is(child, name))
            return child;
    }
    return NULL;
}

static char *joined_text(const xmlNode *first)
{
    if (first && !first->next && first->type == XML_TEXT_NODE)
        return g_strdup((const char *)first->content);
    GString *text = g_string_new(NULL);
    for (const xmlNode *part = first; part; part = part->next)
        if (part->type == XML_TEXT_NODE)
            g_string_append(text, (const char *)part->content);
    return g_string_free(text, false);
}

char *dais_xml_text(const xmlNode *element)
{
    return element ? joined_text(element->children) : NULL;
}

char *dais_xml_token(const xmlNode *element)
{
    return dais_text_collapse(dais_xml_text(element));
}

char *dais_xml_attribute(const xmlNode *element, const char *name)
{
    for (const xmlAttr *a = element ? element->properties : NULL; a; a = a->next)
        if (strcmp((const char *)a->name, name) == 0)
            return joined_text(a->children);
    return NULL;
}

bool dais_xml_is_name_character(gunichar c, bool at_start)
{
    if (IS_LETTER(c) || c == '_')
        return true;
    return !at_start && (IS_DIGIT(c) || c == '.' || c == '-' || IS_COMBINING(c) || IS_EXTENDER(c));
}

char *dais_xml_make_name(const char *text, bool at_start)
{
    GString *name = g_string_new(NULL);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    for (const char *p = valid; *p; p = g_utf8_next_char(p)) {
        const gunichar c = g_utf8_get_char(p);
        g_string_append_unichar(name,
                                dais_xml_is_name_character(c, at_start && p == valid) ? c : '_');
    }
    return g_string_free(name, false);
}

void dais_xml_append_escaped(GString *out, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        const bool noncharacter = c[0] == 0xef && c[1] == 0xbf && c[2] >= 0xbe;
        if (*c == '<' || *c == '>' || *c == '&')
            g_string_append(out, *c == '<' ? "&lt;" : *c == '>' ? "&gt;" : "&amp;");
        else if (*c == '"' || *c == '\t' || *c == '\n' || *c == '\r')
            g_string_append_printf(out, "&#%d;", *c);
        else if (*c < ' ' || noncharacter)
            g_string_append(out, "\ufffd");
        else
            g_string_append_c(out, (char)*c);
        c += noncharacter ? 2 : 0;
    }
}

void dais_xml_append_element(GString *out, const char *name, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_string_append_printf(out, "<%s>", name);
    dais_xml_append_escaped(out, valid);
    g_string_append_printf(out, "</%s>", name);
}

bool dais_xml_fail(const xmlNode *element, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return dais_fail(error, DAIS_ERROR_INVALID, "%ld: %s", xmlGetLineNo(element), message);
}
