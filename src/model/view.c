#include "model/view.h"

#include "model/internal.h"

#include <string.h>

static bool own_contains(const DaisView *view, DaisNode node)
{
    return node == view->model->root ||
           dais_kind_tree(dais_node_kind(view->model, node)) == view->tree;
}

static DaisNode own_parent(const DaisView *view, DaisNode node)
{
    return dais_node_parent(view->model, node);
}

static const char *own_label(const DaisView *view, DaisNode node)
{
    return dais_node_label(view->model, node);
}

static DaisNode own_child(const DaisView *view, DaisNode parent, const char *label, size_t length)
{
    const DaisNode child = dais_node_child(view->model, parent, label, length);
    return parent != view->model->root || dais_view_contains(view, child) ? child : 0;
}

static DaisNodes own_children(const DaisView *view, DaisNode parent)
{
    const GArray *top = view->model->tops[view->tree];
    return parent == view->model->root ? (DaisNodes){(const DaisNode *)top->data, top->len}
                                       : dais_node_children(view->model, parent);
}

DaisView dais_view_of_tree(DaisModel *model, DaisTree tree)
{
    static const DaisViewShape shape = {own_contains, own_parent, own_label, own_child,
                                        own_children};
    return (DaisView){&shape, model, tree, NULL};
}

DaisNode dais_view_find(const DaisView *view, DaisId id)
{
    const DaisNode node = dais_model_find(view->model, id);
    return dais_view_contains(view, node) ? node : 0;
}

DaisNode dais_view_find_ever(const DaisView *view, DaisId id)
{
    const DaisNode node = dais_model_find_any(view->model, id);
    return dais_view_contains(view, node) ? node : 0;
}

DaisItem dais_view_find_item(const DaisView *view, DaisId node, DaisId property)
{
    const DaisModel *model = view->model;
    return dais_node_item(model, dais_view_find(view, node), dais_model_find(model, property));
}

typedef uint32_t (*Lookup)(const DaisView *view, DaisNode node, const char *label, size_t length);

/* Looks a segment up decoded; and failing that as it stands, for "100%25" may be a label. */
static uint32_t step(const DaisView *view, Lookup lookup, DaisNode node, const char *segment,
                     size_t length)
{
    char decoded[4 * DAIS_MAX_NAME];
    size_t size = 0, i = 0;
    if (!memchr(segment, '%', length))
        return lookup(view, node, segment, length);
    for (; i < length && size < sizeof decoded; i++) {
        const bool escape = segment[i] == '%' && i + 2 < length &&
                            g_ascii_isxdigit(segment[i + 1]) && g_ascii_isxdigit(segment[i + 2]);
        decoded[size++] = (char)(escape ? g_ascii_xdigit_value(segment[i + 1]) * 16 +
                                              g_ascii_xdigit_value(segment[i + 2])
                                        : segment[i]);
        i += escape ? 2 : 0;
    }
    const uint32_t found = i == length ? lookup(view, node, decoded, size) : 0;
    return found ? found : lookup(view, node, segment, length);
}

static DaisNode resolve_span(const DaisView *view, const char *at, const char *end)
{
    DaisNode node = view->model->root;
    at += at < end && *at == '/';
    while (node && at < end) {
        const char *slash = memchr(at, '/', (size_t)(end - at));
        const char *stop = slash ? slash : end;
        node = step(view, view->shape->child, node, at, (size_t)(stop - at));
        at = slash ? slash + 1 : end;
    }
    return node;
}

DaisNode dais_view_resolve(const DaisView *view, const char *pathname)
{
    return *pathname ? resolve_span(view, pathname, pathname + strlen(pathname)) : 0;
}

static DaisItem item_named(const DaisView *view, DaisNode node, const char *label, size_t length)
{
    return dais_node_item_named(view->model, node, label, length);
}

DaisItem dais_view_resolve_item(const DaisView *view, const char *pathname)
{
    const char *slash = strrchr(pathname, '/');
    const DaisNode node = slash ? resolve_span(view, pathname, slash) : 0;
    return node ? step(view, item_named, node, slash + 1, strlen(slash + 1)) : 0;
}

void dais_pathname_append(GString *out, const char *label, bool encode)
{
    if (out->len != 1)
        g_string_append_c(out, '/');
    if (encode)
        g_string_append_uri_escaped(out, label, NULL, false);
    else
        g_string_append(out, label);
}

const char *dais_view_pathname(const DaisView *view, DaisNode node, bool encode, GString *out)
{
    /* Moving a subtree can take it past DAIS_MAX_DEPTH, so deeper paths are
     * built in several runs, from the top. */
    g_string_assign(out, "/");
    for (DaisNode done = view->model->root; done != node;) {
        DaisNode run[DAIS_MAX_DEPTH];
        size_t count = 0;
        for (DaisNode up = node; up && up != done; up = dais_view_parent(view, up))
            run[count++ % DAIS_MAX_DEPTH] = up;
        if (count == 0)
            break;
        for (size_t i = 0; i < MIN(count, DAIS_MAX_DEPTH); i++) {
            done = run[(count - 1 - i) % DAIS_MAX_DEPTH];
            dais_pathname_append(out, dais_view_label(view, done), encode);
        }
    }
    return out->str;
}

const char *dais_view_item_pathname(const DaisView *view, DaisItem item, GString *out)
{
    dais_view_pathname(view, dais_item_node(view->model, item), true, out);
    dais_pathname_append(out, dais_item_label(view->model, item), true);
    return out->str;
}
