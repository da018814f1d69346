/* A link's life: opening it, keeping its model fresh, losing it, and trying again. */
#include "base/text.h"
#include "bridge/outline.h"

#define HEARTBEAT DAIS_SECOND
#define FIRST_PAUSE (200 * DAIS_MILLISECOND)
#define LONGEST_PAUSE (10 * DAIS_SECOND)
#define STEADY (2 * DAIS_SECOND) /* A link that lasts this long starts the pauses afresh. */
#define SURVEY_SHARE 20          /* Surveys take at most one part in so many of the time. */
#define LOSS_SEVERITY 800
#define RETURN_SEVERITY 200

/* Returns whether it is other than the last. */
static bool set_error(DaisMirror *mirror, const char *text)
{
    g_autoptr(GString) safe = g_string_new(NULL);
    dais_text_append_safe(safe, text);
    DAIS_LOCK(&mirror->mutex);
    const char *end = NULL;
    g_utf8_validate(safe->str, (gssize)MIN(safe->len, sizeof mirror->status.error - 1), &end);
    g_string_truncate(safe, (gsize)(end - safe->str));
    const bool news = strcmp(mirror->status.error, safe->str) != 0;
    g_strlcpy(mirror->status.error, safe->str, sizeof mirror->status.error);
    return news;
}

void dais_mirror_note(DaisMirror *mirror, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (set_error(mirror, text))
        g_warning("the mirror %s: %.500s", mirror->config.name, text);
}

/* Needs DAIS_EDIT, so that events come in the order of the states. */
static void set_state(DaisMirror *mirror, DaisLinkState state)
{
    pthread_mutex_lock(&mirror->mutex);
    const DaisLinkStatus old = mirror->status;
    mirror->status.state = state;
    if (state != old.state) {
        mirror->status.since = dais_time_now();
        mirror->status.outages += state == DAIS_LINK_DOWN;
    }
    pthread_cond_broadcast(&mirror->changed);
    pthread_mutex_unlock(&mirror->mutex);
    if (state == old.state)
        return;
    const bool up = state == DAIS_LINK_UP;
    g_autofree char *message =
        up ? g_strdup_printf("The mirror %s is up", old.name)
           : g_strdup_printf("The mirror %s is down: %s", old.name, old.error);
    dais_alarms_report(mirror->alarms, mirror->upstream.root, up ? RETURN_SEVERITY : LOSS_SEVERITY,
                       message);
    g_message("t%s", message + 1);
}

void dais_link_fail(DaisLink *link, const GError *error)
{
    DaisMirror *mirror = link->mirror;
    DAIS_EDIT(mirror->model);
    if (link->closed)
        return;
    link->closed = true;
    if (link->fed)
        dais_mirror_mark_lost(mirror);
    dais_alarms_doubt(mirror->alarms, &mirror->upstream, true);
    if (mirror->status.state == DAIS_LINK_DOWN)
        dais_mirror_note(mirror, "%s", error->message);
    else
        set_error(mirror, error->message);
    set_state(mirror, DAIS_LINK_DOWN);
    dais_worker_wake(mirror->worker);
}

bool dais_link_await(DaisLink *link, const atomic_bool *done, DaisTicks deadline, GError **error)
{
    DaisMirror *mirror = link->mirror;
    DAIS_LOCK(&mirror->mutex);
    while (!link->closed && !(done && *done) && dais_ticks() < deadline)
        dais_cond_wait(&mirror->changed, &mirror->mutex, deadline);
    return !link->closed || dais_fail(error, DAIS_ERROR_SYSTEM, "the link was lost");
}

void dais_link_signal(DaisLink *link, atomic_bool *done)
{
    DAIS_LOCK(&link->mirror->mutex);
    *done = true;
    pthread_cond_broadcast(&link->mirror->changed);
}

static bool survey(DaisLink *link, GError **error)
{
    DaisMirror *mirror = link->mirror;
    const DaisTicks start = dais_ticks();
    link->outdated = false;
    {
        g_autoptr(DaisOutline) outline = dais_outline_new(link);
        if (!mirror->protocol->survey(link, outline, error) ||
            !dais_outline_install(outline, error))
            return false;
    }
    const bool ok = mirror->protocol->follow(link, error);
    const DaisTicks end = dais_ticks();
    mirror->survey_due = end + MAX(mirror->config.refresh, (end - start) * SURVEY_SHARE);
    return ok;
}

static void come_up(DaisLink *link)
{
    DaisMirror *mirror = link->mirror;
    DAIS_EDIT(mirror->model);
    if (link->closed)
        return;
    /* It only tidies the history, and a store that fails says so itself. */
    dais_model_write_history(mirror->model, (const DaisWrite *)link->resumed->data,
                             link->resumed->len, NULL);
    g_clear_pointer(&link->resumed, g_array_unref);
    link->up = true;
    mirror->up_since = dais_ticks();
    set_state(mirror, DAIS_LINK_UP);
}

/* NULL once the mirror has been halted. */
static DaisLink *new_link(DaisMirror *mirror)
{
    DAIS_EDIT(mirror->model); /* Under which `worker` is set. */
    DAIS_LOCK(&mirror->mutex);
    if (mirror->halted)
        return NULL;
    mirror->link = g_malloc0(mirror->protocol->size);
    mirror->link->mirror = mirror;
    mirror->link->resumed = dais_writes_new();
    return mirror->link;
}

void dais_mirror_disconnect(DaisMirror *mirror)
{
    pthread_mutex_lock(&mirror->mutex);
    DaisLink *link = g_steal_pointer(&mirror->link);
    while (mirror->callers > 0)
        dais_cond_wait(&mirror->changed, &mirror->mutex, DAIS_NEVER);
    pthread_mutex_unlock(&mirror->mutex);
    if (!link)
        return;
    mirror->protocol->close(link);
    g_clear_pointer(&link->resumed, g_array_unref);
    g_free(link->digest);
    g_free(link);
}

static void step(DaisLink *link, DaisTicks now)
{
    DaisMirror *mirror = link->mirror;
    g_autoptr(GError) error = NULL;
    if (!link->up) {
        if (mirror->protocol->open(link, &error) && survey(link, &error))
            come_up(link);
    } else if (mirror->protocol->tend(link, &error) &&
               (link->outdated || now >= mirror->survey_due)) {
        survey(link, &error);
    }
    if (error)
        dais_link_fail(link, error);
}

DaisTicks dais_mirror_work(void *data, DaisTicks now)
{
    DaisMirror *mirror = data;
    DaisLink *link = mirror->link;
    if (link && link->closed) {
        if (link->up && now - mirror->up_since >= STEADY)
            mirror->pause = 0;
        dais_mirror_disconnect(mirror);
        mirror->pause = CLAMP(mirror->pause * 2, FIRST_PAUSE, LONGEST_PAUSE);
        /* With some chance in it, so that many servers do not all come back at once. */
        mirror->due =
            dais_ticks() + (DaisTicks)((double)mirror->pause * g_random_double_range(0.7, 1));
        return mirror->due;
    }
    if (now < mirror->due)
        return mirror->due;
    link = link ? link : new_link(mirror);
    if (!link)
        return DAIS_NEVER;
    step(link, now);
    mirror->due =
        dais_ticks() + MIN(HEARTBEAT, MIN(mirror->config.timeout, mirror->config.refresh));
    return mirror->due;
}
