/* Writing current values and history. What passes the checks is committed as one change. */
#include "i3x/update.h"

static void clear_write(gpointer write)
{
    dais_writes_clear(write, 1);
}

static GArray *new_writes(void)
{
    GArray *writes = g_array_new(false, false, sizeof(DaisWrite));
    g_array_set_clear_func(writes, clear_write);
    return writes;
}

/* The items are put again as they are, and bring their samples as history. */
static bool commit_history(DaisModel *model, const GArray *writes, GError **error)
{
    g_autoptr(DaisChange) change = dais_change_new();
    for (guint i = 0; i < writes->len; i++) {
        const DaisWrite *write = &g_array_index(writes, DaisWrite, i);
        const DaisItem item = write->item;
        const DaisProperty property = {dais_node_id(model, dais_item_property(model, item)),
                                       dais_change_keep(change, dais_item_label(model, item)),
                                       dais_item_type(model, item)};
        DaisNodeChange *node =
            dais_change_touch(change, dais_node_id(model, dais_item_node(model, item)));
        if (!dais_change_find_item(change, node, property.label))
            dais_change_put_item(
                change, node, property, DAIS_ITEM_INITIAL, dais_item_access(model, item),
                dais_sample_copy(dais_item_sample(model, item)), dais_samples_new());
        const DaisSample sample = dais_sample_copy(write->sample);
        g_array_append_val(dais_change_find_item(change, node, property.label)->history, sample);
    }
    for (uint32_t i = 0; i < dais_change_count(change); i++)
        for (DaisItemChange *item = dais_change_item(change, dais_change_at(change, i)->first_item);
             item; item = dais_change_item(change, item->next))
            dais_samples_sort(item->history);
    return dais_model_commit(model, change, error);
}

static bool commit(const DaisRequest *request, bool past, GArray *writes, GError **error)
{
    const DaisI3xConfig *config = &((const DaisI3x *)request->data)->config;
    return past ? commit_history(config->model, writes, error)
                : dais_model_write(config->model, (DaisWrite *)writes->data, writes->len,
                                   request->caller.name, config->durability, error);
}

/* The draft's form: the id is in the path, and all succeeds or nothing does. */
static bool write_one(DaisRequest *request, bool past, GError **error)
{
    DaisI3x *i3x = request->data;
    const bool many = past && json_is_array(request->json);
    const size_t count = many ? json_array_size(request->json) : 1;
    if (count == 0 || count > i3x->config.max_ids)
        return dais_refuse(error, 400, "the array must have 1 to %u entries (--max-ids)",
                           i3x->config.max_ids);
    g_autoptr(GArray) writes = new_writes();
    DAIS_EDIT(i3x->config.model);
    for (size_t i = 0; i < count; i++)
        if (!dais_update_prepare(i3x, request->id,
                                 many ? json_array_get(request->json, i) : request->json, past,
                                 writes, error))
            return false;
    if (!commit(request, past, writes, error))
        return false;
    dais_i3x_begin(request);
    dais_json_raw(request->out, NULL, "null");
    dais_i3x_end(request, NULL);
    return true;
}

static bool answer_update(DaisBulk *bulk, const char *id, GError **error)
{
    GError **failures = bulk->data;
    return dais_passed(g_steal_pointer(&failures[bulk->index]), error);
}

static bool write_many(DaisRequest *request, bool past, GError **error)
{
    DaisI3x *i3x = request->data;
    const json_t *updates = dais_i3x_list(request, "updates", error);
    if (!updates)
        return false;
    const size_t count = json_array_size(updates);
    g_autoptr(json_t) ids = json_array();
    for (size_t i = 0; i < count; i++) {
        json_t *id = json_object_get(json_array_get(updates, i), "elementId");
        if (!json_is_string(id))
            return dais_refuse(error, 400, "updates[%zu].elementId is required, as a string", i);
        json_array_append(ids, id);
    }
    g_autofree GError **failures = g_new0(GError *, count);
    g_autoptr(GArray) writes = new_writes();
    DAIS_EDIT(i3x->config.model);
    for (size_t i = 0; i < count; i++)
        dais_update_prepare(i3x, json_string_value(json_array_get(ids, i)),
                            json_object_get(json_array_get(updates, i), "value"), past, writes,
                            &failures[i]);
    const bool ok = commit(request, past, writes, error);
    if (ok)
        dais_bulk_run_over(&(DaisBulk){request, answer_update, failures}, ids);
    for (size_t i = 0; i < count; i++)
        g_clear_error(&failures[i]);
    return ok;
}

bool dais_i3x_write_values(DaisRequest *request, GError **error)
{
    return (request->id ? write_one : write_many)(request, false, error);
}

bool dais_i3x_write_history(DaisRequest *request, GError **error)
{
    return (request->id ? write_one : write_many)(request, true, error);
}
