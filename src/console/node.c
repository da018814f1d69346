/* All that is known of one node, but for its values. */
#include "console/internal.h"
#include "registry/entries.h"

/* The nodes from the top of the view down to this one. */
static void write_trail(const DaisView *view, DaisNode node, GString *out)
{
    g_autoptr(GArray) trail = g_array_new(false, false, sizeof node);
    for (; node != view->model->root; node = dais_view_parent(view, node))
        g_array_prepend_val(trail, node);
    dais_json_open(out, "trail", '[');
    for (guint i = 0; i < trail->len && dais_answer_has_room(out); i++) {
        const DaisNode step = g_array_index(trail, DaisNode, i);
        dais_json_open(out, NULL, '{');
        dais_write_summary(view, step, out);
        dais_json_integer(out, "place", dais_place_in_view(view, step));
        dais_json_close(out, '}');
    }
    dais_json_close(out, ']');
}

/* An edge to an entry for the same thing is a name; any other is a link. */
typedef struct {
    const DaisCatalog *catalog;
    DaisNode node;
    bool names; /* Which of the two are wanted. */
    unsigned count;
    GString *out;
} Edges;

static void write_name(const DaisModel *model, DaisNode entry, GString *out)
{
    const DaisCirPlace place = dais_cir_place(model, entry);
    const DaisItem inactive = dais_node_item_named(model, entry, "Inactive", strlen("Inactive"));
    dais_json_string(out, "source", dais_cir_source(model, entry));
    dais_json_string(out, "idInSource", dais_entry_text(model, entry, DAIS_ENTRY_ID_IN_SOURCE));
    dais_json_string(out, "name", dais_entry_text(model, entry, DAIS_ENTRY_NAME));
    dais_json_string(out, "registry", dais_node_name(model, place.registry));
    dais_json_boolean(out, "inactive", dais_item_sample(model, inactive).value.as.bits);
}

static bool write_edge(const DaisRelationship *relationship, DaisNode other, void *data)
{
    Edges *edges = data;
    DaisModel *model = edges->catalog->model;
    if (relationship->place == DAIS_HAS_PARENT || relationship->place == DAIS_HAS_CHILDREN)
        return true;
    DAIS_READ(model);
    const bool is_name = dais_node_kind(model, other) == DAIS_KIND_ENTRY &&
                         (relationship == edges->catalog->equivalence ||
                          dais_entry_object(model, other) == edges->node);
    if (is_name != edges->names || ++edges->count > MOST_ROWS || !dais_answer_has_room(edges->out))
        return true;
    const DaisView view = dais_view_default(model);
    dais_json_open(edges->out, NULL, '{');
    dais_write_summary(&view, other, edges->out);
    if (is_name)
        write_name(model, other, edges->out);
    else
        dais_json_string(edges->out, "relationship", relationship->listing.source_id);
    dais_json_close(edges->out, '}');
    return true;
}

static void write_edges(const DaisCatalog *catalog, DaisNode node, bool names, GString *out)
{
    Edges edges = {catalog, node, names, 0, out};
    dais_json_open(out, names ? "names" : "links", '[');
    if (dais_node_is_object(catalog->model, node))
        dais_object_each_edge(catalog, node, write_edge, &edges);
    dais_json_close(out, ']');
    dais_json_integer(out, names ? "totalNames" : "totalLinks", edges.count);
}

static bool is_writable(const DaisModel *model, DaisItem item)
{
    return item && dais_item_is_live(model, item) &&
           dais_item_access(model, item) & DAIS_ACCESS_WRITE;
}

/* Each item that takes writes, and the members that lead to it in the object's i3X value. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the schema, which is limited. */
static void write_fields(const DaisModel *model, DaisNode node, const DaisField *field,
                         GPtrArray *members, GString *out)
{
    for (guint i = 0; field->fields && i < field->fields->len; i++) {
        const DaisField *member = field->fields->pdata[i];
        g_ptr_array_add(members, member->name);
        write_fields(model, node, member, members, out);
        g_ptr_array_set_size(members, (gint)members->len - 1);
    }
    const DaisItem item =
        field->fields ? 0 : dais_node_item_named(model, node, field->label, strlen(field->label));
    if (!is_writable(model, item))
        return;
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "item", field->label);
    dais_json_string(out, "type",
                     field->is_json ? "json" : dais_type_name(dais_item_type(model, item)));
    dais_json_open(out, "members", '[');
    for (guint i = 0; i < members->len; i++)
        dais_json_string(out, NULL, members->pdata[i]);
    dais_json_close(out, ']');
    const json_t *choices = json_object_get(field->schema, "enum");
    dais_json_open(out, "choices", '[');
    for (size_t i = 0; !field->is_json && i < json_array_size(choices); i++)
        if (json_is_string(json_array_get(choices, i)))
            dais_json_string(out, NULL, json_string_value(json_array_get(choices, i)));
    g_string_append(out, "]}");
}

static void write_own(const DaisCatalog *catalog, const DaisView *view, DaisNode node, GString *out)
{
    DaisModel *model = view->model;
    const bool is_object = dais_node_is_object(model, node);
    g_autoptr(GString) scratch = g_string_new(NULL);
    g_autoptr(GPtrArray) members = g_ptr_array_new();
    DAIS_READ(model);
    dais_write_summary(view, node, out);
    dais_json_string(out, "description", dais_node_description(model, node));
    dais_json_string(out, "elementId",
                     is_object ? dais_object_element_id(model, node, scratch) : NULL);
    dais_json_open(out, "fields", '[');
    if (is_object)
        write_fields(model, node, dais_catalog_type_of(catalog, node)->shape->top, members, out);
    dais_json_close(out, ']');
}

bool dais_console_node(DaisRequest *request, GError **error)
{
    const DaisConsoleConfig *config = dais_console_config(request);
    DaisView view;
    DaisId id = DAIS_NULL_ID;
    const char *pathname = NULL;
    if (!dais_input_text(request->json, "pathname", false, &pathname, error) ||
        !dais_input_id(request->json, "id", !pathname, &id, error) ||
        !dais_input_view(request, &view, error))
        return false;
    DAIS_WALK(view.model);
    DaisNode node = pathname ? dais_view_resolve(&view, pathname) : 0;
    if (pathname && !node)
        return dais_refuse(error, 404, "no node in this view has the pathname %s", pathname);
    if (!pathname && !dais_find_in_view(&view, id, &node, error))
        return false;
    const DaisCatalog *catalog = config->catalog(config->data);
    dais_json_open(request->out, NULL, '{');
    write_own(catalog, &view, node, request->out);
    write_trail(&view, node, request->out);
    write_edges(catalog, node, true, request->out);
    write_edges(catalog, node, false, request->out);
    dais_json_close(request->out, '}');
    return dais_answer_check(request->out, error);
}
