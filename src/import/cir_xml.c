/* CIR XML: registries, bare or in a request or a reply. Entries replace those
 * of the same key; one that gives no CIRID keeps the CIRID it has. */
#include "import/cir_forms.h"
#include "import/reader.h"

#include <string.h>

typedef struct {
    DaisImport *import;
    bool create_cirid;
    unsigned entries;
} Reader;

static bool is_envelope(const xmlNode *root)
{
    const char *space = dais_xml_namespace(root);
    return strcmp(space, DAIS_SOAP11_NAMESPACE) == 0 || strcmp(space, DAIS_SOAP12_NAMESPACE) == 0;
}

static bool is_cir(const xmlNode *element)
{
    const char *space = dais_xml_namespace(element);
    return strcmp(space, DAIS_CIR_NAMESPACE) == 0 || strcmp(space, DAIS_CIR_RC_NAMESPACE) == 0;
}

bool dais_is_cir_xml(const xmlNode *root)
{
    return is_envelope(root) || is_cir(root);
}

/* Copies the members that the file leaves out from what is stored. */
static void keep_missing(const DaisImport *import, DaisId id, json_t *document)
{
    g_autoptr(json_t) old = dais_cir_document(import->change, import->model, id);
    if (old)
        json_object_update_missing(document, old);
}

static bool read_entry(Reader *reader, const DaisCategory *category, const xmlNode *element,
                       GError **error)
{
    DaisImport *import = reader->import;
    g_autoptr(json_t) entry = dais_cir_read_entry(element, error);
    if (!entry)
        return false;
    const char *name = dais_cir_field(entry, "IDInSource"),
               *source = dais_cir_field(entry, "SourceID");
    const char *repeated = dais_cir_repeated_property(entry);
    if (repeated)
        return dais_xml_fail(element, error, "the entry \"%s\" has the property \"%s\" twice", name,
                             repeated);
    const DaisId id = dais_cir_entry_id(category->id, source, name);
    const DaisNodeChange *earlier = dais_import_earlier(import, id);
    if (earlier)
        return dais_xml_fail(element, error, "the entry \"%s\" of %s is already on line %u", name,
                             source, earlier->line);

    if (!json_object_get(entry, "CIRID")) {
        g_autoptr(json_t) old = dais_cir_document(import->change, import->model, id);
        char fresh[DAIS_ID_TEXT_SIZE];
        if (json_object_get(old, "CIRID"))
            json_object_set(entry, "CIRID", json_object_get(old, "CIRID"));
        else if (reader->create_cirid)
            json_object_set_new(entry, "CIRID", json_string(dais_cirid_new(fresh)));
    }
    dais_import_at(import, (unsigned)xmlGetLineNo(element));
    dais_cir_put_entry(import->change, category, entry);
    reader->entries++;
    return true;
}

static bool read_category(Reader *reader, const char *registry, const xmlNode *element,
                          GError **error)
{
    g_autoptr(json_t) document = dais_cir_read_category(element, error);
    if (!document)
        return false;
    keep_missing(reader->import,
                 dais_cir_category_id(dais_cir_registry_id(registry),
                                      dais_cir_field(document, "CategorySourceID"),
                                      dais_cir_field(document, "ID")),
                 document);
    dais_import_at(reader->import, (unsigned)xmlGetLineNo(element));
    const DaisCategory category = dais_cir_put_category(reader->import->change, registry, document);
    DAIS_EACH_ELEMENT(child, element) {
        if (dais_xml_is(child, "Entry") && !read_entry(reader, &category, child, error))
            return false;
    }
    return true;
}

static bool read_registry(Reader *reader, const xmlNode *element, GError **error)
{
    g_autoptr(json_t) document = dais_cir_read_registry(element, error);
    if (!document)
        return false;
    const char *name = dais_cir_field(document, "ID");
    keep_missing(reader->import, dais_cir_registry_id(name), document);
    dais_import_at(reader->import, (unsigned)xmlGetLineNo(element));
    dais_cir_put_registry(reader->import->change, document);
    DAIS_EACH_ELEMENT(child, element) {
        if (dais_xml_is(child, "Category") && !read_category(reader, name, child, error))
            return false;
    }
    return true;
}

static bool read_message(Reader *reader, const xmlNode *top, GError **error)
{
    if (is_cir(top) && dais_xml_is(top, "Registry"))
        return read_registry(reader, top, error);
    const bool reply = g_str_has_prefix(dais_xml_name(top), "Get") &&
                       g_str_has_suffix(dais_xml_name(top), "Response");
    if (!is_cir(top) || (!reply && !dais_xml_is(top, "CreateRegistry")))
        return dais_xml_fail(top, error,
                             "<%s> cannot be imported: give a CIR Registry, "
                             "CreateRegistry or GetRegistryResponse",
                             dais_xml_name(top));
    if (!dais_cir_read_boolean(dais_xml_child(top, "CreateCIRID"), &reader->create_cirid, error))
        return false;
    DAIS_EACH_ELEMENT(child, top) {
        if (dais_xml_is(child, "CreateCIRID"))
            continue;
        if (!dais_xml_is(child, "Registry"))
            return dais_xml_fail(child, error, "%s has no place in %s", dais_xml_name(child),
                                 dais_xml_name(top));
        if (!read_registry(reader, child, error))
            return false;
    }
    return true;
}

bool dais_read_cir_xml(DaisImport *import, GError **error)
{
    g_autoptr(xmlDoc) document = dais_xml_parse(import->text, import->length, error);
    if (!document)
        return false;
    const xmlNode *root = xmlDocGetRootElement(document);
    const xmlNode *top =
        is_envelope(root) ? xmlFirstElementChild(dais_xml_child(root, "Body")) : root;
    Reader reader = {.import = import};
    if (!top)
        return dais_xml_fail(root, error, "the SOAP envelope has nothing in its Body");
    if (!read_message(&reader, top, error))
        return false;
    dais_import_summarize(import, "%u registry entries", reader.entries);
    return true;
}
