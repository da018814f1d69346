/* A library to preload, which fills the disk or sets the clock for one process only.
 *
 * $DAISD_FAULTS names a file that holds a Faults, which the test changes as it goes. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

/* The function that this library hides. */
#define NEXT(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

typedef struct {
    int64_t room;  /* Bytes that may still be written; below 0 for any number. */
    int64_t shift; /* Seconds that the system clock is ahead. */
} Faults;

static volatile Faults *faults = &(Faults){-1, 0};

__attribute__((constructor)) static void attach(void)
{
    const char *path = getenv("DAISD_FAULTS");
    const int fd = path ? open(path, O_RDWR) : -1;
    faults = mmap(NULL, sizeof *faults, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (faults == MAP_FAILED)
        abort();
    close(fd);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved. */

/* SQLite writes with this alone, and the daemon's log does not. */
ssize_t pwrite64(int fd, const void *bytes, size_t size, off64_t offset)
{
    const int64_t room = faults->room;
    if (room == 0) {
        errno = ENOSPC;
        return -1;
    }
    if (room > 0) {
        size = size < (size_t)room ? size : (size_t)room;
        __sync_bool_compare_and_swap(&faults->room, room, room - (int64_t)size);
    }
    return NEXT(pwrite64)(fd, bytes, size, offset);
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
    const int result = NEXT(clock_gettime)(clock, now);
    if (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE)
        now->tv_sec += faults->shift;
    return result;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone)
{
    const int result = NEXT(gettimeofday)(now, zone);
    now->tv_sec += faults->shift;
    return result;
}

time_t time(time_t *result)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return result ? *result = now.tv_sec : now.tv_sec;
}

/* A deadline on the monotonic clock counts from the boot, so it is a far smaller number. */
int pthread_cond_timedwait(pthread_cond_t *restrict cond, pthread_mutex_t *restrict mutex,
                           const struct timespec *restrict deadline)
{
    struct timespec real = *deadline;
    if (real.tv_sec > 500000000)
        real.tv_sec -= faults->shift;
    return NEXT(pthread_cond_timedwait)(cond, mutex, &real);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
