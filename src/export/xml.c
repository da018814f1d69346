#include "base/xml.h"
#include "export/export.h"
#include "expr/document.h"

/* Line breaks stand inside tags, where they are no part of the document. */
static void write_leaf(GString *text, const char *type, const char *name, const char *content)
{
    const char *dot = *type ? "." : "";
    g_string_append_printf(text, "<%s%s%s>", type, dot, name);
    dais_xml_append_escaped(text, content);
    g_string_append_printf(text, "</%s%s%s\n>", type, dot, name);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the view. */
static void write_node(const DaisView *view, DaisNode node, GString *text, FILE *out)
{
    const DaisModel *model = view->model;
    const char *type = dais_schema_xml_name(model, dais_node_type(model, node));
    char id[DAIS_ID_TEXT_SIZE];
    g_string_append_printf(text, "<%s id=\"%s\"\n>", type,
                           dais_id_format(dais_node_id(model, node), id));
    write_leaf(text, "", "label", dais_view_label(view, node));
    write_leaf(text, "", "description", dais_node_description(model, node));
    DAIS_EACH_ITEM(item, model, node) {
        g_autoptr(GString) value = g_string_new(NULL);
        dais_value_format(dais_item_sample(model, item).value, value);
        if (dais_item_is_visible(model, item))
            write_leaf(text, type, dais_schema_xml_name(model, dais_item_property(model, item)),
                       value->str);
    }
    dais_export_flush(text, out, false);
    const DaisNodes children = dais_view_children(view, node);
    for (uint32_t i = 0; i < children.count; i++)
        write_node(view, children.at[i], text, out);
    g_string_append_printf(text, "</%s\n>", type);
}

void dais_export_xml(const DaisView *view, FILE *out)
{
    const DaisModel *model = view->model;
    g_autoptr(GString) text =
        g_string_new("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE Folder [\n");
    g_autoptr(GHashTable) declared = g_hash_table_new(g_str_hash, g_str_equal);
    for (DaisNode node = 1; node < dais_model_node_end(model); node++)
        if (dais_node_is_alive(model, node) && dais_node_kind(model, node) == DAIS_KIND_TYPE &&
            g_hash_table_add(declared, (gpointer)dais_schema_xml_name(model, node)))
            g_string_append_printf(text, "<!ATTLIST %s id ID #IMPLIED>\n",
                                   dais_schema_xml_name(model, node));
    g_string_append(text, "]>\n");
    write_node(view, model->root, text, out);
    dais_export_flush(g_string_append_c(text, '\n'), out, true);
}
