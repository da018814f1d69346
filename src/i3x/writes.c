/* Writing current values and history. What passes the checks is committed as one change. */
#include "i3x/update.h"
#include "model/upstream.h"

typedef struct {
    const char *id;
    const json_t *vqt;
    guint end; /* Its writes end here, and start where those of the one before do. */
    GError *failure;
} Update;

static bool commit(const DaisRequest *request, bool past, GArray *writes, GError **error)
{
    const DaisI3xConfig *config = &((const DaisI3x *)request->data)->config;
    DaisWrite *first = (DaisWrite *)writes->data;
    return past ? dais_model_write_history(config->model, first, writes->len, error)
                : dais_model_write(config->model, first, writes->len, request->caller.name,
                                   config->durability, error);
}

static bool check_verdict(DaisModel *model, const DaisWrite *write, GError **error)
{
    static const int statuses[] = {[DAIS_FAULT_BAD_RIGHTS] = 403,
                                   [DAIS_FAULT_UNKNOWN_ITEM] = 404,
                                   [DAIS_FAULT_OUT_OF_RANGE] = 400,
                                   [DAIS_FAULT_BAD_TYPE] = 400};
    if (!write->fault || write->fault == DAIS_FAULT_CLAMPED)
        return true;
    DAIS_READ(model);
    g_autofree char *reason = dais_write_explain(model, write);
    const int status = write->fault < G_N_ELEMENTS(statuses) ? statuses[write->fault] : 0;
    return dais_refuse(error, status ? status : 502, "%s", reason);
}

/* Sets the failure of each update that has one. If `whole`, then one is enough to stop all. */
static bool carry_out(const DaisRequest *request, bool past, bool whole, Update *updates,
                      size_t count, GError **error)
{
    DaisI3x *i3x = request->data;
    DaisModel *model = dais_i3x_model(i3x);
    g_autoptr(DaisPin) pin = dais_pin_new(model);
    g_autoptr(GArray) writes = dais_writes_new();
    bool stamped = false;
    {
        DAIS_EDIT(model);
        for (Update *update = updates; count > 0 && update != updates + count; update++) {
            if (!dais_update_prepare(i3x, update->id, update->vqt, past, writes,
                                     whole ? error : &update->failure) &&
                whole)
                return false;
            update->end = writes->len;
            stamped |= dais_member_text(update->vqt, "timestamp") != NULL;
        }
        if (!commit(request, past, writes, error))
            return false;
    }
    dais_model_forward(model, (DaisWrite *)writes->data, writes->len, request->caller.name,
                       stamped);
    for (size_t i = 0, w = 0; i < count; i++)
        for (; w < updates[i].end; w++)
            if (!updates[i].failure)
                check_verdict(model, &g_array_index(writes, DaisWrite, w), &updates[i].failure);
    return true;
}

/* The draft's form: the id is in the path, and all succeeds or nothing does. */
static bool write_one(DaisRequest *request, bool past, GError **error)
{
    const DaisI3x *i3x = request->data;
    const bool many = past && json_is_array(request->json);
    const size_t count = many ? json_array_size(request->json) : 1;
    if (count == 0 || count > i3x->config.max_ids)
        return dais_refuse(error, 400, "the array must have 1 to %u entries (--max-ids)",
                           i3x->config.max_ids);
    g_autofree Update *updates = g_new(Update, count);
    for (size_t i = 0; i < count; i++)
        updates[i] = (Update){request->id, many ? json_array_get(request->json, i) : request->json};
    /* Only a current value can fail afterwards, and of those there is one. */
    if (!carry_out(request, past, true, updates, count, error) ||
        !dais_passed(updates->failure, error))
        return false;
    dais_i3x_begin(request);
    dais_json_raw(request->out, NULL, "null");
    dais_i3x_end(request, NULL);
    return true;
}

static bool answer_update(DaisBulk *bulk, const char *id, GError **error)
{
    Update *updates = bulk->data;
    return dais_passed(g_steal_pointer(&updates[bulk->index].failure), error);
}

static bool write_many(DaisRequest *request, bool past, GError **error)
{
    const json_t *list = dais_i3x_list(request, "updates", error);
    if (!list)
        return false;
    const size_t count = json_array_size(list);
    g_autoptr(json_t) ids = json_array();
    g_autofree Update *updates = g_new(Update, count);
    for (size_t i = 0; i < count; i++) {
        json_t *id = json_object_get(json_array_get(list, i), "elementId");
        if (!json_is_string(id))
            return dais_refuse(error, 400, "updates[%zu].elementId is required, as a string", i);
        json_array_append(ids, id);
        updates[i] =
            (Update){json_string_value(id), json_object_get(json_array_get(list, i), "value")};
    }
    const bool ok = carry_out(request, past, false, updates, count, error);
    if (ok)
        dais_bulk_run_over(&(DaisBulk){request, answer_update, updates}, ids);
    for (size_t i = 0; i < count; i++)
        g_clear_error(&updates[i].failure);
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
