/* A public group is two records, so that listing groups never parses entries:
 * its state, and an array of [node, property, client handle, type, active]. */
#include "groups/public.h"

#include "base/document.h"
#include "base/json_out.h"
#include "model/builtin.h"

#define STATES "public-groups"
#define ENTRIES "public-group-entries"

void dais_public_group_clear(DaisPublicGroup *public)
{
    g_clear_pointer(&public->name, g_free);
}

static char *write_state(const DaisGroupState *state)
{
    g_autoptr(json_t) document =
        json_pack("{sIsIsfsI}", "updateRate", (json_int_t)state->update_rate, "timeBias",
                  (json_int_t)state->time_bias, "percentDeadband", state->percent_deadband,
                  "localeId", (json_int_t)state->locale_id);
    return dais_document_text(document);
}

static DaisPublicGroup read_state(const DaisModel *model, DaisNode record)
{
    g_autoptr(json_t) document = dais_document_parse(dais_node_document(model, record));
    const DaisGroupState state = {
        .update_rate = (uint32_t)json_integer_value(json_object_get(document, "updateRate")),
        .time_bias = (int32_t)json_integer_value(json_object_get(document, "timeBias")),
        .percent_deadband = json_number_value(json_object_get(document, "percentDeadband")),
        .locale_id = (uint32_t)json_integer_value(json_object_get(document, "localeId")),
    };
    return (DaisPublicGroup){dais_node_id(model, record), g_strdup(dais_node_name(model, record)),
                             state};
}

static char *write_entries(DaisModel *model, DaisGroup *group)
{
    g_autoptr(DaisPin) pin = dais_pin_new(model);
    g_autoptr(GArray) entries = dais_group_entries(group);
    GString *out = g_string_new("[");
    DAIS_WALK(model);
    for (guint i = 0; i < entries->len; i++) {
        const DaisEntry *entry = &g_array_index(entries, DaisEntry, i);
        dais_json_open(out, NULL, '[');
        dais_json_id(out, NULL, dais_node_id(model, dais_item_node(model, entry->item)));
        dais_json_id(out, NULL, dais_node_id(model, dais_item_property(model, entry->item)));
        dais_json_integer(out, NULL, entry->client_handle);
        dais_json_integer(out, NULL, entry->requested);
        dais_json_boolean(out, NULL, entry->active);
        dais_json_close(out, ']');
    }
    dais_json_close(out, ']');
    return g_string_free(out, false);
}

static DaisNode find_record(const DaisModel *model, DaisId id)
{
    const DaisNode record = dais_model_find(model, id);
    const DaisId shelf = dais_node_id(model, dais_node_parent(model, record));
    return dais_id_equal(shelf, dais_shelf_id(STATES)) ? record : 0;
}

bool dais_public_group_save(DaisModel *model, DaisGroup *group, const char *name,
                            DaisPublicGroup *saved, GError **error)
{
    const DaisGroupState state = dais_group_state(group);
    g_autofree char *state_text = write_state(&state), *entries = write_entries(model, group);
    g_autoptr(DaisChange) change = dais_change_new();
    const DaisId id = dais_change_put_record(change, STATES, name, state_text)->spec.id;
    dais_change_put_record(change, ENTRIES, name, entries);

    DAIS_EDIT(model);
    if (find_record(model, id))
        return dais_fail(error, DAIS_ERROR_DUPLICATE, "a public group is already called \"%s\"",
                         name);
    if (dais_shelf_records(model, STATES).count >= DAIS_MAX_PUBLIC_GROUPS)
        return dais_fail(error, DAIS_ERROR_LIMIT, "there are %d public groups already",
                         DAIS_MAX_PUBLIC_GROUPS);
    if (!dais_model_commit(model, change, error))
        return false;
    *saved = read_state(model, find_record(model, id));
    return true;
}

bool dais_public_group_remove(DaisModel *model, DaisId id, GError **error)
{
    DAIS_EDIT(model);
    const DaisNode record = find_record(model, id);
    if (!record)
        return dais_fail(error, DAIS_ERROR_NOT_FOUND, "no public group has this id");
    g_autoptr(DaisChange) change = dais_change_new();
    dais_change_remove(change, id);
    dais_change_remove(change, dais_record_id(ENTRIES, dais_node_name(model, record)));
    return dais_model_commit(model, change, error);
}

bool dais_public_group_find(DaisModel *model, DaisId id, DaisPublicGroup *found)
{
    DAIS_READ(model);
    const DaisNode record = find_record(model, id);
    if (record)
        *found = read_state(model, record);
    return record != 0;
}

GArray *dais_public_groups(DaisModel *model)
{
    GArray *groups = g_array_new(false, false, sizeof(DaisPublicGroup));
    g_array_set_clear_func(groups, (GDestroyNotify)dais_public_group_clear);
    DAIS_WALK(model);
    const DaisNodes records = dais_shelf_records(model, STATES);
    for (uint32_t i = 0; i < records.count; i++) {
        const DaisPublicGroup group = read_state(model, records.at[i]);
        g_array_append_val(groups, group);
    }
    return groups;
}

GArray *dais_public_group_entries(DaisModel *model, const char *name)
{
    GArray *entries = g_array_new(false, false, sizeof(DaisEntry));
    DAIS_WALK(model);
    const DaisNode record = dais_model_find(model, dais_record_id(ENTRIES, name));
    g_autoptr(json_t) rows = dais_document_parse(dais_node_document(model, record));
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const char *node_text = NULL, *property_text = NULL;
        json_int_t client_handle = 0;
        int type = 0, active = 0;
        DaisId node, property;
        if (json_unpack(json_array_get(rows, i), "[ssIib]", &node_text, &property_text,
                        &client_handle, &type, &active) != 0 ||
            !dais_id_parse(node_text, &node) || !dais_id_parse(property_text, &property))
            continue;
        const DaisItem item = dais_model_find_item(model, node, property);
        const DaisEntry entry = {0,
                                 item,
                                 (uint32_t)client_handle,
                                 (DaisType)type,
                                 active,
                                 item ? DAIS_FAULT_NONE : DAIS_FAULT_UNKNOWN_ITEM};
        g_array_append_val(entries, entry);
    }
    return entries;
}
