#include "daemon/notify.h"

#include <errno.h>
#include <glib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* Returns 0, or an errno. */
static int send_to(const char *name, const char *message)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const size_t length = strlen(name);
    if (length >= sizeof address.sun_path)
        return ENAMETOOLONG;
    g_strlcpy(address.sun_path, name, sizeof address.sun_path);
    if (*name == '@') /* An abstract address. */
        address.sun_path[0] = '\0';
    const int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return errno;
    const socklen_t size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
    const int failure =
        sendto(fd, message, strlen(message), 0, (struct sockaddr *)&address, size) < 0 ? errno : 0;
    close(fd);
    return failure;
}

void dais_notify_ready(void)
{
    const char *name = g_getenv("NOTIFY_SOCKET");
    const int failure = name && *name ? send_to(name, "READY=1") : 0;
    if (failure)
        g_message("cannot tell the service manager at %s: %s", name, g_strerror(failure));
}
