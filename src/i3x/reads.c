/* Reading current values and history. */
#include "i3x/internal.h"

typedef struct {
    DaisBulk bulk;
    unsigned depth;
    DaisReading reading;

    DaisTime start, end;
    unsigned points_left;
} Read;

static void write_components(Read *read, const DaisCatalog *catalog, DaisNode object)
{
    GString *out = read->bulk.out;
    g_autoptr(GArray) nodes = dais_object_with_components(catalog, object, read->depth);
    g_autoptr(GString) scratch = g_string_new(NULL);
    dais_json_open(out, "components", '{');
    for (guint i = 1; i < nodes->len && dais_bulk_has_room(&read->bulk); i++) {
        const DaisNode component = g_array_index(nodes, DaisNode, i);
        dais_json_name(out, dais_object_element_id(catalog->model, component, scratch));
        dais_json_open(out, NULL, '{');
        dais_reading_take(&read->reading, catalog, component);
        dais_reading_write(&read->reading, read->bulk.i3x->started, out);
        dais_json_close(out, '}');
    }
    dais_json_close(out, '}');
}

static bool answer_value(DaisBulk *bulk, const char *id, GError **error)
{
    Read *read = (Read *)bulk;
    DaisNode object = 0;
    DAIS_READ(bulk->i3x->config.model);
    if (!dais_i3x_find(bulk->i3x, id, &object, error))
        return false;
    const DaisCatalog *catalog = dais_i3x_catalog(bulk->i3x);
    const bool composition = dais_object_is_composition(catalog, object);
    if (composition)
        dais_json_literal(bulk->out, "{\"isComposition\":true");
    else
        dais_json_literal(bulk->out, "{\"isComposition\":false");
    dais_reading_take(&read->reading, catalog, object);
    dais_reading_write(&read->reading, bulk->i3x->started, bulk->out);
    if (composition && read->depth != 1)
        write_components(read, catalog, object);
    dais_json_close(bulk->out, '}');
    return true;
}

bool dais_i3x_read_values(DaisRequest *request, GError **error)
{
    Read read = {{request, answer_value}};
    const bool ok =
        dais_i3x_depth(request->json, &read.depth, error) && dais_bulk_run(&read.bulk, error);
    dais_reading_clear(&read.reading);
    return ok;
}

/* What is noted of an object under the model's lock, to read its history without. */
typedef struct {
    char *element_id;
    DaisReading reading;
} Subject;

static void clear_subject(gpointer subject)
{
    g_free(((Subject *)subject)->element_id);
    dais_reading_clear(&((Subject *)subject)->reading);
}

static GArray *find_subjects(Read *read, const char *id, bool *composition, GError **error)
{
    DaisI3x *i3x = read->bulk.i3x;
    DaisNode object = 0;
    DAIS_READ(i3x->config.model);
    if (!dais_i3x_find(i3x, id, &object, error))
        return NULL;
    const DaisCatalog *catalog = dais_i3x_catalog(i3x);
    g_autoptr(GArray) nodes = dais_object_with_components(catalog, object, read->depth);
    g_autoptr(GString) scratch = g_string_new(NULL);
    GArray *subjects = g_array_new(false, false, sizeof(Subject));
    g_array_set_clear_func(subjects, clear_subject);
    for (guint i = 0; i < nodes->len; i++) {
        const DaisNode node = g_array_index(nodes, DaisNode, i);
        Subject subject = {g_strdup(dais_object_element_id(catalog->model, node, scratch))};
        dais_reading_take(&subject.reading, catalog, node);
        g_array_append_val(subjects, subject);
    }
    *composition = dais_object_is_composition(catalog, object);
    return subjects;
}

/* Returns the samples of each part, and leaves the reading as it was before them all. A value
 * that came from a file is not in the store's history, but counts while it is current. */
