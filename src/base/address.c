#include "base/address.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

typedef struct addrinfo AddressList;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AddressList, freeaddrinfo)

bool dais_address_parse(const char *text, bool need_port, DaisAddress *address, GError **error)
{
    const bool bracketed = *text == '[';
    const char *host = text + bracketed;
    const size_t length = strspn(host, bracketed ? "0123456789abcdefABCDEF:."
                                                 : G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS ".-_");
    const char *rest = host + length + (bracketed && host[length] == ']');
    guint64 port = 0;
    const bool sound = *rest == ':'
                           ? g_ascii_string_to_unsigned(rest + 1, 10, 0, 65535, &port, NULL)
                           : !*rest && !need_port;
    if (!sound || length == 0 || length >= sizeof address->host ||
        (bracketed && host[length] != ']'))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "\"%s\" is not HOST:PORT, such as 127.0.0.1:2810", text);
    *address = (DaisAddress){.port = (unsigned)port};
    memcpy(address->host, host, length);
    return true;
}

char *dais_address_format(const DaisAddress *address, unsigned port)
{
    return strchr(address->host, ':') ? g_strdup_printf("[%s]:%u", address->host, port)
                                      : g_strdup_printf("%s:%u", address->host, port);
}

static int resolve(const DaisAddress *address, AddressList **list)
{
    char port[8];
    g_snprintf(port, sizeof port, "%u", address->port);
    return getaddrinfo(address->host, port, &(AddressList){.ai_socktype = SOCK_STREAM}, list);
}

bool dais_address_is_loopback(const DaisAddress *address)
{
    g_autoptr(AddressList) list = NULL;
    bool loopback = resolve(address, &list) == 0;
    for (const AddressList *a = list; a; a = a->ai_next) {
        const void *raw = a->ai_addr;
        loopback &= a->ai_family == AF_INET6
                        ? IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)raw)->sin6_addr)
                        : ntohl(((const struct sockaddr_in *)raw)->sin_addr.s_addr) >> 24 == 127;
    }
    return loopback;
}

int dais_address_bind(const DaisAddress *address, unsigned *port, GError **error)
{
    g_autoptr(AddressList) list = NULL;
    const int problem = resolve(address, &list), yes = 1;
    const int fd =
        problem ? -1 : socket(list->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
        bind(fd, list->ai_addr, list->ai_addrlen) == 0 &&
        getsockname(fd, list->ai_addr, &list->ai_addrlen) == 0) {
        /* The port is at the same place in both families. */
        *port = ntohs(((const struct sockaddr_in *)(const void *)list->ai_addr)->sin_port);
        return fd;
    }
    const char *why = problem ? gai_strerror(problem) : g_strerror(errno);
    g_autofree char *text = dais_address_format(address, address->port);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "cannot listen on %s: %s", text, why);
    if (fd >= 0)
        close(fd);
    return -1;
}
