/* ls, tree and find. */
#include "base/json_out.h"
#include "base/pattern.h"
#include "base/text.h"
#include "cli/cli.h"

#include <stdio.h>
#include <string.h>

static const DAIS_ResourceIDs ALL_TYPES = {0};

#define LISTING_COLUMNS                                                                            \
    {"kind", NULL}, {"type", "TYPE"}, {"access", "ACCESS"}, DAIS_SAMPLE_COLUMNS,                   \
        {"description", "DESCRIPTION"}, {"id", NULL},                                              \
    {                                                                                              \
        0                                                                                          \
    }

static const DaisColumn BY_LABEL[] = {
    {NULL, "NAME"}, {"label", NULL}, {"pathname", NULL}, LISTING_COLUMNS};
static const DaisColumn BY_PATHNAME[] = {
    {"label", NULL}, {"pathname", "PATHNAME"}, LISTING_COLUMNS};

static void list_node(DaisCli *cli, DaisOutput *output, const DAIS_Node_Description *node,
                      const char *pathname)
{
    dais_output_text(output, node->label);
    dais_output_text(output, pathname);
    dais_output_text(output, "node");
    dais_output_text(output, dais_cli_type_label(cli, node->type));
    for (int i = 0; i < 6; i++)
        dais_output_text(output, NULL);
    dais_output_text(output, node->descrip);
    dais_output_id(output, dais_id_from_wire(node->id));
}

static void list_item(DaisOutput *output, const DAIS_DataAccess_Item_Description *item,
                      const char *pathname)
{
    static const char *const rights[] = {"read", "write", "read-write"};
    DaisSample sample = dais_sample_from_wire(&item->value, item->time_stamp, item->dais_quality);
    dais_output_text(output, item->label);
    dais_output_text(output, pathname);
    dais_output_text(output, "item");
    dais_output_text(output, dais_type_name(sample.value.type));
    dais_output_text(output, rights[item->access_rights]);
    dais_output_sample(output, &sample);
    dais_output_text(output, NULL);
    dais_output_id(output, dais_id_from_wire(item->id.property));
    dais_value_clear(&sample.value);
}

void dais_cli_ls(DaisCli *cli)
{
    DAIS_ResourceID id;
    if (!dais_cli_find_node(cli, cli->arguments[0] ? cli->arguments[0] : "/", false, &id))
        return;
    g_autofree char *parent = dais_cli_pathname(cli, id);
    CORBA_Object nodes =
        parent ? DAIS_Node_IHome_find_by_parent(cli->nodes, &id, "", &cli->ev) : NULL;
    if (!nodes)
        return;
    g_autoptr(DaisOutput) output = dais_cli_output(cli, BY_LABEL);
    DAIS_WIRE_EACH(DAIS_Node, Description, node, nodes, &cli->ev) {
        g_autofree char *pathname = dais_cli_join(parent, node->label),
                        *name = g_strconcat(node->label, "/", NULL);
        dais_output_text(output, name);
        list_node(cli, output, node, pathname);
    }
    if (!dais_cli_ok(cli))
        return;
    CORBA_Object items = DAIS_DataAccess_Item_IHome_find_by_parent(
        cli->items, &id, "", 0, DAIS_READ_AND_WRITEABLE, &cli->ev);
    DAIS_WIRE_EACH(DAIS_DataAccess_Item, Description, item, items, &cli->ev) {
        g_autofree char *pathname = dais_cli_join(parent, item->label);
        dais_output_text(output, item->label);
        list_item(output, item, pathname);
    }
}

typedef struct {
    DaisCli *cli;
    GString *prefix; /* The lines that lead down to this level. */
    GString *json;   /* NULL for a drawing. */
} Tree;

static void draw(Tree *tree, const DAIS_Node_Description *node, const char *pathname, int depth);

