#include "objects/reading.h"

#include "base/json_out.h"

#include <string.h>

/* The end of the year 9999. A DAIS client may send a later time, which RFC 3339 cannot write. */
#define LAST_TIME (DAIS_TIME_UNIX_EPOCH + UINT64_C(253402300799) * DAIS_TIME_SECOND)

const char *dais_grade_name(DaisGrade grade)
{
    static const char *const names[DAIS_N_GRADES] = {"GoodNoData", "Good", "Uncertain", "Bad"};
    return names[grade];
}

static void empty(DaisReading *reading)
{
    for (guint i = 0; i < reading->count; i++)
        dais_value_clear(&reading->parts[i].sample.value);
}

void dais_reading_clear(DaisReading *reading)
{
    empty(reading);
    g_clear_pointer(&reading->type, dais_object_type_unref);
    g_free(reading->parts);
    *reading = (DaisReading){0};
}

static void take_part(DaisModel *model, DaisItem item, DaisPart *part)
{
    part->item = item;
    part->readable = item && dais_item_access(model, item) & DAIS_ACCESS_READ;
    if (!part->readable)
        return;
    const DaisSample sample = dais_item_sample(model, item);
    const DaisNode target = sample.value.type == DAIS_TYPE_RESOURCE
                                ? dais_model_find(model, dais_value_id(sample.value))
                                : 0;
    part->sample = sample;
    if (target && dais_node_is_object(model, target)) {
        g_autoptr(GString) scratch = g_string_new(NULL);
        part->sample.value = dais_value_string(dais_object_element_id(model, target, scratch));
    } else {
        dais_value_copy(sample.value);
    }
}

/* A measurement's time is that of its value, not of the import of its attributes. */
static void let_live_parts_set_the_time(const DaisModel *model, DaisReading *reading)
{
    bool timed = false;
    for (guint i = 0; i < reading->count; i++)
        timed |= reading->parts[i].sample.time && dais_item_is_live(model, reading->parts[i].item);
    for (guint i = 0; timed && i < reading->count; i++)
        if (!dais_item_is_live(model, reading->parts[i].item))
            reading->parts[i].sample.time = 0;
}

void dais_reading_take(DaisReading *reading, const DaisCatalog *catalog, DaisNode object)
{
    DaisModel *model = catalog->model;
    DaisObjectType *type = dais_catalog_type_of(catalog, object);
    empty(reading);
    if (reading->type != type) {
        g_clear_pointer(&reading->type, dais_object_type_unref);
        reading->type = dais_object_type_ref(type);
    }
    reading->count = type->shape->items->len + 1;
    if (reading->count > reading->capacity) {
        reading->capacity = reading->count;
        reading->parts = g_renew(DaisPart, reading->parts, reading->capacity);
    }
    memset(reading->parts, 0, reading->count * sizeof(DaisPart));
    if (!type->shape->top->fields) {
        take_part(model, dais_node_item_named(model, object, "value", 5), reading->parts);
        return;
    }
    DAIS_EACH_ITEM(item, model, object) {
        const char *label = dais_item_label(model, item);
        const DaisField *field = g_hash_table_lookup(type->fields, label);
        if (field || (type->extensible && strcmp(label, DAIS_EXTRA_LABEL) == 0))
            take_part(model, item, &reading->parts[field ? field->index : reading->count - 1]);
    }
    if (type->derived)
        let_live_parts_set_the_time(model, reading);
}

DaisGrade dais_quality_grade(uint32_t quality)
{
    if (quality == DAIS_QUALITY_NO_DATA)
        return DAIS_GRADE_NO_DATA;
    if (!dais_quality_is_usable(quality))
        return DAIS_GRADE_BAD;
    return dais_quality_is_good(quality) ? DAIS_GRADE_GOOD : DAIS_GRADE_UNCERTAIN;
}

/* JSON has no NaN or infinity, and a source that gives one has failed. */
static DaisGrade grade_of(const DaisSample *sample)
{
    return sample->quality && sample->value.type == DAIS_TYPE_DOUBLE &&
                   !isfinite(sample->value.as.real)
               ? DAIS_GRADE_BAD
               : dais_quality_grade(sample->quality);
}

DaisGrade dais_reading_grade(const DaisReading *reading)
{
    DaisGrade worst = DAIS_GRADE_NO_DATA;
    for (guint i = 0; i < reading->count; i++)
        worst = MAX(worst, grade_of(&reading->parts[i].sample));
    return worst;
}

DaisTime dais_reading_time(const DaisReading *reading)
{
    DaisTime time = 0;
    for (guint i = 0; i < reading->count; i++)
        time = MAX(time, reading->parts[i].sample.time);
    return time;
}

