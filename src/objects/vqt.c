#include "objects/vqt.h"

#include <string.h>

DaisGrade dais_grade_named(const char *name)
{
    DaisGrade grade = 0;
    while (grade < DAIS_N_GRADES && strcmp(dais_grade_name(grade), name) != 0)
        grade++;
    return grade;
}

bool dais_vqt_read_quality(DaisVqt *vqt, const json_t *json)
{
    const json_t *member = json_object_get(json, "opcQuality");
    if (!member || json_is_null(member) || vqt->grade == DAIS_GRADE_NO_DATA)
        return true;
    const json_int_t bits = json_integer_value(member);
    const uint32_t quality =
        (uint32_t)bits | (bits & DAIS_QUALITY_SOURCE_MASK ? 0 : DAIS_QUALITY_PROCESS);
    if (!json_is_integer(member) || bits < 0 || bits > UINT32_MAX ||
        dais_quality_grade(quality) != vqt->grade)
        return false;
    vqt->quality = quality;
    return true;
}

/* A failed source leaves the last value to DAIS clients, if there was one. */
static void mark_bad(const DaisVqt *vqt, DaisSample held, DaisSample *sample)
{
    const bool has_value = dais_quality_has_value(held.quality);
    if (has_value)
        sample->value = dais_value_copy(held.value);
    sample->quality =
        (has_value ? DAIS_QUALITY_LAST_KNOWN : DAIS_QUALITY_COMM_FAILURE) | DAIS_QUALITY_PROCESS;
    if (vqt->quality &&
        (has_value || (vqt->quality & DAIS_QUALITY_STATUS_MASK) != DAIS_QUALITY_LAST_KNOWN))
        sample->quality = vqt->quality;
}

GArray *dais_vqt_split(const DaisVqt *vqt, const DaisShape *shape, const DaisModel *model,
                       const DaisItem *items, bool past, GError **error)
{
    const uint32_t status =
        vqt->grade == DAIS_GRADE_GOOD ? DAIS_QUALITY_GOOD : DAIS_QUALITY_UNCERTAIN;
    const DaisSample stamp = {
        .time = vqt->time, .quality = vqt->quality ? vqt->quality : status | DAIS_QUALITY_PROCESS};
    /* Tags of one type differ in the width of their integers. */
    DaisField top = *shape->top;
    if (!top.fields && items[0])
        top.type = dais_item_type(model, items[0]);
    GArray *samples = dais_shape_part(&(DaisShape){&top, shape->items}, vqt->value, &stamp, error);
    /* The part for undeclared members is bad only if there is no other. */
    for (guint i = 0; samples && vqt->grade == DAIS_GRADE_BAD && i < samples->len; i++) {
        const DaisSample held = dais_item_sample(model, items[i]);
        if (i < shape->items->len || i == 0 || held.quality)
            mark_bad(vqt, past ? (DaisSample){0} : held, &g_array_index(samples, DaisSample, i));
    }
    return samples;
}

DaisItem dais_object_extend(DaisModel *model, DaisNode object, GError **error)
{
    g_autoptr(DaisChange) change = dais_change_new();
    dais_change_put_extra(change, dais_change_touch(change, dais_node_id(model, object)),
                          dais_node_id(model, dais_node_type(model, object)));
    return dais_model_commit(model, change, error)
               ? dais_node_item_named(model, object, DAIS_EXTRA_LABEL, strlen(DAIS_EXTRA_LABEL))
               : 0;
}
