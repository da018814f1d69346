/* An i3X server's values, on their way into items. */
#include "bridge/i3x.h"

#include <string.h>

#define TAKE_BATCH 1000 /* Objects at a time, so that others get to write between. */

/* A source is believed as far as can be: a null says more than its quality does. */
static DaisVqt vqt_from(const json_t *json)
{
    const json_t *value = json_object_get(json, "value");
    const char *quality = dais_member_text(json, "quality"),
               *time = dais_member_text(json, "timestamp");
    DaisVqt vqt = {json_is_null(value) ? NULL : value,
                   quality ? dais_grade_named(quality) : DAIS_GRADE_GOOD};
    if (vqt.grade == DAIS_N_GRADES)
        vqt.grade = DAIS_GRADE_UNCERTAIN;
    if (!vqt.value && vqt.grade != DAIS_GRADE_BAD)
        vqt.grade = DAIS_GRADE_NO_DATA;
    if (vqt.grade == DAIS_GRADE_BAD || vqt.grade == DAIS_GRADE_NO_DATA)
        vqt.value = NULL;
    if (!time || !dais_time_parse(time, &vqt.time))
        vqt.time = dais_time_now();
    dais_vqt_read_quality(&vqt, json);
    return vqt;
}

static void find_items(const DaisModel *model, const DaisBinding *binding, DaisItem *items)
{
    const GPtrArray *fields = binding->shape->items;
    for (guint i = 0; i <= fields->len; i++) {
        const char *label =
            i < fields->len ? ((const DaisField *)fields->pdata[i])->label : DAIS_EXTRA_LABEL;
        items[i] = dais_node_item_named(model, binding->node, label, strlen(label));
    }
}

void dais_i3x_add_samples(DaisI3xLink *link, const char *id, const json_t *json, bool past,
                          GArray *writes)
{
    DaisMirror *mirror = link->base.mirror;
    const DaisBinding *binding = id ? g_hash_table_lookup(link->bindings, id) : NULL;
    if (!binding || link->base.closed)
        return;
    const guint count = binding->shape->items->len + 1;
    DaisItem items[DAIS_MAX_NODE_ITEMS];
    find_items(mirror->model, binding, items);
    const DaisVqt vqt = vqt_from(json);
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) samples =
        json ? dais_vqt_split(&vqt, binding->shape, mirror->model, items, past, &error) : NULL;
    if (error)
        dais_mirror_note(mirror, "the value of %.80s does not fit its type: %s", id,
                         error->message);
    if (samples && !items[count - 1] &&
        dais_quality_is_usable(g_array_index(samples, DaisSample, count - 1).quality))
        items[count - 1] = dais_object_extend(mirror->model, binding->node, NULL);
    for (guint i = 0; i < count && (samples || !past); i++) {
        if (!items[i] || !(dais_item_access(mirror->model, items[i]) & DAIS_ACCESS_READ))
            continue;
        const DaisWrite write =
            samples ? (DaisWrite){items[i], DAIS_FAULT_NONE,
                                  dais_sample_copy(g_array_index(samples, DaisSample, i))}
                    : dais_write_bad(mirror->model, items[i], DAIS_QUALITY_CONFIG_ERROR, vqt.time);
        g_array_append_val(writes, write);
    }
}

void dais_i3x_take(DaisI3xLink *link, json_t *updates, uint64_t round, bool unasked)
{
    g_autoptr(GArray) writes = dais_writes_new();
    for (size_t next = 0; next < json_array_size(updates);) {
        DAIS_EDIT(link->base.mirror->model);
        for (const size_t end = MIN(next + TAKE_BATCH, json_array_size(updates)); next < end;
             next++) {
            const json_t *update = json_array_get(updates, next);
            const char *quality = dais_member_text(update, "quality");
            /* A bad quality keeps the value before it, which must be in the model by then. */
            if (writes->len > 0 && !g_strcmp0(quality, "Bad") && unasked) {
                dais_link_take(&link->base, (DaisWrite *)writes->data, writes->len, round, unasked);
                g_array_set_size(writes, 0);
            }
            dais_i3x_add_samples(link, dais_member_text(update, "elementId"),
                                 quality || json_object_get(update, "value") ? update : NULL, false,
                                 writes);
        }
        dais_link_take(&link->base, (DaisWrite *)writes->data, writes->len, round, unasked);
        g_array_set_size(writes, 0);
    }
    json_array_clear(updates);
}

typedef struct {
    DaisI3xLink *link;
    uint64_t round;
    json_t *updates;
    DaisTime since;
    GPtrArray *changed;
} Read;

static bool take_result(const char *id, json_t *result, long status, const char *detail, void *data,
                        GError **error)
{
    Read *read = data;
    if (status)
        dais_mirror_note(read->link->base.mirror, "%.80s cannot be read: %.300s", id, detail);
    json_t *update = json_is_object(result) ? json_incref(result) : json_object();
    json_object_set_new(update, "elementId", json_string(id));
    json_array_append_new(read->updates, update);
    if (read->changed && !status && vqt_from(update).time >= read->since)
        g_ptr_array_add(read->changed, g_strdup(id));
    if (json_array_size(read->updates) >= TAKE_BATCH)
        dais_i3x_take(read->link, read->updates, read->round, false);
    return true;
}

bool dais_i3x_read(DaisI3xLink *link, const GPtrArray *ids, DaisCallKind kind, DaisTime since,
                   GPtrArray *changed, GError **error)
{
    g_autoptr(json_t) updates = json_array();
    Read read = {link, dais_link_round(&link->base), updates, since, changed};
    const bool ok = dais_i3x_bulk(
        link, &(DaisBulkCall){"/objects/value", NULL, kind, take_result, &read}, ids, error);
    dais_i3x_take(link, updates, read.round, false);
    return ok;
}

GPtrArray *dais_i3x_ids_of(DaisI3xLink *link, const DaisItem *items, size_t stride, size_t count)
{
    const DaisMirror *mirror = link->base.mirror;
    GPtrArray *ids = dais_ids_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    DAIS_EDIT(mirror->model);
    for (size_t i = 0; i < count; i++) {
        const DaisNode node =
            dais_item_node(mirror->model, G_STRUCT_MEMBER(DaisItem, items, i * stride));
        DaisBinding *binding =
            g_hash_table_lookup(link->bindings, dais_mirror_upstream_id(mirror, node));
        if (binding && binding->registered && g_hash_table_add(seen, binding))
            g_ptr_array_add(ids, g_strdup(binding->id));
    }
    return ids;
}
