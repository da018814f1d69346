#include "base/convert.h"
#include "model/internal.h"
#include "model/upstream.h"

#include <string.h>

void dais_model_set_keeper(DaisModel *model, const DaisKeeper *keeper)
{
    DAIS_EDIT(model);
    model->keeper = keeper;
}

void dais_model_listen(DaisModel *model, DaisListener *listener)
{
    DAIS_EDIT(model);
    g_ptr_array_add(model->listeners, listener);
}

void dais_model_unlisten(DaisModel *model, DaisListener *listener)
{
    DAIS_EDIT(model);
    g_ptr_array_remove(model->listeners, listener);
}

static bool is_empty(const DaisPlan *plan)
{
    return !plan->nodes->len && !plan->items->len && !plan->history->len &&
           !plan->removed_nodes->len && !plan->removed_items->len;
}

bool dais_model_commit(DaisModel *model, const DaisChange *change, GError **error)
{
    DAIS_EDIT(model);
    g_autoptr(DaisPlan) plan = dais_plan_new(model, change, error);
    if (!plan)
        return false;
    if (is_empty(plan))
        return true;
    const DaisKeeper *keeper = model->keeper;
    if (keeper && !keeper->save_plan(keeper->data, model->sequence + 1, plan, error))
        return false;

    /* Walks are waited out first, while reads still go on. */
    pthread_rwlock_wrlock(&model->structure_lock);
    pthread_rwlock_wrlock(&model->state_lock);
    g_autoptr(DaisPin) for_listeners = dais_pin_new(model);
    model->sequence++;
    dais_model_apply(model, plan);
    for (guint i = 0; i < model->listeners->len; i++) {
        const DaisListener *listener = model->listeners->pdata[i];
        if (listener->reindex)
            listener->reindex(listener->data, plan);
    }
    pthread_rwlock_unlock(&model->state_lock);
    pthread_rwlock_unlock(&model->structure_lock);

    for (guint i = 0; i < model->listeners->len; i++) {
        const DaisListener *listener = model->listeners->pdata[i];
        if (listener->changed)
            listener->changed(listener->data, plan);
    }
    return true;
}

static inline bool in_range(const DaisModel *model, const DaisWrite *write)
{
    const DaisValue value = write->sample.value;
    if (dais_type_is_text(value.type))
        return strlen(dais_value_text(value)) <= DAIS_MAX_TEXT;
    /* The value beside a bad quality is only a filler. */
    if (!dais_type_is_number(value.type) || !dais_quality_is_usable(write->sample.quality))
        return true;
    const DaisRange range = dais_item_range(model, write->item);
    const double number = dais_value_number(value);
    if (isnan(number))
        return isinf(range.minimum) && isinf(range.maximum);
    return number >= range.minimum && number <= range.maximum;
}

void dais_model_check_write(const DaisModel *model, DaisWrite *write, bool from_client)
{
    const DaisItemSlot *slot = &model->items[write->item];
    if (write->fault)
        return;
    if (!write->item || slot->removed)
        write->fault = DAIS_FAULT_UNKNOWN_ITEM;
    else if (!slot->live || (from_client && !(slot->access & DAIS_ACCESS_WRITE)))
        write->fault = DAIS_FAULT_BAD_RIGHTS;
    else if (write->sample.value.type != slot->type)
        write->fault = dais_value_convert(&write->sample.value, slot->type, DAIS_CONVERT_EXACT);
    if (!write->fault && from_client && !in_range(model, write))
        write->fault = DAIS_FAULT_OUT_OF_RANGE;
    if (!write->fault && from_client && dais_node_upstream(model, slot->node))
        write->fault = DAIS_FAULT_MIRRORED;
}

/* Applies writes up to the first that repeats an item, and returns how many. So
 * listeners see each value in the model, however short its life. */
static size_t apply_run(DaisModel *model, const DaisWrite *writes, size_t count)
{
    const DaisWrite *write = writes;
    pthread_rwlock_wrlock(&model->state_lock);
    for (; write < writes + count; write++) {
        if (write->fault)
            continue;
        if (model->marks[write->item] == DAIS_MARK_WRITTEN)
            break;
        model->marks[write->item] = DAIS_MARK_WRITTEN;
        DaisItemSlot *slot = &model->items[write->item];
        DaisValue old = {slot->type, slot->payload};
        slot->payload = dais_value_copy(write->sample.value).as;
        slot->time = write->sample.time;
        slot->quality = write->sample.quality;
        slot->user_quality = write->sample.user_quality;
        dais_value_clear(&old);
    }
    pthread_rwlock_unlock(&model->state_lock);
    for (const DaisWrite *done = writes; done < write; done++)
        if (!done->fault)
            model->marks[done->item] = DAIS_MARK_NONE;
    return (size_t)(write - writes);
}

