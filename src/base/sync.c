#include "base/sync.h"

void dais_cond_init(pthread_cond_t *cond)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(cond, &attributes);
    pthread_condattr_destroy(&attributes);
}

void dais_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, DaisTicks deadline)
{
    if (deadline == DAIS_NEVER) {
        pthread_cond_wait(cond, mutex);
        return;
    }
    const struct timespec until = {deadline / DAIS_SECOND, deadline % DAIS_SECOND * 1000};
    pthread_cond_timedwait(cond, mutex, &until);
}

struct DaisWorker {
    DaisChore chore;
    void *data;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t cond;
    bool woken, stopping;
};

/* Returns false when the worker is to stop. */
static bool wait_until(DaisWorker *worker, DaisTicks due)
{
    DAIS_LOCK(&worker->mutex);
    while (!worker->stopping && !worker->woken && dais_ticks() < due)
        dais_cond_wait(&worker->cond, &worker->mutex, due);
    worker->woken = false;
    return !worker->stopping;
}

static void *work(void *data)
{
    DaisWorker *worker = data;
    for (DaisTicks due = 0; wait_until(worker, due);)
        due = worker->chore(worker->data, dais_ticks());
    return NULL;
}

DaisWorker *dais_worker_new(const char *name, DaisChore chore, void *data)
{
    DaisWorker *worker = g_new0(DaisWorker, 1);
    worker->chore = chore;
    worker->data = data;
    pthread_mutex_init(&worker->mutex, NULL);
    dais_cond_init(&worker->cond);
    if (pthread_create(&worker->thread, NULL, work, worker) != 0) {
        g_free(worker);
        return NULL;
    }
    pthread_setname_np(worker->thread, name);
    return worker;
}

static void raise_flag(DaisWorker *worker, bool *flag)
{
    pthread_mutex_lock(&worker->mutex);
    *flag = true;
    pthread_mutex_unlock(&worker->mutex);
    pthread_cond_signal(&worker->cond);
}

void dais_worker_wake(DaisWorker *worker)
{
    raise_flag(worker, &worker->woken);
}

void dais_worker_free(DaisWorker *worker)
{
    if (!worker)
        return;
    raise_flag(worker, &worker->stopping);
    pthread_join(worker->thread, NULL);
    pthread_cond_destroy(&worker->cond);
    pthread_mutex_destroy(&worker->mutex);
    g_free(worker);
}