/* NOLINTNEXTLINE(misc-no-recursion) */
static void draw_child(Tree *tree, const DAIS_Node_Description *child, const char *parent,
                       int depth, bool last)
{
    const size_t length = tree->prefix->len;
    g_autofree char *pathname = dais_cli_join(parent, child->label);
    if (!tree->json)
        printf("%s%s", tree->prefix->str, last ? "└── " : "├── ");
    g_string_append(tree->prefix, last ? "    " : "│   ");
    draw(tree, child, pathname, depth + 1);
    g_string_truncate(tree->prefix, length);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree. */
static void draw(Tree *tree, const DAIS_Node_Description *node, const char *pathname, int depth)
{
    DaisCli *cli = tree->cli;
    const char *type = dais_cli_type_label(cli, node->type);
    if (tree->json) {
        dais_json_open(tree->json, NULL, '{');
        dais_json_string(tree->json, "label", node->label);
        dais_json_string(tree->json, "pathname", pathname);
        dais_json_string(tree->json, "type", type);
        dais_json_id(tree->json, "id", dais_id_from_wire(node->id));
        dais_json_open(tree->json, "children", '[');
    } else {
        g_autofree char *line = g_strdup_printf(strcmp(type, "Folder") == 0 ? "%s" : "%s  (%s)",
                                                depth ? node->label : pathname, type);
        dais_print_line(line);
    }
    if (!node->is_leaf && depth < cli->options.depth && dais_cli_ok(cli)) {
        /* Each child is drawn once it is known whether another follows. */
        DAIS_Node_Description held = {0};
        CORBA_Object children = DAIS_Node_IHome_find_by_parent(cli->nodes, &node->id, "", &cli->ev);
        DAIS_WIRE_EACH(DAIS_Node, Description, child, children, &cli->ev) {
            if (held.label)
                draw_child(tree, &held, pathname, depth, false);
            g_free(held.label);
            held = *child;
            held.label = g_strdup(child->label);
        }
        if (held.label && dais_cli_ok(cli))
            draw_child(tree, &held, pathname, depth, true);
        g_free(held.label);
    }
    if (tree->json)
        g_string_append(tree->json, "]}");
}

void dais_cli_tree(DaisCli *cli)
{
    DAIS_ResourceID id;
    if (!dais_cli_find_node(cli, cli->arguments[0] ? cli->arguments[0] : "/", false, &id))
        return;
    g_autofree char *pathname = dais_cli_pathname(cli, id);
    DAIS_OWNED DAIS_Node_Description *top =
        pathname ? DAIS_Node_IHome_find(cli->nodes, &id, &cli->ev) : NULL;
    g_autoptr(GString) prefix = g_string_new(NULL),
                       json = cli->options.json ? g_string_new(NULL) : NULL;
    if (top)
        draw(&(Tree){cli, prefix, json}, top, pathname, 0);
    if (json && dais_cli_ok(cli))
        puts(json->str);
}

static GArray *types_named(DaisCli *cli, const char *label)
{
    GArray *ids = g_array_new(false, false, sizeof(DAIS_ResourceID));
    CORBA_Object types =
        DAIS_Type_IHome_find_by_schema(cli->types, &(DAIS_ResourceID){0}, &cli->ev);
    DAIS_WIRE_EACH(DAIS_Type, Description, type, types, &cli->ev) {
        if (strcmp(type->label, label) == 0)
            g_array_append_val(ids, type->id);
    }
    return ids;
}

/* A pattern must match a whole pathname. People type a part of one. */
static char *pattern_of(const DaisCli *cli)
{
    const char *pattern = cli->arguments[0] ? cli->arguments[0] : "";
    if (!*pattern || g_str_has_prefix(pattern, "xpath:"))
        return g_strdup(pattern);
    return g_strconcat(strchr("/*", *pattern) ? "" : "*", pattern,
                       strpbrk(pattern, "*?#[") ? "" : "*", NULL);
}

static bool matches(const DaisPattern *pattern, const char *pathname)
{
    g_autofree char *decoded = pattern ? g_uri_unescape_string(pathname, NULL) : NULL;
    return !pattern || dais_pattern_match(pattern, pathname) ||
           (decoded && dais_pattern_match(pattern, decoded));
}

/* These two get the pathnames of a whole batch when they meet its first element. DAIS takes
 * a pattern or an expression; when there are both, the pattern is matched here. */

static void list_found_nodes(DaisCli *cli, CORBA_Object found, const DaisPattern *pattern,
                             DaisOutput *output)
{
    DAIS_OWNED DAIS_Strings *names = NULL;
    guint next = 0;
    DAIS_WIRE_EACH(DAIS_Node, Description, node, found, &cli->ev) {
        if (!names || next == names->_length) {
            DAIS_OWNED DAIS_ResourceIDs *ids =
                DAIS_SEQUENCE_NEW(DAIS_ResourceIDs, DAIS_WIRE_LEFT(node));
            for (guint i = 0; i < ids->_length; i++)
                ids->_buffer[i] = node[i].id;
            CORBA_free(names);
            names = DAIS_Node_IHome_get_pathnames(cli->nodes, ids, &cli->ev);
            next = 0;
        }
        if (names && next++ < names->_length && matches(pattern, names->_buffer[next - 1]))
            list_node(cli, output, node, names->_buffer[next - 1]);
    }
}

static void list_found_items(DaisCli *cli, CORBA_Object found, const DaisPattern *pattern,
                             DaisOutput *output)
{
    DAIS_OWNED DAIS_Strings *names = NULL;
    guint next = 0;
    DAIS_WIRE_EACH(DAIS_DataAccess_Item, Description, item, found, &cli->ev) {
        if (!names || next == names->_length) {
            DAIS_OWNED DAIS_ItemIDs *ids = DAIS_SEQUENCE_NEW(DAIS_ItemIDs, DAIS_WIRE_LEFT(item));
            for (guint i = 0; i < ids->_length; i++)
                ids->_buffer[i] = item[i].id;
            CORBA_free(names);
            names = DAIS_DataAccess_Item_IHome_get_pathnames(cli->items, ids, &cli->ev);
            next = 0;
        }
        if (names && next++ < names->_length && matches(pattern, names->_buffer[next - 1]))
            list_item(output, item, names->_buffer[next - 1]);
    }
}

void dais_cli_find(DaisCli *cli)
{
    DAIS_ResourceID start;
    if (!dais_cli_find_node(cli, cli->options.under ? cli->options.under : "/", false, &start))
        return;
    g_autoptr(GArray) named = cli->options.type ? types_named(cli, cli->options.type) : NULL;
    if (!dais_cli_ok(cli) ||
        (named && !named->len && !dais_cli_fail(cli, "%s: no such type", cli->options.type)))
        return;
    const DAIS_ResourceIDs types =
        named ? DAIS_SEQUENCE_OF(DAIS_ResourceIDs, (DAIS_ResourceID *)named->data, named->len)
              : ALL_TYPES;
    const char *where = cli->options.where;
    g_autofree char *given = pattern_of(cli),
                    *criteria = where ? g_strconcat("xpath:", where, NULL) : g_strdup(given);
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisPattern) pattern =
        where && *given ? dais_pattern_new(given, DAIS_PATTERN_FILTER, &error) : NULL;
    if (error && !dais_cli_fail(cli, "%s", error->message))
        return;
    CORBA_Object found =
        cli->options.items
            ? DAIS_DataAccess_Item_IHome_find_by_type(cli->items, &start, &types, criteria, 0,
                                                      DAIS_READ_AND_WRITEABLE, &cli->ev)
            : DAIS_Node_IHome_find_by_type(cli->nodes, &start, criteria, &types, &cli->ev);
    if (!found)
        return;
    g_autoptr(DaisOutput) output = dais_cli_output(cli, BY_PATHNAME);
    (cli->options.items ? list_found_items : list_found_nodes)(cli, found, pattern, output);
}
