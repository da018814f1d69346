#include "store/trend.h"

#include <math.h>

#define PAGE 200000 /* Samples read under one lock of the store. */

static double height_of(const DaisSample *sample)
{
    if (!dais_quality_is_usable(sample->quality))
        return NAN;
    if (sample->value.type == DAIS_TYPE_BOOLEAN)
        return (double)sample->value.as.bits;
    return dais_type_is_number(sample->value.type) ? dais_value_number(sample->value) : NAN;
}

static void keep_column(const DaisSample *samples, guint count, GArray *kept)
{
    guint lowest = 0, highest = 0, doubtful = count;
    double least = INFINITY, most = -INFINITY;
    for (guint i = 0; i < count; i++) {
        const double height = height_of(&samples[i]);
        if (doubtful == count && !(dais_quality_is_good(samples[i].quality) && isfinite(height)))
            doubtful = i;
        if (isfinite(height) && height < least) {
            least = height;
            lowest = i;
        }
        if (isfinite(height) && height > most) {
            most = height;
            highest = i;
        }
    }
    for (guint i = 0; i < count; i++) {
        if (i == 0 || i == count - 1 || i == lowest || i == highest || i == doubtful) {
            const DaisSample copy = dais_sample_copy(samples[i]);
            g_array_append_val(kept, copy);
        }
    }
}

/* What comes before the start is in a column of its own. */
static uint64_t column_of(const DaisTrendQuery *query, DaisTime time)
{
    const DaisTime width = (query->end - query->start) / query->columns + 1;
    return time < query->start ? UINT64_MAX : (time - query->start) / width;
}

static void thin(const DaisTrendQuery *query, const GArray *page, GArray *kept)
{
    const DaisSample *samples = (const DaisSample *)page->data;
    for (guint from = 0, to = 0; from < page->len; from = to) {
        const uint64_t column = column_of(query, samples[from].time);
        while (to < page->len && column_of(query, samples[to].time) == column)
            to++;
        keep_column(samples + from, to - from, kept);
    }
}

GArray *dais_store_trend(DaisStore *store, DaisItem item, DaisTrendQuery query, bool *cut,
                         GError **error)
{
    g_autoptr(GArray) kept = dais_samples_new();
    DaisHistoryQuery rest = {query.start, query.end, PAGE, true};
    bool more = true;
    for (guint seen = 0; more && seen < DAIS_MAX_TREND_SAMPLES; seen += PAGE) {
        g_autoptr(GArray) page = dais_samples_new();
        g_autoptr(GPtrArray) tracks = g_ptr_array_new();
        g_ptr_array_add(tracks, page);
        if (!dais_store_history(store, &rest, &item, tracks, error))
            return NULL;
        if (!query.start && page->len > 0)
            query.start = g_array_index(page, DaisSample, 0).time;
        thin(&query, page, kept);
        const DaisTime last = page->len ? g_array_index(page, DaisSample, page->len - 1).time : 0;
        more = page->len >= PAGE && last < query.end;
        rest = (DaisHistoryQuery){last + 1, query.end, PAGE};
    }
    *cut = more;
    return g_steal_pointer(&kept);
}
