#include "objects/shape.h"

#include "base/convert.h"
#include "model/builtin.h"

#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): as deep as the schema, which is limited. */

static void free_field(gpointer data)
{
    DaisField *field = data;
    g_clear_pointer(&field->fields, g_ptr_array_unref);
    json_decref(field->schema);
    g_free(field->name);
    g_free(field->label);
    g_free(field);
}

typedef struct {
    DaisField *field;
    json_t *members; /* Schemas by name, from all parts. */
} Survey;

static void survey_part(const json_t *part, void *data)
{
    Survey *survey = data;
    DaisField *field = survey->field;
    const json_t *least = json_object_get(part, "minimum"),
                 *most = json_object_get(part, "maximum");
    if (least)
        field->range.minimum = MAX(field->range.minimum, json_number_value(least));
    if (most)
        field->range.maximum = MIN(field->range.maximum, json_number_value(most));
    if (json_is_true(json_object_get(part, "readOnly")))
        field->access = DAIS_ACCESS_READ;
    if (dais_member_text(part, "description"))
        field->description = dais_member_text(part, "description");

    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach(json_object_get(part, "properties"), name, member) {
        json_t *earlier = json_object_get(survey->members, name);
        json_object_set_new(survey->members, name,
                            earlier ? json_pack("{s[OO]}", "allOf", earlier, member)
                                    : json_incref(member));
    }
}

static DaisType scalar_type(unsigned types)
{
    if (types == DAIS_JSON_INTEGER)
        return DAIS_TYPE_INT64;
    if (types && !(types & ~(unsigned)DAIS_JSON_NUMBER))
        return DAIS_TYPE_DOUBLE;
    if (types == DAIS_JSON_BOOLEAN)
        return DAIS_TYPE_BOOLEAN;
    return types == DAIS_JSON_STRING ? DAIS_TYPE_STRING : DAIS_TYPE_NONE;
}

static DaisField *new_field(DaisShape *shape, const DaisField *parent, const char *name,
                            json_t *schema)
{
    DaisField *field = g_new0(DaisField, 1);
    field->name = g_strdup(name);
    field->label = parent && parent->name ? g_strconcat(parent->label, ".", name, NULL)
                                          : g_strdup(name ? name : "value");
    field->schema = json_incref(schema);
    field->access = parent ? parent->access : DAIS_ACCESS_READ_WRITE;
    field->range = DAIS_NO_RANGE;
    g_autoptr(json_t) members = json_object();
    dais_schema_each_part(schema, survey_part, &(Survey){field, members});

    const unsigned all = dais_schema_types(schema), types = all & ~(unsigned)DAIS_JSON_NULL;
    field->nullable = all != types;
    const bool declares =
        json_object_size(members) > 0 && (all == DAIS_JSON_ANY || types == DAIS_JSON_OBJECT);
    if (declares || (!parent && types == DAIS_JSON_OBJECT)) {
        field->fields = g_ptr_array_new_with_free_func(free_field);
        const char *member_name = NULL;
        json_t *member = NULL;
        json_object_foreach(members, member_name, member) {
            g_ptr_array_add(field->fields, new_field(shape, field, member_name, member));
        }
        return field;
    }
    field->is_json = !scalar_type(types);
    field->type = field->is_json ? DAIS_TYPE_STRING : scalar_type(types);
    field->index = shape->items->len;
    g_ptr_array_add(shape->items, field);
    return field;
}

DaisShape *dais_shape_new(const json_t *schema, GError **error)
{
    g_autoptr(DaisShape) shape = g_new0(DaisShape, 1);
    shape->items = g_ptr_array_new();
    shape->top = new_field(shape, NULL, NULL, (json_t *)schema);

    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_add(labels, (gpointer)DAIS_EXTRA_LABEL);
    g_hash_table_add(labels, (gpointer) "");
    for (guint i = 0; i < shape->items->len; i++) {
        const DaisField *field = shape->items->pdata[i];
        if (!g_hash_table_add(labels, field->label)) {
            g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                        "its schema has a field whose item would be \"%s\", a name that is empty, "
                        "reserved or taken",
                        field->label);
            return NULL;
        }
    }
    return g_steal_pointer(&shape);
}

void dais_shape_free(DaisShape *shape)
{
    free_field(shape->top);
    g_ptr_array_unref(shape->items);
    g_free(shape);
}

DaisShape *dais_shape_of_type(const DaisNodeSpec *type)
{
    g_autoptr(json_t) document = dais_document_parse(type->document);
    const json_t *expanded = json_object_get(document, DAIS_EXPANDED_SCHEMA);
    if (expanded)
        return dais_shape_new(expanded, NULL);
    const DaisType value = dais_builtin_value_type(type->id);
    g_autoptr(json_t) schema = dais_schema_for_type(value);
    DaisShape *shape = dais_shape_new(schema, NULL);
    shape->top->type = value;
    return shape;
}

const char *dais_standard_relationship(const char *element_id)
{
    static const char *const pairs[] = {"HasParent", "HasChildren", "HasComponent", "ComponentOf"};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
        if (strcmp(element_id, pairs[i]) == 0)
            return pairs[i ^ 1];
    return NULL;
}

