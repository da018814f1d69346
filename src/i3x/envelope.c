/* The members of requests, and the envelopes of answers. */
#include "i3x/internal.h"

#define USUAL_ITEM_BYTES 192 /* To make room for an answer at one go. */

static const json_t *given(const json_t *body, const char *name)
{
    const json_t *member = json_object_get(body, name);
    return json_is_null(member) ? NULL : member;
}

bool dais_i3x_text(const json_t *body, const char *name, bool required, const char **text,
                   GError **error)
{
    const json_t *member = given(body, name);
    *text = json_string_value(member);
    if (member && !*text)
        return dais_refuse(error, 400, "%s must be a string", name);
    return !required || (*text && **text) || dais_refuse(error, 400, "%s is required", name);
}

bool dais_i3x_flag(const json_t *body, const char *name, bool *flag, GError **error)
{
    const json_t *member = given(body, name);
    *flag = json_is_true(member);
    return !member || json_is_boolean(member) ||
           dais_refuse(error, 400, "%s must be true or false", name);
}

bool dais_i3x_time(const json_t *body, const char *name, bool required, DaisTime *time,
                   GError **error)
{
    const char *text = NULL;
    return dais_i3x_text(body, name, required, &text, error) &&
           (!text || dais_time_parse(text, time) ||
            dais_refuse(error, 400,
                        "%s \"%s\" is not a time such as 2024-05-31T14:30:00Z, from 1583 on", name,
                        text));
}

bool dais_i3x_depth(const json_t *body, unsigned *depth, GError **error)
{
    const json_t *member = given(body, "maxDepth");
    const double number = member ? json_number_value(member) : 1;
    if (number < 0 || (member && dais_json_type_of(member) != DAIS_JSON_INTEGER))
        return dais_refuse(error, 400, "maxDepth must be a whole number, 0 or more");
    *depth = (unsigned)MIN(number, G_MAXINT);
    return true;
}

const json_t *dais_i3x_list(const DaisRequest *request, const char *name, GError **error)
{
    const unsigned most = ((const DaisI3x *)request->data)->config.max_ids;
    const json_t *list = json_object_get(request->json, name);
    if (!json_is_array(list))
        g_set_error(error, DAIS_HTTP_ERROR, 400, "%s is required, and must be an array", name);
    else if (json_array_size(list) > most)
        g_set_error(error, DAIS_HTTP_ERROR, 400, "%s has more than %u entries (--max-ids)", name,
                    most);
    else
        return list;
    return NULL;
}

void dais_i3x_begin(DaisRequest *request)
{
    g_string_append(request->out, "{\"success\":true,\"result\":");
}

void dais_i3x_end(DaisRequest *request, const char *cut)
{
    if (cut) {
        request->status = 206;
        dais_http_write_detail(request->out, request->status, cut);
    }
    dais_json_close(request->out, '}');
}

bool dais_bulk_has_room(DaisBulk *bulk)
{
    if (bulk->out->len >= MAX_ANSWER)
        bulk->cut = "the answer reached 64 MiB and was cut short; ask for less at a time";
    return bulk->out->len < MAX_ANSWER;
}

static bool write_item(DaisBulk *bulk, const char *id)
{
    GString *out = bulk->out;
    g_autoptr(GError) failure = NULL;
    if (bulk->index > 0)
        g_string_append_c(out, ',');
    dais_json_literal(out, "{\"elementId\":");
    dais_json_string(out, NULL, id);
    if (bulk->of_subscriptions)
        dais_json_string(out, "subscriptionId", id);
    const size_t before_outcome = out->len;
    dais_json_literal(out, ",\"success\":true,\"result\":");
    const size_t before_result = out->len;
    if (dais_bulk_has_room(bulk))
        bulk->answer(bulk, id, &failure);
    else
        g_set_error_literal(&failure, DAIS_HTTP_ERROR, 413, bulk->cut);
    if (failure)
        dais_http_write_error(g_string_truncate(out, before_outcome), failure);
    else if (out->len == before_result)
        g_string_append(out, "null");
    dais_json_close(out, '}');
    return !failure;
}

void dais_bulk_run_over(DaisBulk *bulk, const json_t *ids)
{
    bool all = true;
    bulk->i3x = bulk->request->data;
    g_string_set_size(bulk->request->out, json_array_size(ids) * USUAL_ITEM_BYTES);
    bulk->out = g_string_assign(bulk->request->out, "{\"results\":[");
    for (bulk->index = 0; bulk->index < json_array_size(ids); bulk->index++)
        all &= write_item(bulk, json_string_value(json_array_get(ids, bulk->index)));
    dais_json_close(bulk->out, ']');
    dais_json_boolean(bulk->out, "success", all);
    dais_i3x_end(bulk->request, bulk->cut);
}

bool dais_bulk_run(DaisBulk *bulk, GError **error)
{
    const char *name = bulk->of_subscriptions ? "subscriptionIds" : "elementIds";
    const json_t *ids = dais_i3x_list(bulk->request, name, error);
    for (size_t i = 0; i < json_array_size(ids); i++)
        if (!json_is_string(json_array_get(ids, i)))
            return dais_refuse(error, 400, "%s[%zu] must be a string", name, i);
    if (ids)
        dais_bulk_run_over(bulk, ids);
    return ids != NULL;
}