json_t *dais_reading_extras(const DaisReading *reading)
{
    const DaisSample *sample = &reading->parts[reading->count - 1].sample;
    g_autoptr(json_t) extras = dais_quality_is_usable(sample->quality)
                                   ? dais_document_parse(dais_value_text(sample->value))
                                   : NULL;
    return json_object_size(extras) > 0 ? g_steal_pointer(&extras) : NULL;
}

/* A DAIS client may put any text where JSON belongs; that is then sent as a string. */
static void write_item(const DaisField *field, DaisValue value, GString *out)
{
    g_autoptr(json_t) json = field->is_json ? dais_document_parse(dais_value_text(value)) : NULL;
    if (json && !json_is_null(json))
        dais_document_write(json, out);
    else
        dais_json_value(out, NULL, value);
}

typedef struct {
    const char *name;
    bool required;
} Demand;

static void find_demand(const json_t *part, void *data)
{
    Demand *demand = data;
    const json_t *names = json_object_get(part, "required");
    for (size_t i = 0; i < json_array_size(names); i++)
        demand->required |= !g_strcmp0(json_string_value(json_array_get(names, i)), demand->name);
}

static bool requires_group(const DaisField *owner, const DaisField *member)
{
    Demand demand = {member->name};
    if (member->fields && !member->nullable)
        dais_schema_each_part(owner->schema, find_demand, &demand);
    return demand.required;
}

/* Returns whether there was any data in the field. It takes what it uses out of `extras`. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the schema, which is limited. */
static bool write_field(const DaisReading *reading, const DaisField *field, json_t *extras,
                        GString *out)
{
    if (!field->fields) {
        const DaisSample *sample = &reading->parts[field->index].sample;
        if (sample->quality != DAIS_QUALITY_NO_DATA)
            write_item(field, sample->value, out);
        return sample->quality != DAIS_QUALITY_NO_DATA;
    }
    bool any = false;
    dais_json_open(out, NULL, '{');
    for (guint i = 0; i < field->fields->len; i++) {
        const DaisField *member = field->fields->pdata[i];
        const size_t before_name = out->len;
        dais_json_name(out, member->name);
        const size_t before_value = out->len;
        if (write_field(reading, member, json_object_get(extras, member->name), out))
            any = true;
        else if (member->nullable && !reading->type->derived)
            g_string_append(g_string_truncate(out, before_value), "null");
        else if (!requires_group(field, member))
            g_string_truncate(out, before_name);
        json_object_del(extras, member->name);
    }
    const char *name = NULL;
    json_t *extra = NULL;
    json_object_foreach(extras, name, extra) {
        dais_json_name(out, name);
        dais_document_write(extra, out);
        any = true;
    }
    dais_json_close(out, '}');
    return any;
}

static void write_value(const DaisReading *reading, DaisGrade grade, GString *out)
{
    const bool null = grade == DAIS_GRADE_NO_DATA || grade == DAIS_GRADE_BAD;
    g_autoptr(json_t) extras = dais_reading_extras(reading);
    dais_json_raw(out, "value", null ? "null" : "");
    if (!null)
        write_field(reading, reading->type->shape->top, extras, out);
}

void dais_reading_write_value(const DaisReading *reading, GString *out)
{
    write_value(reading, dais_reading_grade(reading), out);
}

/* That of the first part that has this grade, and is not plainly good or uncertain. */
static void write_opc_quality(const DaisReading *reading, DaisGrade grade, GString *out)
{
    for (guint i = 0; i < reading->count; i++) {
        const uint32_t quality = reading->parts[i].sample.quality,
                       bits = quality & ~(uint32_t)DAIS_QUALITY_PROCESS;
        if (quality && bits != DAIS_QUALITY_GOOD && bits != DAIS_QUALITY_UNCERTAIN &&
            dais_quality_grade(quality) == grade) {
            dais_json_integer(out, "opcQuality", quality);
            return;
        }
    }
}

void dais_reading_write(const DaisReading *reading, DaisTime never, GString *out)
{
    const DaisTime time = dais_reading_time(reading);
    const DaisGrade grade = dais_reading_grade(reading);
    write_value(reading, grade, out);
    dais_json_literal(out, ",\"quality\":\"");
    dais_json_append(out, dais_grade_name(grade), strlen(dais_grade_name(grade)));
    dais_json_literal(out, "\",\"timestamp\":");
    dais_json_time(out, NULL, time ? MIN(time, LAST_TIME) : never);
    write_opc_quality(reading, grade, out);
}
