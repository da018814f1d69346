#include "import/replay.h"

/* Further behind than this, as after a suspension, the replay stops catching up. */
#define MOST_LAG (5 * DAIS_SECOND)

typedef struct {
    DaisItem item;
    DaisNode node;
    GArray *samples;
    guint next;
} Track;

struct DaisReplay {
    DaisModel *model;
    Track *tracks;
    DaisWrite *writes;
    unsigned count;
    double speed;
    DaisTime row;   /* The file's time of the row that is due; 0 before the first. */
    DaisTime pause; /* Between the last two rows, and so between laps. */
    double due;
    bool complained;
    DaisWorker *worker;
};

static DaisTime next_row(const DaisReplay *replay)
{
    DaisTime earliest = UINT64_MAX;
    for (unsigned i = 0; i < replay->count; i++) {
        const Track *track = &replay->tracks[i];
        if (track->next < track->samples->len)
            earliest = MIN(earliest, g_array_index(track->samples, DaisSample, track->next).time);
    }
    return earliest;
}

static void write_row(DaisReplay *replay)
{
    const DaisTime now = dais_time_now();
    size_t count = 0;
    for (Track *track = replay->tracks; track < replay->tracks + replay->count; track++) {
        if (track->next == track->samples->len)
            continue;
        const DaisSample *sample = &g_array_index(track->samples, DaisSample, track->next);
        if (sample->time == replay->row) {
            replay->writes[count++] =
                (DaisWrite){track->item, DAIS_FAULT_NONE,
                            dais_sample_good(dais_value_copy(sample->value), now)};
            track->next++;
        }
    }
    g_autoptr(GError) error = NULL;
    if (!dais_model_write(replay->model, replay->writes, count, NULL, DAIS_SOURCED, &error) &&
        !replay->complained)
        g_warning("a replay cannot write: %s", error->message);
    replay->complained = error != NULL;
    dais_writes_clear(replay->writes, count);
}

static DaisTicks play(void *data, DaisTicks now)
{
    DaisReplay *replay = data;
    if (replay->row == UINT64_MAX)
        return DAIS_NEVER;
    write_row(replay);
    DaisTime next = next_row(replay);
    if (next != UINT64_MAX) {
        replay->pause = next - replay->row;
    } else {
        for (unsigned i = 0; i < replay->count; i++)
            replay->tracks[i].next = 0;
        next = next_row(replay);
    }
    replay->row = next;
    replay->due =
        MAX(replay->due, (double)(now - MOST_LAG)) + (double)replay->pause / 10 / replay->speed;
    return (DaisTicks)MIN(replay->due, 0x1p62);
}

DaisReplay *dais_replay_start(DaisModel *model, const DaisSeries *series, double speed,
                              GError **error)
{
    DaisReplay *replay = g_new0(DaisReplay, 1);
    *replay = (DaisReplay){
        model, g_new0(Track, series->count), g_new(DaisWrite, series->count), series->count,
        speed, .pause = DAIS_TIME_SECOND,    .due = (double)dais_ticks()};
    for (unsigned i = 0; i < series->count; i++) {
        DAIS_READ(model);
        const DaisNode node = dais_model_find(model, series->columns[i].tag);
        dais_node_hold(model, node);
        replay->tracks[i] = (Track){dais_node_item_named(model, node, "value", 5), node,
                                    g_array_ref(series->columns[i].samples), 0};
    }
    replay->row = next_row(replay);
    replay->worker = dais_worker_new("replay", play, replay);
    if (replay->worker)
        return replay;
    dais_replay_stop(replay);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "cannot start a thread for a replay");
    return NULL;
}

void dais_replay_stop(DaisReplay *replay)
{
    dais_worker_free(replay->worker);
    for (unsigned i = 0; i < replay->count; i++) {
        DAIS_READ(replay->model);
        dais_node_release(replay->model, replay->tracks[i].node);
        g_array_unref(replay->tracks[i].samples);
    }
    g_free(replay->tracks);
    g_free(replay->writes);
    g_free(replay);
}
