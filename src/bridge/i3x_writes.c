/* Clients' writes, on their way to an i3X server. That takes only whole values, so a write to
 * some fields of an object is laid over what the object has there just now. */
#include "base/json_out.h"
#include "bridge/i3x.h"
#include "http/request.h"

#include <string.h>

/* The writes that become one entry of `updates`. */
typedef struct {
    char *id;
    GPtrArray *writes;
    json_t *fields; /* For an object with fields: [path, value] for each write. Else NULL. */
    json_t *value;
    bool answered;
} Update;

typedef struct {
    DaisI3xLink *link;
    GPtrArray *updates;
    GHashTable *structured; /* The updates that have fields, by id. */
    bool stamped;
    guint next; /* The update whose verdict comes next. */
    guint end;
} Errand;

static void free_update(gpointer data)
{
    Update *update = data;
    g_free(update->id);
    g_ptr_array_unref(update->writes);
    json_decref(update->fields);
    json_decref(update->value);
    g_free(update);
}

/* i3X does not tell a value of the wrong type from one out of range, and the type is checked here.
 */
static void refuse(const Errand *errand, Update *update, long status, const char *why,
                   const char *fate)
{
    const DaisFault fault = status == 401 || status == 403 || status == 405 || status == 501
                                ? DAIS_FAULT_BAD_RIGHTS
                            : status == 404                  ? DAIS_FAULT_UNKNOWN_ITEM
                            : status == 400 || status == 422 ? DAIS_FAULT_OUT_OF_RANGE
                                                             : DAIS_FAULT_INTERNAL;
    for (guint i = 0; !update->answered && i < update->writes->len; i++)
        dais_writes_refuse(errand->link->base.mirror, update->writes->pdata[i], 1, fault, "%s%s",
                           why, fate);
    update->answered = true;
}

static json_t *json_of(const DaisSample *sample, bool is_json)
{
    if (!dais_quality_is_usable(sample->quality))
        return json_null();
    json_t *json = is_json ? dais_document_parse(dais_value_text(sample->value)) : NULL;
    if (json)
        return json;
    g_autoptr(GString) text = g_string_new(NULL);
    dais_json_value(text, NULL, sample->value);
    return json_loads(text->str,
                      JSON_DECODE_ANY | (sample->value.type == DAIS_TYPE_DOUBLE ||
                                                 (sample->value.type == DAIS_TYPE_UINT64 &&
                                                  sample->value.as.integer < 0)
                                             ? JSON_DECODE_INT_AS_REAL
                                             : 0),
                      NULL);
}

/* Adds to `path` the names that lead to an item's field. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the schema, which is limited. */
static const DaisField *find_field(const DaisField *group, const char *label, json_t *path)
{
    for (guint i = 0; i < group->fields->len; i++) {
        const DaisField *field = group->fields->pdata[i];
        const DaisField *found = field->fields                      ? find_field(field, label, path)
                                 : strcmp(field->label, label) == 0 ? field
                                                                    : NULL;
        if (found) {
            json_array_insert_new(path, 0, json_string(field->name));
            return found;
        }
    }
    return NULL;
}

static void add_write(Errand *errand, DaisWrite *write)
{
    const DaisMirror *mirror = errand->link->base.mirror;
    const DaisBinding *binding = g_hash_table_lookup(
        errand->link->bindings,
        dais_mirror_upstream_id(mirror, dais_item_node(mirror->model, write->item)));
    if (!binding) {
        dais_writes_refuse(mirror, write, 1, DAIS_FAULT_UNKNOWN_ITEM,
                           "it no longer has this object");
        return;
    }
    const DaisField *top = binding->shape->top;
    Update *update = g_hash_table_lookup(errand->structured, binding->id);
    if (!update) {
        update = g_new(Update, 1);
        *update =
            (Update){g_strdup(binding->id), g_ptr_array_new(), top->fields ? json_array() : NULL,
                     top->fields ? NULL : json_of(&write->sample, top->is_json)};
        g_ptr_array_add(errand->updates, update);
    }
    g_ptr_array_add(update->writes, write);
    if (!top->fields)
        return;
    g_hash_table_insert(errand->structured, update->id, update);
    json_t *path = json_array(); /* Empty for the undeclared members. */
    const DaisField *field = find_field(top, dais_item_label(mirror->model, write->item), path);
    json_array_append_new(
        update->fields, json_pack("[oob]", path, json_of(&write->sample, !field || field->is_json),
                                  field && field->nullable));
}

