/* A mirror's values: taking those that come, and marking them when none do. */
#include "base/convert.h"
#include "bridge/link.h"

#include <string.h>

#define MARK_BATCH 10000

GArray *dais_mirrored_nodes(const DaisModel *model, DaisId root, const char *prefix)
{
    const DaisNode top = dais_model_find(model, root);
    GArray *nodes = g_array_append_vals(g_array_new(false, false, sizeof top), &top, top != 0);
    guint kept = 0;
    for (guint i = 0; i < nodes->len; i++) {
        const DaisNode node = g_array_index(nodes, DaisNode, i);
        const DaisNodes children = dais_node_children(model, node);
        g_array_append_vals(nodes, children.at, children.count);
        if (dais_node_key(model, node) && g_str_has_prefix(dais_node_key(model, node), prefix))
            g_array_index(nodes, DaisNode, kept++) = node;
    }
    return g_array_set_size(nodes, kept);
}

/* The store reports its own troubles, and refuses no source. */
static void store(DaisMirror *mirror, DaisWrite *writes, size_t count)
{
    dais_model_write(mirror->model, writes, count, NULL, DAIS_SOURCED, NULL);
}

DaisWrite dais_write_bad(const DaisModel *model, DaisItem item, uint32_t status, DaisTime time)
{
    DaisSample sample = dais_sample_copy(dais_item_sample(model, item));
    if ((sample.quality & DAIS_QUALITY_STATUS_MASK) != status)
        sample.time = time;
    sample.quality = dais_quality_with_status(sample.quality, status);
    if (!(sample.quality & DAIS_QUALITY_SOURCE_MASK))
        sample.quality |= DAIS_QUALITY_PROCESS;
    return (DaisWrite){item, DAIS_FAULT_NONE, sample};
}

static bool is_lost(uint32_t quality)
{
    const uint32_t status = quality & DAIS_QUALITY_STATUS_MASK;
    return status == DAIS_QUALITY_LAST_KNOWN || status == DAIS_QUALITY_COMM_FAILURE;
}

/* The loss may be as old as the timeout, and the upstream's clock may be behind ours. */
void dais_mirror_open_gap(DaisMirror *mirror)
{
    const DaisTime unnoticed =
        (DaisTime)(mirror->config.timeout / DAIS_SECOND + 2) * DAIS_TIME_SECOND;
    if (!mirror->gap && mirror->latest > unnoticed)
        mirror->gap = MIN(mirror->latest, dais_time_now()) - unnoticed;
}

/* The marks are stamped now, since one with the value's own time would replace it in history. */
void dais_mirror_mark_lost(DaisMirror *mirror)
{
    const DaisModel *model = mirror->model;
    const DaisTime now = dais_time_now();
    g_autoptr(GArray) nodes =
        dais_mirrored_nodes(model, mirror->upstream.root, mirror->upstream.prefix);
    g_autoptr(GArray) writes = dais_writes_new();
    for (guint i = 0; i < nodes->len; i++) {
        DAIS_EACH_ITEM(item, model, g_array_index(nodes, DaisNode, i)) {
            const DaisSample old = dais_item_sample(model, item);
            if (!dais_item_is_live(model, item) ||
                !(dais_item_access(model, item) & DAIS_ACCESS_READ))
                continue;
            if (!mirror->alarms) /* At the start, the store says how far we had come. */
                mirror->latest = MAX(mirror->latest, old.time);
            if (is_lost(old.quality))
                continue;
            const DaisWrite mark =
                dais_write_bad(model, item,
                               dais_quality_is_usable(old.quality) ? DAIS_QUALITY_LAST_KNOWN
                                                                   : DAIS_QUALITY_COMM_FAILURE,
                               now);
            g_array_append_val(writes, mark);
        }
        if (writes->len >= MARK_BATCH || i + 1 == nodes->len) {
            store(mirror, (DaisWrite *)writes->data, writes->len);
            g_array_set_size(writes, 0);
        }
    }
    dais_mirror_open_gap(mirror);
}

static void make_fit(DaisMirror *mirror, DaisWrite *write)
{
    const DaisType type = dais_item_type(mirror->model, write->item);
    DaisValue *value = &write->sample.value;
    const bool converts =
        value->type == type || !dais_value_convert(value, type, DAIS_CONVERT_EXACT);
    if (converts && (!dais_type_is_text(type) || strlen(dais_value_text(*value)) <= DAIS_MAX_TEXT))
        return;
    dais_value_clear(value);
    *value = dais_value_zero(type);
    if (!dais_quality_is_usable(write->sample.quality))
        return; /* It was only a filler. */
    write->sample.quality = DAIS_QUALITY_CONFIG_ERROR | DAIS_QUALITY_PROCESS;
    dais_mirror_note(mirror, "a value does not fit its item, which is of type %s",
                     dais_type_name(type));
}

static bool is_news(const DaisSample *old, const DaisSample *sample)
{
    if (old->quality == DAIS_QUALITY_NO_DATA)
        return sample->quality != DAIS_QUALITY_NO_DATA;
    return old->time != sample->time || !dais_sample_equal(old, sample);
}

/* A value that has not changed comes back with its old time, which is before the mark of the loss.
 * Without a point after the mark, history would show it bad until it next changes. */
static void resume(DaisLink *link, const DaisSample *old, const DaisWrite *write)
{
    if (!is_lost(old->quality) || is_lost(write->sample.quality) || write->sample.time >= old->time)
        return;
    DaisWrite point = {write->item, DAIS_FAULT_NONE, dais_sample_copy(write->sample)};
    point.sample.time = dais_time_now();
    g_array_append_val(link->resumed, point);
}

static void count_changes(DaisMirror *mirror, size_t count, DaisTime newest)
{
    const DaisTime now = dais_time_now();
    DAIS_LOCK(&mirror->mutex);
    mirror->status.changes += count;
    mirror->status.lag = now > newest ? (double)(now - newest) / DAIS_TIME_SECOND : 0;
}

void dais_link_take(DaisLink *link, DaisWrite *writes, size_t count, uint64_t round, bool unasked)
{
    DaisMirror *mirror = link->mirror;
    const DaisModel *model = mirror->model;
    DAIS_EDIT(mirror->model);
    if (link->closed)
        return;
    size_t taken = 0;
    DaisTime newest = 0;
    for (DaisWrite *write = writes; count > 0 && write != writes + count; write++) {
        if (write->item >= mirror->rounds->len)
            g_array_set_size(mirror->rounds, write->item + 1);
        uint64_t *last = &g_array_index(mirror->rounds, uint64_t, write->item);
        DaisSample old;
        dais_item_peek(model, write->item, &old);
        if (G_UNLIKELY(write->sample.value.type != old.value.type ||
                       dais_type_is_text(old.value.type)))
            make_fit(mirror, write);
        /* An item may come twice in a round, and the model then has not yet had the first. */
        if (*last > round || (*last < round && !is_news(&old, &write->sample))) {
            *last = MAX(*last, round);
            write->fault = DAIS_FAULT_INTERNAL;
            continue;
        }
        *last = round;
        taken++;
        newest = MAX(newest, write->sample.time);
        if (G_UNLIKELY(link->resumed))
            resume(link, &old, write);
    }
    if (taken == 0)
        return;
    link->fed = true;
    mirror->latest = MAX(mirror->latest, newest);
    store(mirror, writes, count);
    if (unasked && link->up)
        count_changes(mirror, taken, newest);
}
