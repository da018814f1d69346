/* DAF's ResourceIDService. docs/dais.md gives the forms of the URIs. */
#include "dais/homes.h"
#include "model/builtin.h"

#include <string.h>

#define UUID_SCHEME "urn:uuid:"
#define PATH_SCHEME "daisd:"

static const char *schema_uri(const DaisModel *model, DaisNode node, GString *uri)
{
    const DaisNode property = dais_node_kind(model, node) == DAIS_KIND_PROPERTY ? node : 0;
    const DaisNode type = property ? dais_node_parent(model, node) : node;
    if (dais_node_kind(model, node) == DAIS_KIND_SCHEMA)
        return dais_node_key(model, node);
    g_string_assign(uri, dais_node_key(model, dais_node_parent(model, type)));
    if (!g_str_has_suffix(uri->str, "#"))
        g_string_append_c(uri, '#');
    g_string_append_uri_escaped(uri, dais_node_label(model, type), NULL, false);
    if (property)
        g_string_append_uri_escaped(g_string_append_c(uri, '.'), dais_node_label(model, property),
                                    NULL, false);
    return uri->str;
}

static const char *uri_of(DaisModel *model, DaisNode node, GString *uri)
{
    const DaisTree tree = dais_kind_tree(dais_node_kind(model, node));
    if (tree == DAIS_TREE_SCHEMA)
        return schema_uri(model, node, uri);
    DaisId id;
    const char *key = dais_node_key(model, node);
    if (dais_node_kind(model, node) == DAIS_KIND_OBJECT && dais_id_parse(key, &id))
        return g_string_append(g_string_assign(uri, UUID_SCHEME), key)->str;
    const DaisView view = dais_view_of_tree(model, tree);
    dais_view_pathname(&view, node, true, uri);
    return g_string_prepend(uri, PATH_SCHEME)->str;
}

static DaisNode child_named(const DaisModel *model, DaisNode parent, const char *escaped,
                            size_t length)
{
    g_autofree char *label = g_uri_unescape_segment(escaped, escaped + length, NULL);
    return parent && label ? dais_node_child(model, parent, label, strlen(label)) : 0;
}

/* A CIM attribute such as Analog.maxValue is served as the standard property of its name. */
static DaisNode find_property(const DaisModel *model, DaisNode type, const char *name)
{
    const DaisNode own = child_named(model, type, name, strlen(name));
    const DaisNode standard = dais_model_find(model, dais_builtin_id(DAIS_BUILTIN_STANDARD));
    return own || !type ? own : child_named(model, standard, name, strlen(name));
}

static DaisNode find_in_schema(const DaisModel *model, const char *uri, const char *fragment)
{
    g_autofree char *with_mark = g_strndup(uri, (gsize)(fragment - uri)),
                    *bare = g_strndup(uri, (gsize)(fragment - uri) - 1);
    DaisNode schema = dais_model_find(model, dais_schema_id(with_mark));
    schema = schema ? schema : dais_model_find(model, dais_schema_id(bare));
    DaisNode found = child_named(model, schema, fragment, strlen(fragment));
    for (const char *dot = fragment; !found && (dot = strchr(dot, '.')); dot++)
        found = find_property(model, child_named(model, schema, fragment, (size_t)(dot - fragment)),
                              dot + 1);
    return found;
}

static DaisNode find_by_uri(DaisModel *model, const char *uri)
{
    DaisNode node = dais_model_find(model, dais_schema_id(uri));
    if (!node && g_str_has_prefix(uri, UUID_SCHEME))
        return dais_model_find(model, dais_object_id(uri + strlen(UUID_SCHEME)));
    for (DaisTree tree = 0; !node && tree < DAIS_N_TREES && g_str_has_prefix(uri, PATH_SCHEME);
         tree++) {
        const DaisView view = dais_view_of_tree(model, tree);
        node = dais_view_resolve(&view, uri + strlen(PATH_SCHEME));
    }
    const char *mark = strrchr(uri, '#');
    if (node || !mark)
        return node;
    node = find_in_schema(model, uri, mark + 1);
    return node ? node : dais_model_find(model, dais_object_id(mark + 1 + (mark[1] == '_')));
}

static DAFIdentifiers_ResourceIDSequence *get_resource_ids(PortableServer_Servant servant,
                                                           const DAFIdentifiers_URISequence *uris,
                                                           CORBA_Environment *ev)
{
    if (!dais_check_peer(dais_fixture_server(servant), DAIS_ROLE_READ, ev))
        return NULL;
    DaisModel *model = dais_fixture_server(servant)->config.model;
    DAIS_OWNED DAFIdentifiers_ResourceIDSequence *ids =
        DAIS_SEQUENCE_NEW(DAFIdentifiers_ResourceIDSequence, uris->_length);
    DAIS_WALK(model);
    for (CORBA_unsigned_long i = 0; i < uris->_length; i++) {
        const DaisNode node = strlen(uris->_buffer[i]) <= (size_t)DAIS_MAX_NAME * 16
                                  ? find_by_uri(model, uris->_buffer[i])
                                  : 0;
        if (!node)
            return dais_raise(ev, DAFIdentifiers_LookupError, "no resource has the URI \"%s\"",
                              uris->_buffer[i]);
        ids->_buffer[i] = dais_node_wire_id(model, node);
    }
    return g_steal_pointer(&ids);
}

static DAFIdentifiers_URISequence *get_uris(PortableServer_Servant servant,
                                            const DAFIdentifiers_ResourceIDSequence *ids,
                                            CORBA_Environment *ev)
{
    if (!dais_check_peer(dais_fixture_server(servant), DAIS_ROLE_READ, ev))
        return NULL;
    DaisModel *model = dais_fixture_server(servant)->config.model;
    DAIS_OWNED DAFIdentifiers_URISequence *uris =
        DAIS_SEQUENCE_NEW(DAFIdentifiers_URISequence, ids->_length);
    g_autoptr(GString) uri = g_string_new(NULL);
    size_t bytes = 0;
    DAIS_WALK(model);
    for (CORBA_unsigned_long i = 0; i < ids->_length; i++) {
        const DaisNode node = dais_model_find(model, dais_id_from_wire(ids->_buffer[i]));
        if (!node || dais_node_kind(model, node) == DAIS_KIND_RECORD)
            return dais_raise(ev, DAFIdentifiers_LookupError, "no resource has the id %s",
                              DAIS_ID_TEXT(ids->_buffer[i]));
        if (!dais_reply_fits(&bytes, dais_wire_text(&uris->_buffer[i], uri_of(model, node, uri)),
                             ev))
            return NULL;
    }
    return g_steal_pointer(&uris);
}

static POA_DAFIdentifiers_ResourceIDService__epv epv = {.get_resource_ids = get_resource_ids,
                                                        .get_uris = get_uris};
static const POA_DAFIdentifiers_ResourceIDService__vepv vepv = {&dais_fixture_base_epv, &epv};

const DaisServantClass dais_id_service_class = {.init = POA_DAFIdentifiers_ResourceIDService__init,
                                                .vepv = &vepv};
