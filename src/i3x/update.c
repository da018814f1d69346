#include "i3x/update.h"

#include "model/builtin.h"
#include "objects/vqt.h"

#include <string.h>

typedef struct {
    DaisModel *model;
    DaisNode object;
    bool past;
    DaisVqt vqt;
    DaisReading held;
} Update;

static void clear_update(Update *update)
{
    dais_reading_clear(&update->held);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Update, clear_update)

static bool read_vqt(Update *update, const json_t *vqt, GError **error)
{
    const char *quality = NULL;
    const json_t *value = json_object_get(vqt, "value");
    if (!value)
        return dais_refuse(error, 400, "the value must be given as {value, quality, timestamp}");
    update->vqt.value = json_is_null(value) ? NULL : value;
    update->vqt.time = dais_time_now();
    if (!dais_i3x_text(vqt, "quality", update->past, &quality, error) ||
        !dais_i3x_time(vqt, "timestamp", update->past, &update->vqt.time, error))
        return false;
    if (!quality && !update->vqt.value && update->held.type->shape->top->nullable)
        quality = dais_grade_name(DAIS_GRADE_NO_DATA);
    quality = quality ? quality : dais_grade_name(DAIS_GRADE_GOOD);
    update->vqt.grade = dais_grade_named(quality);
    if (update->vqt.grade == DAIS_N_GRADES)
        return dais_refuse(error, 400,
                           "the quality \"%s\" is not Good, Uncertain, GoodNoData or Bad", quality);
    if (!dais_vqt_read_quality(&update->vqt, vqt))
        return dais_refuse(error, 400, "opcQuality must be the bits of a quality that is %s",
                           quality);
    const bool has_value =
        update->vqt.grade == DAIS_GRADE_GOOD || update->vqt.grade == DAIS_GRADE_UNCERTAIN;
    return has_value == (update->vqt.value != NULL) ||
           dais_refuse(error, 400, "with the quality %s the value must %s null", quality,
                       has_value ? "not be" : "be");
}

static GArray *split(const Update *update, GError **error)
{
    const DaisReading *held = &update->held;
    const DaisShape *shape = held->type->shape;
    if (update->vqt.value && !dais_schema_check(shape->top->schema, update->vqt.value, error))
        return NULL;
    g_autofree DaisItem *items = g_new0(DaisItem, held->count);
    for (guint i = 0; i < held->count; i++)
        items[i] = held->parts[i].item;
    return dais_vqt_split(&update->vqt, shape, update->model, items, update->past, error);
}

static bool reads_the_same(const DaisSample *a, const DaisSample *b)
{
    if (!a->quality || !b->quality)
        return a->quality == b->quality;
    g_autoptr(GString) first = g_string_new(NULL), second = g_string_new(NULL);
    dais_value_format(a->value, first);
    dais_value_format(b->value, second);
    return g_string_equal(first, second);
}

/* A write replaces the whole value, so it may repeat what a read-only field holds. */
static bool add_write(const Update *update, guint index, const DaisSample *sample, GArray *writes,
                      GError **error)
{
    const DaisModel *model = update->model;
    const DaisPart *part = &update->held.parts[index];
    const GPtrArray *fields = update->held.type->shape->items;
    const char *label =
        index < fields->len ? ((const DaisField *)fields->pdata[index])->label : DAIS_EXTRA_LABEL;
    if (!part->item || !dais_item_is_live(model, part->item) ||
        !(dais_item_access(model, part->item) & DAIS_ACCESS_WRITE))
        return !dais_quality_is_usable(sample->quality) || reads_the_same(sample, &part->sample) ||
               dais_refuse(error, 403, "%s is read-only", label);
    DaisWrite write = {part->item, DAIS_FAULT_NONE, dais_sample_copy(*sample)};
    if (!dais_quality_is_usable(sample->quality) && !sample->value.as.bits)
        write.sample.value = dais_value_zero(dais_item_type(model, part->item));
    dais_model_check_write(model, &write, true);
    g_array_append_val(writes, write);
    if (write.fault == DAIS_FAULT_MIRRORED)
        return !update->past ||
               dais_refuse(error, 403,
                           "the object is mirrored; write its history at its own server");
    g_autofree char *why = write.fault ? dais_write_explain(model, &write) : NULL;
    return !why || dais_refuse(error, 400, "%s: %s", label, why);
}

/* For an update that has passed the checks and writes no item. A client may send back
 * what it has read, even to a read-only object. */
static bool changes_nothing(const Update *update)
{
    const DaisReading *held = &update->held;
    if (held->type->extensible && held->count == 1)
        return true; /* It is empty, and so is an object of no declared fields. */
    return update->vqt.value && update->vqt.grade == dais_reading_grade(held) &&
           (!update->past || update->vqt.time == dais_reading_time(held));
}

static bool add_writes(Update *update, GArray *writes, GError **error)
{
    g_autoptr(GArray) samples = split(update, error);
    const guint before = writes->len;
    for (guint i = 0; samples && i < samples->len; i++) {
        const DaisSample *sample = &g_array_index(samples, DaisSample, i);
        const bool lacks_extra = i + 1 == samples->len && sample->quality &&
                                 update->held.type->extensible && !update->held.parts[i].item;
        if (lacks_extra)
            update->held.parts[i].item = dais_object_extend(update->model, update->object, error);
        if ((lacks_extra && !update->held.parts[i].item) ||
            !add_write(update, i, sample, writes, error))
            return false;
    }
    return samples && (writes->len > before || changes_nothing(update) ||
                       dais_refuse(error, 403, "the object is read-only"));
}

bool dais_update_prepare(DaisI3x *i3x, const char *element_id, const json_t *vqt, bool past,
                         GArray *writes, GError **error)
{
    g_auto(Update) update = {i3x->config.model, .past = past};
    if (!dais_i3x_find(i3x, element_id, &update.object, error))
        return false;
    dais_reading_take(&update.held, dais_i3x_catalog(i3x), update.object);
    const guint before = writes->len;
    if (read_vqt(&update, vqt, error) && add_writes(&update, writes, error))
        return true;
    g_array_set_size(writes, before);
    return false;
}