static void lay_over(json_t *value, const json_t *field)
{
    const json_t *path = json_array_get(field, 0);
    json_t *member = json_array_get(field, 1);
    const size_t depth = json_array_size(path);
    if (depth == 0)
        json_object_update_recursive(value, member);
    for (size_t i = 0; i < depth; i++) {
        const char *name = json_string_value(json_array_get(path, i));
        if (i + 1 < depth && !json_is_object(json_object_get(value, name)))
            json_object_set_new(value, name, json_object());
        if (i + 1 < depth)
            value = json_object_get(value, name);
        else if (json_is_null(member) && !json_is_true(json_array_get(field, 2)))
            json_object_del(value, name);
        else
            json_object_set(value, name, member);
    }
}

static bool take_present(const char *id, json_t *result, long status, const char *detail,
                         void *data, GError **error)
{
    const Errand *errand = data;
    Update *update = g_hash_table_lookup(errand->structured, id);
    json_t *present = json_object_get(result, "value");
    if (status)
        refuse(errand, update, status, detail, DAIS_NOT_SENT);
    update->value = json_is_object(present) ? json_incref(present) : json_object();
    for (size_t i = 0; i < json_array_size(update->fields); i++)
        lay_over(update->value, json_array_get(update->fields, i));
    return true;
}

/* A write has the worst quality of its fields. Some servers take none but a plain value. */
static json_t *vqt_of(const Errand *errand, const Update *update)
{
    const DaisSample *worst = &((const DaisWrite *)update->writes->pdata[0])->sample;
    for (guint i = 1; i < update->writes->len; i++) {
        const DaisSample *sample = &((const DaisWrite *)update->writes->pdata[i])->sample;
        if (dais_quality_grade(sample->quality) > dais_quality_grade(worst->quality))
            worst = sample;
    }
    const bool empties = !dais_quality_is_usable(worst->quality) &&
                         (worst->quality || update->writes->len > 1 || !update->fields);
    json_t *vqt = json_pack("{sO}", "value", empties ? json_null() : update->value);
    char time[DAIS_TIME_TEXT_SIZE];
    if (worst->quality != DAIS_QUALITY_GOOD_PROCESS && (worst->quality || empties)) {
        json_object_set_new(vqt, "quality",
                            json_string(dais_grade_name(dais_quality_grade(worst->quality))));
        json_object_set_new(vqt, "opcQuality", json_integer(worst->quality));
    }
    if (errand->stamped)
        json_object_set_new(vqt, "timestamp", json_string(dais_time_format(worst->time, time)));
    return vqt;
}

/* Results come in the order of the request. One that does not fit leaves its write in doubt. */
static bool take_verdict(json_t *item, void *data, GError **error)
{
    Errand *errand = data;
    Update *update = errand->next < errand->end ? errand->updates->pdata[errand->next++] : NULL;
    const json_t *success = json_object_get(item, "success");
    if (!update || g_strcmp0(dais_member_text(item, "elementId"), update->id) != 0 ||
        !json_is_boolean(success))
        return dais_fail(error, DAIS_ERROR_INVALID, "the answer does not fit the request");
    const char *detail = NULL;
    const long status = dais_envelope_failure(item, &detail);
    if (json_is_false(success))
        refuse(errand, update, status, detail, "");
    update->answered = true;
    return true;
}

static bool put_bulk(Errand *errand, GError **error)
{
    json_t *entries = json_array();
    g_autoptr(json_t) body = json_pack("{so}", "updates", entries);
    for (guint i = errand->next; i < errand->end; i++) {
        const Update *update = errand->updates->pdata[i];
        json_array_append_new(
            entries, json_pack("{ssso}", "elementId", update->id, "value", vqt_of(errand, update)));
    }
    return dais_i3x_call(
               errand->link,
               &(DaisCall){"PUT", "/objects/value", body, DAIS_CALL_ONCE, take_verdict, errand},
               error) &&
           (errand->next == errand->end ||
            dais_fail(error, DAIS_ERROR_INVALID, "the answer lacks a verdict"));
}

