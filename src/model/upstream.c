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
