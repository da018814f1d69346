#include "isa95/spelling.h"

#include "base/clock.h"
#include "base/document.h"
#include "base/json_out.h"
#include "isa95/wildcard.h"

#include <string.h>

#define STORED_NAMESPACE "urn:daisd:isa95"
#define STRAY "daisd-stray"

/* The copy declares every namespace that it uses, so it can be put anywhere. */
static DaisElement *read_foreign(const xmlNode *node)
{
    g_autoptr(xmlDoc) document = xmlNewDoc(NULL);
    document->encoding = xmlStrdup(BAD_CAST "UTF-8");
    xmlNode *copy = xmlDocCopyNode((xmlNode *)node, document, 1);
    xmlDocSetRootElement(document, copy);
    if (!xmlSearchNs(document, copy, NULL))
        xmlNewNs(copy, BAD_CAST "", NULL);
    xmlBuffer *buffer = xmlBufferCreate();
    xmlNodeDump(buffer, document, copy, 0, 0);
    g_autofree char *name = g_strdup_printf("{%s}%s", dais_xml_namespace(node), node->name);
    DaisElement *element = dais_element_new(name, (const char *)xmlBufferContent(buffer));
    xmlBufferFree(buffer);
    element->foreign = true;
    return element;
}

static void append_attribute(GString *out, const char *prefix, const char *name, const char *text)
{
    g_string_append_printf(out, " %s%s%s=\"", prefix ? prefix : "", prefix ? ":" : "", name);
    dais_xml_append_escaped(out, text);
    g_string_append_c(out, '"');
}

static void read_attributes(const xmlNode *node, DaisElement *element, bool stored)
{
    GString *out = g_string_new(NULL);
    g_autoptr(GHashTable) declared = g_hash_table_new(NULL, NULL);
    for (const xmlAttr *a = node->properties; a; a = a->next) {
        const char *prefix = a->ns ? (const char *)a->ns->prefix : NULL;
        if (g_str_equal(a->name, STRAY)) {
            element->stray |= stored;
            continue;
        }
        if (prefix && !g_str_equal(prefix, "xml") && g_hash_table_add(declared, a->ns))
            append_attribute(out, "xmlns", prefix, (const char *)a->ns->href);
        xmlChar *text = xmlNodeGetContent((const xmlNode *)a);
        append_attribute(out, prefix, (const char *)a->name, text ? (const char *)text : "");
        xmlFree(text);
    }
    element->attributes = g_string_free(out, out->len == 0);
}

