/* Reading XML safely with libxml2. Nothing is ever fetched, and a document that
 * declares entities is refused. Errors start with the line, as in "14: ...". */
#pragma once

#include "base/error.h"

#include <libxml/tree.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)

/* `text` is UTF-8, whatever its declaration says. */
xmlDoc *dais_xml_parse(const char *text, size_t length, GError **error);

/* The same, but hands over each child of the root as soon as it is complete, and
 * then frees it. `visit` returns false, with `error` set, to stop. */
typedef bool (*DaisXmlVisit)(xmlNode *element, void *data, GError **error);
bool dais_xml_stream(const char *text, size_t length, DaisXmlVisit visit, void *data,
                     GError **error);

/* Reads no further than the root's start tag; the result has no children. */
xmlDoc *dais_xml_peek(const char *text, size_t length, GError **error);

#define DAIS_EACH_ELEMENT(child, parent)                                                           \
    for (xmlNode *child = xmlFirstElementChild((xmlNode *)(parent)); child;                        \
         (child) = xmlNextElementSibling(child))

static inline const char *dais_xml_name(const xmlNode *element)
{
    return (const char *)element->name;
}

/* Empty if it has none. */
static inline const char *dais_xml_namespace(const xmlNode *element)
{
    return element->ns && element->ns->href ? (const char *)element->ns->href : "";
}

/* By local name; false for NULL. */
bool dais_xml_is(const xmlNode *element, const char *name);
/* The first child of that local name, or NULL. Accepts NULL. */
xmlNode *dais_xml_child(const xmlNode *parent, const char *name);

/* These return new strings, or NULL for a missing element or attribute. */
char *dais_xml_text(const xmlNode *element);
/* With white space collapsed, as xs:token has it. */
char *dais_xml_token(const xmlNode *element);
char *dais_xml_attribute(const xmlNode *element, const char *name);

/* A copy with `_` for each character that an XML name may not have, at its start
 * if `at_start`, and otherwise further in. */
char *dais_xml_make_name(const char *text, bool at_start);
bool dais_xml_is_name_character(gunichar c, bool at_start);

/* Appends text that is safe in content and in a quoted attribute. Characters that
 * XML 1.0 cannot hold at all become U+FFFD. */
void dais_xml_append_escaped(GString *out, const char *text);

/* Appends an element that holds only text. Bytes that are not UTF-8 become U+FFFD too. */
void dais_xml_append_element(GString *out, const char *name, const char *text);

/* Sets `error`, with the element's line first, and returns false. */
bool dais_xml_fail(const xmlNode *element, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
