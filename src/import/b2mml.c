/* B2MML: a message that adds, changes or removes; or a SHOW or a bare noun, which add the
 * objects that are new and change the others. All files share one transaction. */
#include "import/reader.h"

bool dais_read_b2mml(DaisImport *import, GError **error)
{
    g_autoptr(xmlDoc) document = dais_xml_parse(import->text, import->length, error);
    if (!document)
        return false;
    const xmlNode *root = xmlDocGetRootElement(document);
    g_auto(DaisMessage) message = {0};
    if (!dais_message_read(&message, root, error))
        return false;
    if (message.action == DAIS_ACTION_GET)
        return dais_xml_fail(root, error, "<%s> asks for data and has none to import",
                             dais_xml_name(root));
    g_clear_pointer(&document, xmlFreeDoc);

    /* An object without an ID gets the same one each time that it is imported. */
    g_autoptr(GString) contents = g_string_new(NULL);
    dais_element_dump(message.data, contents);
    dais_message_assign_ids(&message, dais_id_of("isa95-file", contents->str));

    bool modified = false;
    if (!import->isa95)
        import->isa95 = dais_transaction_new(import->model);
    if (!dais_transaction_apply(import->isa95, &message, &modified, error))
        return false;
    if (modified)
        dais_import_warn(import, 0,
                         "it adds objects that exist, and their stored attributes were kept");
    g_autoptr(GPtrArray) nouns = dais_message_nouns(&message);
    dais_import_summarize(import, "%u ISA-95 object%s", nouns->len, nouns->len == 1 ? "" : "s");
    return true;
}
