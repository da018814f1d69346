#include "model/upstream.h"

const char *dais_link_state_name(DaisLinkState state)
{
    static const char *const names[] = {"connecting", "up", "down"};
    return names[state];
}

void dais_model_add_upstream(DaisModel *model, DaisUpstream *upstream)
{
    g_ptr_array_add(model->upstreams, upstream);
}

void dais_model_remove_upstream(DaisModel *model, DaisUpstream *upstream)
{
    g_ptr_array_remove(model->upstreams, upstream);
}

GArray *dais_model_links(const DaisModel *model)
{
    GArray *links = g_array_new(false, true, sizeof(DaisLinkStatus));
    g_array_set_size(links, model->upstreams->len);
    for (guint i = 0; i < links->len; i++) {
        const DaisUpstream *upstream = model->upstreams->pdata[i];
        upstream->status(upstream->data, &g_array_index(links, DaisLinkStatus, i));
    }
    return links;
}

bool dais_node_is_mirror(const DaisModel *model, DaisNode node)
{
    return dais_node_parent(model, node) == model->plant && dais_node_key(model, node) &&
           g_str_has_prefix(dais_node_description(model, node), DAIS_MIRROR_MARK);
}

static bool lies_below(const DaisModel *model, DaisNode node, DaisId root)
{
    while (node && !dais_id_equal(dais_node_id(model, node), root))
        node = dais_node_parent(model, node);
    return node != 0;
}

const DaisUpstream *dais_node_upstream(const DaisModel *model, DaisNode node)
{
    for (guint i = 0; i < model->upstreams->len; i++) {
        const DaisUpstream *upstream = model->upstreams->pdata[i];
        const char *key = dais_node_key(model, node);
        if (key && g_str_has_prefix(key, upstream->prefix) &&
            lies_below(model, node, upstream->root))
            return upstream;
    }
    return NULL;
}

static bool is_from(DaisModel *model, DaisItem item, const DaisUpstream *upstream)
{
    DAIS_READ(model);
    return dais_item_is_live(model, item) && !dais_item_is_removed(model, item) &&
           dais_node_upstream(model, dais_item_node(model, item)) == upstream;
}

static void announce(DaisModel *model, const GArray *writes, const char *writer)
{
    DAIS_EDIT(model);
    for (guint i = 0; i < model->listeners->len; i++) {
        const DaisListener *listener = model->listeners->pdata[i];
        if (listener->forwarded)
            listener->forwarded(listener->data, (const DaisWrite *)writes->data, writes->len,
                                writer);
    }
}

static void forward_to(DaisModel *model, const DaisUpstream *upstream, DaisWrite *writes,
                       size_t count, const char *writer, bool stamped)
{
    g_autoptr(GPtrArray) chosen = g_ptr_array_new();
    g_autoptr(GArray) copies = g_array_new(false, false, sizeof *writes);
    for (DaisWrite *write = writes; count > 0 && write != writes + count; write++) {
        if (write->fault != DAIS_FAULT_MIRRORED || !is_from(model, write->item, upstream))
            continue;
        write->fault = DAIS_FAULT_NONE;
        g_ptr_array_add(chosen, write);
        g_array_append_vals(copies, write, 1);
    }
    if (copies->len == 0)
        return;
    upstream->write(upstream->data, (DaisWrite *)copies->data, copies->len, stamped);
    for (guint i = 0; i < copies->len; i++)
        *(DaisWrite *)chosen->pdata[i] = g_array_index(copies, DaisWrite, i);
    announce(model, copies, writer);
}

void dais_model_forward(DaisModel *model, DaisWrite *writes, size_t count, const char *writer,
                        bool stamped)
{
    for (guint i = 0; i < model->upstreams->len; i++)
        forward_to(model, model->upstreams->pdata[i], writes, count, writer, stamped);
    for (size_t i = 0; dais_model_has_upstreams(model) && i < count; i++)
        if (writes[i].fault == DAIS_FAULT_MIRRORED)
            writes[i].fault = DAIS_FAULT_UNKNOWN_ITEM; /* It has been removed meanwhile. */
}

void dais_model_read_through(DaisModel *model, const DaisItem *items, size_t count)
{
    for (guint u = 0; u < model->upstreams->len; u++) {
        const DaisUpstream *upstream = model->upstreams->pdata[u];
        g_autoptr(GArray) chosen = g_array_new(false, false, sizeof *items);
        for (size_t i = 0; i < count; i++)
            if (is_from(model, items[i], upstream))
                g_array_append_val(chosen, items[i]);
        if (chosen->len > 0)
            upstream->read(upstream->data, (const DaisItem *)chosen->data, chosen->len);
    }
}