/* Trims IDs and times, and puts a time without a zone in UTC. */
static void tidy_text(DaisElement *element)
{
    const bool timed = dais_names_time(element->name);
    if (timed || g_str_has_suffix(element->name, "ID"))
        g_strstrip(element->text);
    const char *clock = timed ? strchr(element->text, 'T') : NULL;
    DaisTime time = 0;
    if (!clock || strpbrk(clock, "Zz+-") || !dais_time_parse(element->text, &time))
        return;
    g_autofree char *zoneless = element->text;
    element->text = g_strconcat(zoneless, "Z", NULL);
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
static DaisElement *read_node(const xmlNode *node, const DaisForm *form, bool stored)
{
    const DaisSlot *slot = dais_form_slot(form, dais_xml_name(node));
    DaisElement *element = g_new(DaisElement, 1);
    *element = (DaisElement){g_strdup(slot ? slot->name : dais_xml_name(node)), dais_xml_text(node),
                             .line = (unsigned)xmlGetLineNo(node), .stray = !slot && !stored};
    if (node->properties)
        read_attributes(node, element, stored);
    DAIS_EACH_ELEMENT(child, node) {
        dais_element_add(element, g_str_equal(dais_xml_namespace(child), dais_xml_namespace(node))
                                      ? read_node(child, slot ? slot->form : NULL, stored)
                                      : read_foreign(child));
    }
    if (element->children || (slot && slot->form))
        g_strstrip(element->text);
    if (slot)
        tidy_text(element);
    return element;
}

DaisElement *dais_element_read(const xmlNode *node, const DaisForm *form)
{
    return read_node(node, form, false);
}

static void open_tag(GString *out, const char *name, const char *attributes)
{
    g_string_append(g_string_append_c(out, '<'), name);
    g_string_append_c(g_string_append(out, attributes ? attributes : ""), '>');
}

static void close_tag(GString *out, const char *name)
{
    g_string_append_c(g_string_append(g_string_append(out, "</"), name), '>');
}

typedef struct {
    const DaisElement *element;
    const DaisSlot *slot;
} Placed;

static gint compare_places(gconstpointer a, gconstpointer b)
{
    const DaisSlot *first = ((const Placed *)a)->slot, *second = ((const Placed *)b)->slot;
    return !first || !second ? !first - !second : (first > second) - (first < second);
}

static GArray *place_children(const DaisElement *element, const DaisForm *form)
{
    GArray *order = g_array_sized_new(false, false, sizeof(Placed), dais_element_count(element));
    DAIS_EACH_CHILD(child, element) {
        Placed placed = {child, dais_form_slot(form, child->name)};
        /* V0401's Location is the scope; it has no room for a later version's as well. */
        if (placed.slot && !child->stray && !dais_element_is(child, placed.slot->name) &&
            dais_element_child(element, placed.slot->name))
            placed.slot = NULL;
        if (placed.slot || !form || child->stray || child->foreign)
            g_array_append_val(order, placed);
    }
    g_array_sort(order, compare_places);
    return order;
}

/* Some elements are a text in one version, and have that text in a child in another. */
static const char *core_of(const char *name)
{
    if (g_str_equal(name, "EquipmentLevel"))
        return "EquipmentElementLevel";
    return dais_words_have("StorageLocation PhysicalLocation OperationalLocation", name)
               ? "Location"
               : NULL;
}

static bool lacks_code(Placed placed)
{
    if (!placed.slot || !placed.slot->codes || !*placed.element->text ||
        g_str_equal(placed.element->text, "Other"))
        return false;
    g_autofree char *code = g_strconcat("|", placed.element->text, "|", NULL);
    return !strstr(placed.slot->codes, code);
}

/* `number` is the element's place among its like, and stands in for a missing ID. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
static void write_placed(Placed placed, guint number, DaisWriteFlags flags, GString *out)
{
    const DaisElement *element = placed.element;
    const char *name = placed.slot ? placed.slot->spelling : element->name;
    const DaisForm *form = placed.slot ? placed.slot->form : NULL;
    if (element->foreign) {
        g_string_append(out, element->text);
        return;
    }
    const char *core = placed.slot ? core_of(name) : NULL;
    if (core && !form && dais_element_child(element, core)) {
        write_placed((Placed){dais_element_child(element, core), placed.slot}, number, flags, out);
        return;
    }
    if (core && form && !element->children && *element->text) {
        g_autoptr(DaisElement) whole = dais_element_new(element->name, NULL);
        dais_element_add(whole, dais_element_new(core, element->text));
        write_placed((Placed){whole, placed.slot}, number, flags | DAIS_WRITE_FILL, out);
        return;
    }
    if (lacks_code(placed)) {
        g_string_append_printf(out, "<%s", name);
        append_attribute(out, NULL, "OtherValue", element->text);
        g_string_append_printf(out, ">Other</%s>", name);
        return;
    }
    open_tag(out, name, element->attributes);
    const bool escapes =
        flags & DAIS_WRITE_ESCAPE && !element->stray && dais_element_is(element, "ID");
    g_autofree char *pattern = escapes ? dais_wildcard_escape(element->text) : NULL;
    dais_xml_append_escaped(out, pattern ? pattern : element->text);

    const bool is_text = !element->children && (!form || *element->text);
    g_autoptr(GArray) order = is_text ? NULL : place_children(element, form);
    guint next = 0;
    for (guint i = 0; order && form && i < form->slots->len; i++) {
        const DaisSlot *slot = &g_array_index(form->slots, DaisSlot, i);
        guint count = 0;
        for (; next < order->len && g_array_index(order, Placed, next).slot == slot; next++)
            write_placed(g_array_index(order, Placed, next), ++count, flags, out);
        if (count || !slot->filler || !(flags & DAIS_WRITE_FILL))
            continue;
        g_autofree char *id = g_strdup_printf("%u", number);
        dais_xml_append_element(out, slot->spelling,
                                number && g_str_equal(slot->name, "ID") ? id : slot->filler);
    }
    for (; order && next < order->len; next++)
        write_placed(g_array_index(order, Placed, next), 0, flags, out);
    close_tag(out, name);
}

void dais_element_write(const DaisElement *element, const DaisForm *form, DaisWriteFlags flags,
                        GString *out)
{
    write_placed((Placed){element, dais_form_slot(form, element->name)}, 0, flags, out);
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
void dais_element_dump(const DaisElement *element, GString *out)
{
    if (element->foreign) {
        g_string_append(out, element->text);
        return;
    }
    open_tag(out, element->name, element->attributes);
    if (element->stray)
        g_string_insert(out, (gssize)out->len - 1, " " STRAY "=\"\"");
    dais_xml_append_escaped(out, element->text);
    DAIS_EACH_CHILD(child, element) {
        dais_element_dump(child, out);
    }
    close_tag(out, element->name);
}

char *dais_xml_to_document(const char *xml)
{
    GString *out = g_string_new(NULL);
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "xml", xml);
    dais_json_close(out, '}');
    return g_string_free(out, false);
}

char *dais_xml_of_document(const char *document)
{
    g_autoptr(json_t) json = dais_document_parse(document);
    return g_strdup(dais_member_text(json, "xml"));
}

char *dais_element_pack(const DaisElement *element)
{
    g_autoptr(GString) xml = g_string_new("<_ xmlns='" STORED_NAMESPACE "'>");
    dais_element_dump(element, xml);
    return dais_xml_to_document(g_string_append(xml, "</_>")->str);
}

DaisElement *dais_element_unpack(const char *document)
{
    g_autofree char *xml = dais_xml_of_document(document);
    g_autoptr(xmlDoc) parsed = xml ? dais_xml_parse(xml, strlen(xml), NULL) : NULL;
    const xmlNode *top = parsed ? xmlFirstElementChild(xmlDocGetRootElement(parsed)) : NULL;
    return top ? read_node(top, NULL, true) : NULL;
}
