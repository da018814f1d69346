/* From what the user typed to ids and pathnames. */
#include "cli/cli.h"

#include <string.h>

bool dais_cli_find_node(DaisCli *cli, const char *pathname, bool quietly, DAIS_ResourceID *id)
{
    DAIS_OWNED DAIS_ResourceIDs *ids = DAIS_Node_IHome_get_ids(
        cli->nodes, &DAIS_SEQUENCE_OF(DAIS_Strings, (char **)&pathname, 1), &cli->ev);
    if (!ids)
        return false;
    *id = ids->_length ? ids->_buffer[0] : (DAIS_ResourceID){0};
    return !dais_id_is_null(dais_id_from_wire(*id)) ||
           (!quietly && dais_cli_fail(cli, "%s: no such node", pathname));
}

bool dais_cli_is_item(DaisCli *cli, const char *pathname)
{
    DAIS_OWNED DAIS_ItemIDs *ids = DAIS_DataAccess_Item_IHome_get_ids(
        cli->items, &DAIS_SEQUENCE_OF(DAIS_Strings, (char **)&pathname, 1), &cli->ev);
    return ids && ids->_length && !dais_id_is_null(dais_id_from_wire(ids->_buffer[0].resource));
}

const char *dais_cli_type_label(DaisCli *cli, DAIS_ResourceID type)
{
    if (!cli->type_labels)
        cli->type_labels =
            g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, g_free, g_free);
    char *label = g_hash_table_lookup(cli->type_labels, &type);
    if (label)
        return label;
    g_auto(CORBA_Environment) ev = {0};
    DAIS_OWNED DAIS_Type_Description *description = DAIS_Type_IHome_find(cli->types, &type, &ev);
    label = g_strdup(description ? description->label : "");
    g_hash_table_insert(cli->type_labels, g_memdup2(&type, sizeof type), label);
    return label;
}

char *dais_cli_pathname(DaisCli *cli, DAIS_ResourceID node)
{
    DAIS_OWNED DAIS_Strings *names = DAIS_Node_IHome_get_pathnames(
        cli->nodes, &DAIS_SEQUENCE_OF(DAIS_ResourceIDs, &node, 1), &cli->ev);
    return names && names->_length ? g_strdup(names->_buffer[0]) : NULL;
}

char *dais_cli_join(const char *pathname, const char *label)
{
    g_autofree char *encoded = g_uri_escape_string(label, NULL, false);
    return g_strconcat(pathname, g_str_has_suffix(pathname, "/") ? "" : "/", encoded, NULL);
}

/* Adds the pathnames of an iterator's items. Where a node has a `value`, the
 * rest of its items are left out. */
static void add_items(DaisCli *cli, CORBA_Object iterator, GPtrArray *pathnames)
{
    g_autoptr(GArray) ids = g_array_new(false, false, sizeof(DAIS_ItemID));
    guint node_start = 0;
    bool has_value = false;
    DAIS_WIRE_EACH(DAIS_DataAccess_Item, Description, item, iterator, &cli->ev) {
        if (ids->len == 0 || memcmp(&g_array_index(ids, DAIS_ItemID, node_start).resource,
                                    &item->id.resource, sizeof(DaisId)) != 0) {
            node_start = ids->len;
            has_value = false;
        }
        if (has_value || item->access_rights == DAIS_WRITEABLE)
            continue;
        has_value = strcmp(item->label, "value") == 0;
        if (has_value)
            g_array_set_size(ids, node_start);
        g_array_append_val(ids, item->id);
    }
    for (guint done = 0; done < ids->len && dais_cli_ok(cli); done += DAIS_WIRE_BATCH) {
        const DAIS_ItemIDs some =
            DAIS_SEQUENCE_OF(DAIS_ItemIDs, &g_array_index(ids, DAIS_ItemID, done),
                             MIN(ids->len - done, DAIS_WIRE_BATCH));
        DAIS_OWNED DAIS_Strings *names =
            DAIS_DataAccess_Item_IHome_get_pathnames(cli->items, &some, &cli->ev);
        for (guint i = 0; names && i < names->_length; i++)
            g_ptr_array_add(pathnames, g_strdup(names->_buffer[i]));
    }
}

static void add_matches(DaisCli *cli, const char *pattern, GPtrArray *pathnames)
{
    CORBA_Object found = DAIS_DataAccess_Item_IHome_find_by_type(cli->items, &(DAIS_ResourceID){0},
                                                                 &(DAIS_ResourceIDs){0}, pattern, 0,
                                                                 DAIS_READABLE, &cli->ev);
    if (found)
        add_items(cli, found, pathnames);
}

bool dais_cli_expand(DaisCli *cli, const char *argument, GPtrArray *pathnames)
{
    const guint before = pathnames->len;
    DAIS_ResourceID node;
    if (dais_cli_is_item(cli, argument)) {
        g_ptr_array_add(pathnames, g_strdup(argument));
        return true;
    }
    if (dais_cli_ok(cli) && dais_cli_find_node(cli, argument, true, &node)) {
        CORBA_Object found = DAIS_DataAccess_Item_IHome_find_by_parent(
            cli->items, &node, "", 0, DAIS_READ_AND_WRITEABLE, &cli->ev);
        if (found)
            add_items(cli, found, pathnames);
        return dais_cli_ok(cli) &&
               (pathnames->len > before ||
                dais_cli_fail(cli, "%s: the node has no items to read; try `dais ls`", argument));
    }
    if (dais_cli_ok(cli) && strpbrk(argument, "*?#[")) {
        /* The pattern may be for the items, or for their tags. */
        g_autofree char *of_tags = g_strconcat(argument, "/value", NULL);
        add_matches(cli, argument, pathnames);
        if (dais_cli_ok(cli) && pathnames->len == before)
            add_matches(cli, of_tags, pathnames);
    }
    return dais_cli_ok(cli) &&
           (pathnames->len > before || dais_cli_fail(cli, "%s: no such item", argument));
}
