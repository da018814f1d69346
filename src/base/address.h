/* A host and a port, as given on the command line. */
#pragma once

#include "base/error.h"

typedef struct {
    char host[256]; /* An IPv6 address has no brackets here. */
    unsigned port;  /* 0 is any free one. */
} DaisAddress;

/* Reads HOST:PORT or [IPV6]:PORT. Without `need_port`, a bare host has port 0. */
bool dais_address_parse(const char *text, bool need_port, DaisAddress *address, GError **error);

/* HOST:PORT, with `port` in place of the address's own. */
char *dais_address_format(const DaisAddress *address, unsigned port);

/* Whether all that the host stands for is on loopback. */
bool dais_address_is_loopback(const DaisAddress *address);

/* Returns a socket that is bound there but not yet listening, or -1. Sets `port`
 * to the one it got. */
int dais_address_bind(const DaisAddress *address, unsigned *port, GError **error);
