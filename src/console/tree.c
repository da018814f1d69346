/* Lists of nodes: the children of one, and those that a search finds. */
#include "console/internal.h"
#include "expr/browse.h"
#include "registry/named.h"

bool dais_console_views(DaisRequest *request, GError **error)
{
    g_autoptr(GPtrArray) names = dais_view_names(dais_console_config(request)->model);
    g_string_append(request->out, "{\"views\":[");
    for (guint i = 0; i < names->len; i++)
        dais_json_string(request->out, NULL, names->pdata[i]);
    g_string_append(request->out, "]}");
    return true;
}

void dais_write_summary(const DaisView *view, DaisNode node, GString *out)
{
    const DaisModel *model = view->model;
    const DaisNode type = dais_node_type(model, node);
    g_autoptr(GString) scratch = g_string_new(NULL);
    dais_json_id(out, "id", dais_node_id(model, node));
    dais_json_string(out, "label", dais_view_label(view, node));
    dais_json_string(out, "pathname", dais_view_pathname(view, node, true, scratch));
    dais_json_string(out, "type", type ? dais_node_name(model, type) : "");
    dais_json_integer(out, "children", dais_view_children(view, node).count);
}

uint32_t dais_place_in_view(const DaisView *view, DaisNode node)
{
    if (node == view->model->root)
        return 0;
    const DaisNodes siblings = dais_view_children(view, dais_view_parent(view, node));
    uint32_t place = 0;
    while (place < siblings.count && siblings.at[place] != node)
        place++;
    return place;
}

/* Ends the answer with `total` and `nodes`. Needs DAIS_WALK. */
static void write_page(const DaisView *view, DaisNodes nodes, DaisPage page, GString *out)
{
    dais_json_integer(out, "total", nodes.count);
    dais_json_open(out, "nodes", '[');
    DAIS_READ(view->model);
    for (unsigned i = page.offset;
         i < dais_page_end(page, nodes.count) && dais_answer_has_room(out); i++) {
        dais_json_open(out, NULL, '{');
        dais_write_summary(view, nodes.at[i], out);
        dais_write_brief(out, "description", dais_node_description(view->model, nodes.at[i]));
        dais_json_close(out, '}');
    }
    g_string_append(out, "]}");
}

bool dais_console_children(DaisRequest *request, GError **error)
{
    DaisView view;
    DaisPage page;
    DaisId id = DAIS_NULL_ID;
    if (!dais_input_id(request->json, "id", false, &id, error) ||
        !dais_input_page(request->json, &page, error) || !dais_input_view(request, &view, error))
        return false;
    DaisNode node = 0;
    DAIS_WALK(view.model);
    if (!dais_find_in_view(&view, id, &node, error))
        return false;
    dais_json_open(request->out, NULL, '{');
    dais_json_id(request->out, "id", dais_node_id(view.model, node));
    if (node != view.model->root)
        dais_json_id(request->out, "parent",
                     dais_node_id(view.model, dais_view_parent(&view, node)));
    dais_json_integer(request->out, "place", dais_place_in_view(&view, node));
    write_page(&view, dais_view_children(&view, node), page, request->out);
    return dais_answer_check(request->out, error);
}

bool dais_find_in_view(const DaisView *view, DaisId id, DaisNode *node, GError **error)
{
    char text[DAIS_ID_TEXT_SIZE];
    *node = dais_id_is_null(id) ? view->model->root : dais_view_find(view, id);
    return *node ||
           dais_refuse(error, 404, "no node in this view has the id %s", dais_id_format(id, text));
}

bool dais_console_search(DaisRequest *request, GError **error)
{
    DaisView view;
    DaisPage page;
    const char *criteria = NULL;
    if (!dais_input_text(request->json, "filter", true, &criteria, error) ||
        !dais_input_page(request->json, &page, error) || !dais_input_view(request, &view, error))
        return false;
    g_autoptr(DaisFilter) filter = dais_filter_new(criteria, error);
    DAIS_WALK(view.model);
    const DaisBrowse browse = {&view, view.model->root, true, filter};
    g_autoptr(GArray) found = filter ? dais_browse_nodes(&browse, error) : NULL;
    if (!found)
        return false;
    dais_json_open(request->out, NULL, '{');
    write_page(&view, (DaisNodes){(const DaisNode *)found->data, found->len}, page, request->out);
    return dais_answer_check(request->out, error);
}
