/* Registries as XML. */
#include "export/cir.h"
#include "base/xml.h"
#include "export/export.h"
#include "registry/query.h"

#include <string.h>

static const char *const IDENTIFIER[] = {
    "schemeID",        "schemeName",    "schemeAgencyID", "schemeAgencyName",
    "schemeVersionID", "schemeDataURI", "schemeURI",      NULL};
static const char *const TEXT[] = {"languageID", "languageLocaleID", NULL};
static const char *const CODE[] = {
    "listID", "listAgencyID", "listAgencyName", "listName",      "listVersionID",
    "name",   "languageID",   "listURI",        "listSchemeURI", NULL};
static const char *const PLAIN[] = {NULL};

const char *const *dais_cir_attributes(const char *type)
{
    return strcmp(type, "IDType") == 0 ? IDENTIFIER : strcmp(type, "TextType") == 0 ? TEXT : CODE;
}

/* Writes only the attributes that the element's type allows. */
static void write_field(GString *out, const char *element, const json_t *field,
                        const char *const *allowed)
{
    if (!field)
        return;
    g_string_append(g_string_append_c(out, '<'), element);
    for (; json_is_object(field) && *allowed; allowed++) {
        const char *value = dais_member_text(json_object_get(field, "attributes"), *allowed);
        if (value) {
            g_string_append_printf(out, " %s=\"", *allowed);
            dais_xml_append_escaped(out, value);
            g_string_append_c(out, '"');
        }
    }
    dais_xml_append_escaped(g_string_append_c(out, '>'),
                            json_is_boolean(field) ? (json_is_true(field) ? "true" : "false")
                                                   : dais_field_text(field));
    g_string_append_c(g_string_append(g_string_append(out, "</"), element), '>');
}

static void write_member(GString *out, const json_t *document, const char *name,
                         const char *const *allowed)
{
    const json_t *member = json_object_get(document, name);
    if (!json_is_array(member))
        write_field(out, name, member, allowed);
    for (size_t i = 0; i < json_array_size(member); i++)
        write_field(out, name, json_array_get(member, i), allowed);
}

static void write_property(GString *out, const json_t *property, bool candidate)
{
    const json_t *values = json_object_get(property, "PropertyValue");
    write_member(g_string_append(out, "<Property>"), property, "ID", IDENTIFIER);
    for (size_t i = 0; i < json_array_size(values); i++) {
        const json_t *value = json_array_get(values, i);
        write_member(g_string_append(out, candidate ? "" : "<PropertyValue>"), value, "Key",
                     IDENTIFIER);
        write_member(out, value, "Value", PLAIN);
        write_member(out, value, "UnitOfMeasure", CODE);
        g_string_append(out, candidate ? "" : "</PropertyValue>");
    }
    write_member(out, property, "DataType", CODE);
    g_string_append(out, "</Property>");
}

static void write_entry(GString *out, const json_t *entry, bool candidate)
{
    const json_t *properties = json_object_get(entry, "Property");
    write_member(g_string_append(out, "<Entry>"), entry, "IDInSource", IDENTIFIER);
    write_member(out, entry, "SourceID", IDENTIFIER);
    write_member(out, entry, "CIRID", PLAIN);
    write_member(out, entry, "SourceOwnerID", IDENTIFIER);
    write_field(out, candidate ? "Tag" : "Name", json_object_get(entry, "Name"),
                candidate ? CODE : TEXT);
    write_member(out, entry, "Description", TEXT);
    write_member(out, entry, "Inactive", PLAIN);
    for (size_t i = 0; i < json_array_size(properties); i++)
        write_property(out, json_array_get(properties, i), candidate);
    g_string_append(out, "</Entry>\n");
}

static void open_container(const DaisCirWriter *writer, DaisNode node, const char *tag,
                           GString *out)
{
    g_autoptr(json_t) document = dais_document_parse(dais_node_document(writer->model, node));
    write_member(g_string_append(out, tag), document, "ID", IDENTIFIER);
    write_member(out, document, "CategorySourceID", IDENTIFIER);
    write_member(out, document, "Description", TEXT);
    if (writer->candidate)
        write_member(out, document, "ISO15926ReferenceURI", PLAIN);
    g_string_append_c(out, '\n');
}

/* Closes and opens what it takes to be in this place. */
static void move_to(DaisCirWriter *writer, DaisCirPlace place, GString *out)
{
    const DaisCirPlace was = writer->place;
    if (was.category && was.category != place.category)
        g_string_append(out, "</Category>");
    if (was.registry && was.registry != place.registry)
        g_string_append(out, "</Registry>");
    if (place.registry && place.registry != was.registry)
        open_container(writer, place.registry, "<Registry>", out);
    if (place.category && place.category != was.category)
        open_container(writer, place.category, "<Category>", out);
    writer->place = place;
}

bool dais_cir_write(DaisCirWriter *writer, size_t size, GString *out)
{
    const DaisModel *model = writer->model;
    for (const size_t until = out->len + size;
         writer->done < writer->hits->len && out->len < until;) {
        const DaisNode hit = g_array_index(writer->hits, DaisNode, writer->done++);
        if (!dais_node_is_alive(model, hit))
            continue;
        move_to(writer, dais_cir_place(model, hit), out);
        g_autoptr(json_t) entry =
            writer->place.entry ? dais_document_parse(dais_node_document(model, hit)) : NULL;
        if (entry)
            write_entry(out, entry, writer->candidate);
    }
    if (writer->done < writer->hits->len)
        return true;
    move_to(writer, (DaisCirPlace){0}, out);
    return false;
}

void dais_export_cir(const DaisRegistry *registry, FILE *out)
{
    g_autoptr(GArray) hits = dais_cir_hits_new();
    DaisCirWriter writer = {dais_registry_model(registry), hits};
    dais_cir_search(registry, &(DaisCirQuery){0}, hits);
    dais_cir_hits_sort(writer.model, hits);
    g_autoptr(GString) text =
        g_string_new("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<GetRegistryResponse "
                     "xmlns=\"" DAIS_CIR_NAMESPACE "\">\n");
    while (dais_cir_write(&writer, 1 << 16, text))
        dais_export_flush(text, out, false);
    dais_export_flush(g_string_append(text, "</GetRegistryResponse>\n"), out, true);
}