json_t *dais_schema_for_type(DaisType type)
{
    const char *name = type == DAIS_TYPE_DOUBLE ? "number" : "integer";
    if (!dais_type_is_number(type))
        name = type == DAIS_TYPE_BOOLEAN ? "boolean" : "string";
    return json_pack("{ss}", "type", type ? name : "object");
}

DaisFault dais_value_from_json(const json_t *json, DaisType type, DaisValue *value)
{
    DaisValue read = dais_value_zero(DAIS_TYPE_NONE);
    if (json_is_string(json))
        read = dais_value_string(json_string_value(json));
    else if (json_is_boolean(json))
        read = dais_value_boolean(json_is_true(json));
    else if (json_is_integer(json) && type != DAIS_TYPE_DOUBLE)
        read = dais_value_int64(json_integer_value(json));
    else if (json_is_number(json))
        read = dais_value_double(json_number_value(json));
    /* A real this large may have been rounded on its way in. */
    const bool inexact =
        json_is_real(json) && type != DAIS_TYPE_DOUBLE && fabs(read.as.real) > 0x1p53;
    const DaisFault fault =
        inexact ? DAIS_FAULT_OUT_OF_RANGE : dais_value_convert(&read, type, DAIS_CONVERT_EXACT);
    if (fault)
        dais_value_clear(&read);
    else
        *value = read;
    return fault;
}

static DaisValue json_text(const json_t *value)
{
    g_autofree char *text = dais_document_text(value);
    return dais_value_string(text);
}

/* Leaves in `*rest` what the field does not declare, or NULL. */
static bool split(const DaisField *field, const json_t *value, const DaisSample *stamp,
                  DaisSample *samples, json_t **rest, GError **error)
{
    const bool null = !value || json_is_null(value);
    *rest = NULL;
    if (!field->fields) {
        DaisSample *sample = &samples[field->index];
        *sample = null ? dais_sample_no_data(field->type) : *stamp;
        sample->time = stamp->time;
        if (!null && field->is_json)
            sample->value = json_text(value);
        return null || field->is_json ||
               !dais_value_from_json(value, field->type, &sample->value) ||
               dais_fail(error, DAIS_ERROR_INVALID, "%s does not fit its type, %s, exactly",
                         field->label, dais_type_name(field->type));
    }
    if (!null && !json_is_object(value))
        return dais_fail(error, DAIS_ERROR_INVALID, "%s must be of type object", field->label);
    g_autoptr(json_t) left = null ? NULL : json_copy((json_t *)value);
    for (guint i = 0; i < field->fields->len; i++) {
        const DaisField *member = field->fields->pdata[i];
        json_t *deeper = NULL;
        if (!split(member, json_object_get(value, member->name), stamp, samples, &deeper, error))
            return false;
        if (deeper)
            json_object_set_new(left, member->name, deeper);
        else
            json_object_del(left, member->name);
    }
    if (json_object_size(left) > 0)
        *rest = g_steal_pointer(&left);
    return true;
}

GArray *dais_shape_split(const DaisShape *shape, const json_t *value, const DaisSample *stamp,
                         GError **error)
{
    if (value && !json_is_null(value) && !dais_schema_check(shape->top->schema, value, error))
        return NULL;
    return dais_shape_part(shape, value, stamp, error);
}

GArray *dais_shape_part(const DaisShape *shape, const json_t *value, const DaisSample *stamp,
                        GError **error)
{
    g_autoptr(GArray) samples = dais_samples_new();
    for (guint i = 0; i <= shape->items->len; i++) {
        const DaisSample none = dais_sample_no_data(DAIS_TYPE_STRING);
        g_array_append_val(samples, none);
    }
    g_autoptr(json_t) rest = NULL;
    if (!split(shape->top, value, stamp, (DaisSample *)samples->data, &rest, error))
        return NULL;
    DaisSample *extra = &g_array_index(samples, DaisSample, shape->items->len);
    extra->time = stamp->time;
    if (rest)
        *extra = (DaisSample){json_text(rest), stamp->time, stamp->quality, stamp->user_quality};
    return g_steal_pointer(&samples);
}

/* NOLINTEND(misc-no-recursion) */

void dais_change_put_extra(DaisChange *change, DaisNodeChange *object, DaisId type)
{
    const DaisProperty property =
        dais_change_put_property(change, type, DAIS_EXTRA_LABEL, DAIS_TYPE_STRING, NULL, NULL);
    dais_change_put_item(change, object, property, DAIS_ITEM_INITIAL, DAIS_ACCESS_READ_WRITE,
                         dais_sample_no_data(DAIS_TYPE_STRING), NULL);
}

void dais_change_put_fields(DaisChange *change, DaisId type, const DaisShape *shape)
{
    for (guint i = 0; i < shape->items->len; i++) {
        const DaisField *field = shape->items->pdata[i];
        dais_change_put_property(change, type, field->label, field->type, field->description,
                                 dais_type_is_number(field->type) ? &field->range : NULL);
    }
}