static bool put_as_draft(Errand *errand, GError **error)
{
    Update *update = errand->updates->pdata[errand->next];
    g_autofree char *id = g_uri_escape_string(update->id, NULL, false),
                    *path = g_strconcat("/objects/", id, "/value", NULL);
    g_autoptr(json_t) vqt = vqt_of(errand, update),
                      answer = dais_i3x_ask(errand->link,
                                            &(DaisCall){"PUT", path, vqt, DAIS_CALL_ONCE}, error);
    if (!answer)
        return false;
    json_object_set_new(answer, "elementId", json_string(update->id));
    return take_verdict(answer, errand, error);
}

/* Sends the next updates. False if there was no telling what became of them. */
static bool send_some(Errand *errand, GError **error)
{
    DaisI3xLink *link = errand->link;
    const bool draft = link->draft_writes;
    const guint first = errand->next;
    errand->end = first + (draft ? 1 : MIN(errand->updates->len - first, link->batch));
    GError *failure = NULL;
    if (draft ? put_as_draft(errand, &failure) : put_bulk(errand, &failure))
        return true;
    const long status = failure->domain == DAIS_HTTP_ERROR ? failure->code : 0;
    if (!draft && (status == 404 || status == 405)) {
        link->draft_writes = true; /* There is no such route, so nothing was written. */
        g_error_free(failure);
        return true;
    }
    const bool doubtful = status == 0 || (status >= 500 && status != 501 && status != 503);
    for (errand->next = first; errand->next < errand->end; errand->next++)
        refuse(errand, errand->updates->pdata[errand->next], status, failure->message,
               doubtful ? DAIS_IN_DOUBT : "");
    if (status == 0)
        return dais_passed(failure, error);
    g_error_free(failure);
    return true;
}

static bool read_present(Errand *errand, GError **error)
{
    g_autoptr(GPtrArray) ids = g_ptr_array_new();
    for (guint i = 0; i < errand->updates->len; i++)
        if (((const Update *)errand->updates->pdata[i])->fields)
            g_ptr_array_add(ids, ((Update *)errand->updates->pdata[i])->id);
    if (!dais_i3x_bulk(
            errand->link,
            &(DaisBulkCall){"/objects/value", NULL, DAIS_CALL_BRIEF, take_present, errand}, ids,
            error))
        return false;
    g_hash_table_remove_all(errand->structured);
    for (guint i = errand->updates->len; i-- > 0;)
        if (((const Update *)errand->updates->pdata[i])->answered)
            g_ptr_array_remove_index(errand->updates, i);
    return true;
}

void dais_i3x_write(DaisLink *base, DaisWrite *writes, size_t count, bool stamped)
{
    DaisI3xLink *link = (DaisI3xLink *)base;
    g_autoptr(GPtrArray) updates = g_ptr_array_new_with_free_func(free_update);
    g_autoptr(GHashTable) structured = g_hash_table_new(g_str_hash, g_str_equal);
    Errand errand = {link, updates, structured, stamped};
    {
        DAIS_EDIT(base->mirror->model);
        for (size_t i = 0; i < count; i++)
            add_write(&errand, &writes[i]);
    }
    /* A write sent to a frozen server would be carried out when that thaws. So it must answer
     * first. */
    g_autoptr(GError) error = NULL;
    bool ok = dais_i3x_probe(link, &error) && read_present(&errand, &error);
    while (ok && errand.next < updates->len)
        ok = send_some(&errand, &error);
    for (guint i = errand.next; !ok && i < updates->len; i++)
        refuse(&errand, updates->pdata[i], 0, error->message, DAIS_NOT_SENT);
    if (ok) {
        g_autoptr(GPtrArray) ids = dais_i3x_ids_of(link, &writes->item, sizeof *writes, count);
        dais_i3x_read(link, ids, DAIS_CALL_BRIEF, 0, NULL, &error);
    }
    dais_i3x_judge(link, error);
}
