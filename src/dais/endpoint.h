/* The daemon's ORB, and the address it listens on. */
#pragma once

#include "base/address.h"

#include <dais/corba.h>

typedef struct {
    CORBA_ORB orb;
    PortableServer_POA poa; /* Its object ids are whole keys. */
    unsigned secure_port;
} DaisEndpoint;

typedef struct {
    DaisAddress listen;
    DaisAddress advertised;      /* What references will name; or with no host, the above. */
    DaisAddress secure;          /* Where to listen for TLS; with no host, nowhere. */
    const char *pem, *authority; /* As for dais_wire_use_tls. */
} DaisEndpointConfig;

/* Starts the ORB and binds the ports; calls wait until dais_endpoint_activate. */
bool dais_endpoint_open(DaisEndpoint *endpoint, const DaisEndpointConfig *config, GError **error);
bool dais_endpoint_activate(DaisEndpoint *endpoint, GError **error);

/* Waits for calls under way, and finalizes every servant. */
void dais_endpoint_stop(DaisEndpoint *endpoint);
/* Accepts one that is zeroed. */
void dais_endpoint_close(DaisEndpoint *endpoint);
