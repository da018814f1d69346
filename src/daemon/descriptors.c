/* When no descriptor is left, omniORB and libmicrohttpd call accept over and over, and say
 * nothing. Neither has a hook for that, so the daemon's own accept stands before libc's. */
#include "daemon/descriptors.h"

#include "base/clock.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#define RESERVE 32 /* For the store, the token file, callbacks and other outgoing calls. */
#define FEWEST 96
#define PAUSE (10 * DAIS_MILLISECOND)
#define COMPLAINT_INTERVAL (60 * DAIS_SECOND)

bool dais_descriptors_check(GError **error)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_max >= FEWEST ||
           dais_fail(error, DAIS_ERROR_SYSTEM,
                     "only %ju open files are allowed, and serving needs %d; raise `ulimit -n`",
                     (uintmax_t)limit.rlim_max, FEWEST);
}

static void complain(int why)
{
    static _Atomic DaisTicks quiet_until;
    const DaisTicks now = dais_ticks();
    DaisTicks until = quiet_until;
    if (now >= until &&
        atomic_compare_exchange_strong(&quiet_until, &until, now + COMPLAINT_INTERVAL))
        g_warning("cannot take new connections: %s; raise `ulimit -n`", g_strerror(why));
}

/* A new descriptor has the lowest free number, so its number tells how many are left. */
static bool is_reserved(int fd)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_NOFILE, &limit) == 0 && (rlim_t)fd + RESERVE >= limit.rlim_cur;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved. */
int accept4(int listener, __SOCKADDR_ARG address, socklen_t *restrict size, int flags)
{
    __typeof__(accept4) *const next = (__typeof__(accept4) *)dlsym(RTLD_NEXT, "accept4");
    const int fd = next(listener, address, size, flags), why = errno;
    if (fd >= 0 && is_reserved(fd)) {
        close(fd);
        complain(EMFILE);
    } else if (fd < 0 && (why == EMFILE || why == ENFILE)) {
        complain(why);
        g_usleep(PAUSE); /* The connection still waits, so the caller will be back at once. */
    } else {
        return fd;
    }
    errno = EAGAIN;
    return -1;
}

int accept(int listener, __SOCKADDR_ARG address, socklen_t *restrict size)
{
    return accept4(listener, address, size, 0);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