static GPtrArray *fetch_tracks(const Read *read, DaisReading *reading, GError **error)
{
    const DaisHistoryQuery query = {read->start, read->end, read->points_left + 1,
                                    reading->type->shape->top->fields != NULL};
    g_autoptr(GPtrArray) tracks = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_autofree DaisItem *items = g_new(DaisItem, reading->count);
    for (guint i = 0; i < reading->count; i++) {
        DaisPart *part = &reading->parts[i];
        GArray *track = dais_samples_new();
        g_ptr_array_add(tracks, track);
        items[i] = part->readable ? part->item : 0;
        if (!part->sample.time)
            continue; /* It is the same at every point. */
        if (part->sample.time <= read->end)
            g_array_append_val(track, part->sample);
        else
            dais_value_clear(&part->sample.value);
        part->sample = dais_sample_no_data(part->sample.value.type);
    }
    return dais_store_history(read->bulk.i3x->config.store, &query, items, tracks, error)
               ? g_steal_pointer(&tracks)
               : NULL;
}

/* Moves the reading on to the next time at which any part has a sample; false at the end. */
static bool step(DaisReading *reading, const GPtrArray *tracks, guint *cursors, DaisTime *time)
{
    bool any = false;
    for (guint i = 0; i < tracks->len; i++) {
        const GArray *track = tracks->pdata[i];
        if (cursors[i] == track->len)
            continue;
        const DaisTime next = g_array_index(track, DaisSample, cursors[i]).time;
        *time = any ? MIN(*time, next) : next;
        any = true;
    }
    for (guint i = 0; any && i < tracks->len; i++) {
        const GArray *track = tracks->pdata[i];
        if (cursors[i] == track->len || g_array_index(track, DaisSample, cursors[i]).time != *time)
            continue;
        dais_value_clear(&reading->parts[i].sample.value);
        reading->parts[i].sample = dais_sample_copy(g_array_index(track, DaisSample, cursors[i]++));
    }
    return any;
}

/* There is a point for each time at which a field changed, with the others as they stood. */
static bool write_points(Read *read, DaisReading *reading, GError **error)
{
    g_autoptr(GPtrArray) tracks = fetch_tracks(read, reading, error);
    if (!tracks)
        return false;
    GString *out = read->bulk.out;
    g_autofree guint *cursors = g_new0(guint, reading->count);
    dais_json_open(out, "values", '[');
    for (DaisTime time = 0; step(reading, tracks, cursors, &time);) {
        if (time < read->start)
            continue;
        if (read->points_left == 0)
            read->bulk.cut = "the answer reached its limit of points (--max-points); ask again "
                             "from the last timestamp of each object";
        if (read->points_left == 0 || !dais_bulk_has_room(&read->bulk))
            break;
        read->points_left--;
        dais_json_open(out, NULL, '{');
        dais_reading_write(reading, time, out);
        dais_json_close(out, '}');
    }
    dais_json_close(out, ']');
    return true;
}

static bool answer_history(DaisBulk *bulk, const char *id, GError **error)
{
    Read *read = (Read *)bulk;
    GString *out = bulk->out;
    bool composition = false;
    g_autoptr(DaisPin) pin = dais_pin_new(bulk->i3x->config.model);
    g_autoptr(GArray) subjects = find_subjects(read, id, &composition, error);
    if (!subjects)
        return false;
    dais_json_open(out, NULL, '{');
    dais_json_boolean(out, "isComposition", composition);
    if (!write_points(read, &g_array_index(subjects, Subject, 0).reading, error))
        return false;
    if (composition && read->depth != 1) {
        dais_json_open(out, "components", '{');
        for (guint i = 1; i < subjects->len && dais_bulk_has_room(bulk); i++) {
            Subject *subject = &g_array_index(subjects, Subject, i);
            dais_json_name(out, subject->element_id);
            dais_json_open(out, NULL, '{');
            if (!write_points(read, &subject->reading, error))
                return false;
            dais_json_close(out, '}');
        }
        dais_json_close(out, '}');
    }
    dais_json_close(out, '}');
    return true;
}

bool dais_i3x_read_history(DaisRequest *request, GError **error)
{
    Read read = {{request, answer_history},
                 .points_left = ((const DaisI3x *)request->data)->config.max_points};
    return dais_i3x_time(request->json, "startTime", true, &read.start, error) &&
           dais_i3x_time(request->json, "endTime", true, &read.end, error) &&
           (read.start <= read.end || dais_refuse(error, 400, "startTime is after endTime")) &&
           dais_i3x_depth(request->json, &read.depth, error) && dais_bulk_run(&read.bulk, error);
}
