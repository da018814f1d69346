#include "plant.h"

#include "export/cir.h"
#include "export/export.h"
#include "import/import.h"
#include "isa95/spelling.h"
#include "model/builtin.h"

#include <libxml/parser.h>
#include <string.h>

FuzzPlant fuzz_plant_new(void)
{
    DaisModel *model = dais_model_new();
    g_assert_true(dais_builtin_install(model, NULL));
    return (FuzzPlant){model, dais_registry_new(model)};
}

void fuzz_plant_clear(FuzzPlant *plant)
{
    dais_registry_free(plant->registry);
    dais_model_free(plant->model);
}

bool fuzz_import(const FuzzPlant *plant, const char *text, size_t size, GError **error)
{
    static const DaisImportOptions options = {0};
    DAIS_EDIT(plant->model);
    g_autoptr(DaisImport) import = dais_import_new(plant->model, plant->registry, &options);
    g_autoptr(GBytes) bytes = g_bytes_new(text, size);
    return dais_import_bytes(import, "file", bytes, error) && dais_import_commit(import, error);
}

void fuzz_load(const FuzzPlant *plant, const char *text)
{
    g_autoptr(GError) error = NULL;
    if (!fuzz_import(plant, text, strlen(text), &error))
        g_error("%s, in:\n%s", error->message, text);
}

char *fuzz_export(const FuzzPlant *plant, FuzzFormat format)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    DAIS_READ(plant->model);
    const DaisView view = dais_view_default(plant->model);
    if (format == FUZZ_XML)
        dais_export_xml(&view, out);
    else if (format == FUZZ_JSON)
        dais_export_json(plant->model, out);
    else
        (format == FUZZ_CIR ? dais_export_cir : dais_export_names)(plant->registry, out);
    fclose(out);
    return text;
}

xmlDoc *fuzz_parse_xml(const char *text, size_t size)
{
    xmlParserCtxt *parser = xmlNewParserCtxt();
    xmlDoc *document = xmlCtxtReadMemory(parser, text, (int)size, NULL, NULL,
                                         XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    if (!document)
        g_error("%s, in:\n%s", parser->lastError.message, text);
    xmlFreeParserCtxt(parser);
    return document;
}

/* An object that has changed its class keeps its items, and an import of them gives the new class
 * their properties. So a class may gain some, but must keep its own in their order. */
static bool only_classes_gained(const char *first, const char *second)
{
    g_autoptr(json_t) before = dais_document_parse(first), after = dais_document_parse(second);
    const json_t *was = json_object_get(before, "classes"), *is = json_object_get(after, "classes");
    for (size_t c = 0; c < json_array_size(is); c++) {
        const json_t *own = json_object_get(json_array_get(was, c), "properties");
        json_t *all = json_object_get(json_array_get(is, c), "properties");
        for (size_t i = 0; i < json_array_size(all);)
            if (json_equal(json_array_get(all, i), json_array_get(own, i)))
                i++;
            else
                json_array_remove(all, i);
    }
    return json_equal(before, after);
}

static void check_round_trip(const FuzzPlant *plant, FuzzFormat format)
{
    g_autofree char *first = fuzz_export(plant, format);
    g_auto(FuzzPlant) copy = fuzz_plant_new();
    fuzz_load(&copy, first);
    g_autofree char *second = fuzz_export(&copy, format);
    if (strcmp(first, second) != 0 && !(format == FUZZ_JSON && only_classes_gained(first, second)))
        g_error("this export:\n%s\nbecame this:\n%s", first, second);
}

/* Those of ISA-95: objects, links, and messages that wait for a subscriber. */
static void check_documents(const DaisModel *model)
{
    for (DaisNode node = 1; node < dais_model_node_end(model); node++) {
        const char *document = dais_node_document(model, node);
        g_autofree char *xml = dais_xml_of_document(document);
        if (xml && dais_node_kind(model, node) == DAIS_KIND_RECORD)
            xmlFreeDoc(fuzz_parse_xml(xml, strlen(xml)));
        if (!xml || dais_node_kind(model, node) != DAIS_KIND_ISA95)
            continue;
        g_autoptr(DaisElement) object = dais_element_unpack(document);
        g_autofree char *again = object ? dais_element_pack(object) : NULL;
        g_assert_cmpstr(again, ==, document);
    }
}

void fuzz_check_exports(const FuzzPlant *plant)
{
    check_documents(plant->model);
    g_autofree char *document = fuzz_export(plant, FUZZ_XML);
    xmlFreeDoc(fuzz_parse_xml(document, strlen(document)));
    check_round_trip(plant, FUZZ_JSON);
    const DaisNode registries = dais_model_find(plant->model, dais_folder_id("/cir"));
    if (dais_node_children(plant->model, registries).count > 0)
        check_round_trip(plant, FUZZ_CIR);
}
