/* The daemon's ORB, and the address it listens on. */
#pragma once

#include "base/address.h"

#include <dais/corba.h>

typedef struct {
    CORBA_ORB orb;
    PortableServer_POA poa; /* Its object ids are whole keys. */
} DaisEndpoint;

/* Starts the ORB and binds the port; calls wait until dais_endpoint_activate.
 * `advertised` is what references will name, and may be NULL. */
bool dais_endpoint_open(DaisEndpoint *endpoint, const DaisAddress *listen,
                        const DaisAddress *advertised, GError **error);
bool dais_endpoint_activate(DaisEndpoint *endpoint, GError **error);

/* Waits for calls under way, and finalizes every servant. */
void dais_endpoint_stop(DaisEndpoint *endpoint);
/* Accepts one that is zeroed. */
void dais_endpoint_close(DaisEndpoint *endpoint);
