/* Locks and threads. These are POSIX ones, because ThreadSanitizer cannot see
 * inside GLib's. */
#pragma once

#include "base/clock.h"

#include <pthread.h>

static inline void dais_unlock_at_exit(pthread_mutex_t **mutex)
{
    pthread_mutex_unlock(*mutex);
}

/* Holds a mutex until the end of the enclosing block. */
#define DAIS_LOCK(mutex)                                                                           \
    pthread_mutex_t *G_PASTE(held_, __LINE__)                                                      \
        __attribute__((cleanup(dais_unlock_at_exit), unused)) = (mutex);                           \
    pthread_mutex_lock(G_PASTE(held_, __LINE__))

/* Makes a condition that measures time with dais_ticks. */
void dais_cond_init(pthread_cond_t *cond);

/* Waits for a signal or for `deadline`, which may be DAIS_NEVER. */
void dais_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, DaisTicks deadline);

/* A thread that does a chore whenever it is due. The chore returns when it is
 * next due, and is first called at once. */
typedef struct DaisWorker DaisWorker;
typedef DaisTicks (*DaisChore)(void *data, DaisTicks now);

/* Returns NULL if the system has no thread to give. */
DaisWorker *dais_worker_new(const char *name, DaisChore chore, void *data);
/* Makes the chore due now, or again now if it is running. */
void dais_worker_wake(DaisWorker *worker);
/* Waits for a running chore to return. Accepts NULL. */
void dais_worker_free(DaisWorker *worker);