bool dais_model_write(DaisModel *model, DaisWrite *writes, size_t count, const char *writer,
                      DaisDurability durability, GError **error)
{
    DAIS_EDIT(model);
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        dais_model_check_write(model, &writes[i], writer != NULL);
        any |= !writes[i].fault;
    }
    if (!any)
        return true;

    const DaisKeeper *keeper = model->keeper;
    if (keeper &&
        !keeper->save_writes(keeper->data, model->sequence + 1, writes, count, durability, error)) {
        for (size_t i = 0; i < count; i++)
            if (!writes[i].fault)
                writes[i].fault = DAIS_FAULT_INTERNAL;
        return false;
    }
    model->sequence++;
    for (size_t done = 0, run = 0; done < count; done += run) {
        run = apply_run(model, writes + done, count - done);
        for (guint i = 0; i < model->listeners->len; i++) {
            const DaisListener *listener = model->listeners->pdata[i];
            if (listener->written)
                listener->written(listener->data, writes + done, run, writer);
        }
    }
    return true;
}

/* The items are put again as they are, and bring their samples as history. */
bool dais_model_write_history(DaisModel *model, const DaisWrite *writes, size_t count,
                              GError **error)
{
    DAIS_EDIT(model);
    g_autoptr(DaisChange) change = dais_change_new();
    for (const DaisWrite *write = writes; count > 0 && write != writes + count; write++) {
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

char *dais_write_explain(const DaisModel *model, const DaisWrite *write)
{
    if (write->reason)
        return g_strdup(write->reason);
    const DaisValue value = write->sample.value;
    const DaisType type = dais_item_type(model, write->item);
    if (write->fault == DAIS_FAULT_BAD_RIGHTS &&
        !(dais_item_access(model, write->item) & DAIS_ACCESS_WRITE))
        return g_strdup("the item is read-only");
    if (write->fault != DAIS_FAULT_BAD_TYPE && write->fault != DAIS_FAULT_OUT_OF_RANGE)
        return g_strdup(dais_fault_text(write->fault));
    if (value.type == type && dais_type_is_text(type))
        return g_strdup_printf("the text is longer than %zu bytes", DAIS_MAX_TEXT);

    g_autoptr(GString) text = g_string_new(NULL);
    dais_value_format(value, text);
    g_autofree char *shown = g_utf8_substring(text->str, 0, MIN(g_utf8_strlen(text->str, -1), 60));
    if (value.type != type)
        return g_strdup_printf("%s \"%s\" %s %s", dais_type_name(value.type), shown,
                               write->fault == DAIS_FAULT_BAD_TYPE ? "cannot be converted to"
                                                                   : "does not fit type",
                               dais_type_name(type));
    const DaisRange range = dais_item_range(model, write->item);
    char low[DAIS_DOUBLE_TEXT_SIZE], high[DAIS_DOUBLE_TEXT_SIZE];
    return g_strdup_printf("%s is outside the range %s to %s", shown,
                           dais_double_format(range.minimum, low),
                           dais_double_format(range.maximum, high));
}

void dais_writes_clear(DaisWrite *writes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        dais_value_clear(&writes[i].sample.value);
        g_clear_pointer(&writes[i].reason, g_free);
    }
}

static void clear_write(gpointer write)
{
    dais_writes_clear(write, 1);
}

GArray *dais_writes_new(void)
{
    GArray *writes = g_array_new(false, false, sizeof(DaisWrite));
    g_array_set_clear_func(writes, clear_write);
    return writes;
}

GArray *dais_plan_touched_nodes(const DaisModel *model, const DaisPlan *plan)
{
    GArray *nodes = g_array_copy(plan->removed_nodes);
    for (guint i = 0; i < plan->nodes->len; i++)
        g_array_append_val(nodes, g_array_index(plan->nodes, DaisNodeRow, i).node);
    for (guint i = 0; i < plan->items->len + plan->removed_items->len; i++) {
        const DaisNode node =
            i < plan->items->len
                ? g_array_index(plan->items, DaisItemRow, i).node
                : dais_item_node(
                      model, g_array_index(plan->removed_items, DaisItem, i - plan->items->len));
        if (nodes->len == 0 || node != g_array_index(nodes, DaisNode, nodes->len - 1))
            g_array_append_val(nodes, node);
    }
    return nodes;
}
