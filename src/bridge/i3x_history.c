/* Filling a gap in our history from an i3X server's. */
#include "bridge/i3x.h"

#define IDS_AT_ONCE 500
#define STORE_BATCH 100000
#define MOST_POINTS 5000000 /* Of one gap. */
#define CLOCK_SLACK (86400 * DAIS_TIME_SECOND)

typedef struct {
    DaisI3xLink *link;
    GArray *writes;
    size_t points;
    DaisTime first, last; /* The times at the two ends of the last list. */
} Fill;

static bool store(Fill *fill, GError **error)
{
    DAIS_EDIT(fill->link->base.mirror->model);
    const bool ok =
        fill->link->base.closed ||
        dais_model_write_history(fill->link->base.mirror->model,
                                 (const DaisWrite *)fill->writes->data, fill->writes->len, error);
    g_array_set_size(fill->writes, 0);
    return ok;
}

static bool take_points(json_t *item, void *data, GError **error)
{
    Fill *fill = data;
    const json_t *points = json_object_get(json_object_get(item, "result"), "values");
    DAIS_EDIT(fill->link->base.mirror->model);
    fill->first = fill->last = 0;
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        const char *time = dais_member_text(point, "timestamp");
        /* A point of no data is how some servers say that the range is empty. */
        if (!time || !dais_time_parse(time, &fill->last) ||
            !g_strcmp0(dais_member_text(point, "quality"), "GoodNoData"))
            continue;
        fill->first = fill->first ? fill->first : fill->last;
        dais_i3x_add_samples(fill->link, dais_member_text(item, "elementId"), point, true,
                             fill->writes);
    }
    fill->points += json_array_size(points);
    return (fill->points <= MOST_POINTS ||
            dais_fail(error, DAIS_ERROR_LIMIT, "it has more than %d points", MOST_POINTS)) &&
           (fill->writes->len < STORE_BATCH || store(fill, error));
}

static bool ask(Fill *fill, char **ids, guint count, DaisTime start, DaisTime end, bool *partial,
                GError **error)
{
    char from[DAIS_TIME_TEXT_SIZE], to[DAIS_TIME_TEXT_SIZE];
    json_t *list = json_array();
    for (guint i = 0; i < count; i++)
        json_array_append_new(list, json_string(ids[i]));
    g_autoptr(json_t) body =
        json_pack("{sossss}", "elementIds", list, "startTime", dais_time_format(start, from),
                  "endTime", dais_time_format(end, to));
    DaisCall call = {"POST", "/objects/history", body, DAIS_CALL_PATIENT, take_points, fill};
    const bool ok = dais_i3x_call(fill->link, &call, error);
    *partial = call.partial;
    return ok;
}

/* A partial answer does not say whose points it cut. So it is asked again in halves; and for one
 * object, from where it ended, whichever way that runs. */
/* NOLINTNEXTLINE(misc-no-recursion): each level halves IDS_AT_ONCE. */
static bool fetch(Fill *fill, char **ids, guint count, DaisTime start, DaisTime end, GError **error)
{
    for (bool partial = true; partial;) {
        if (!ask(fill, ids, count, start, end, &partial, error))
            return false;
        if (partial && count > 1)
            return fetch(fill, ids, count / 2, start, end, error) &&
                   fetch(fill, ids + count / 2, count - count / 2, start, end, error);
        if (partial && (!fill->first || fill->last < start || fill->last > end))
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "a partial answer has no point to go on from");
        if (fill->first <= fill->last)
            start = fill->last + 1;
        else
            end = fill->last - 1;
        partial &= start <= end;
    }
    return true;
}

bool dais_i3x_fill_gap(DaisI3xLink *link, const GPtrArray *ids, DaisTime since, GError **error)
{
    g_autoptr(GArray) writes = dais_writes_new();
    Fill fill = {link, writes};
    const guint size = MIN(IDS_AT_ONCE, link->batch);
    bool ok = true;
    for (guint i = 0; ok && i < ids->len; i += size)
        ok = fetch(&fill, (char **)ids->pdata + i, MIN(size, ids->len - i), since,
                   dais_time_now() + CLOCK_SLACK, error);
    return store(&fill, ok ? error : NULL) && ok;
}
