/* A part of the plant may be a mirror of another server, which then has the last
 * word on it. The faces reach that server through here, and know nothing of its
 * protocol. */
#pragma once

#include "model/commit.h"

typedef enum { DAIS_LINK_CONNECTING, DAIS_LINK_UP, DAIS_LINK_DOWN } DaisLinkState;

/* "connecting", "up" or "down". */
const char *dais_link_state_name(DaisLinkState state);

typedef struct {
    const char *name, *url; /* These last as long as the upstream. The URL has no password. */
    DaisLinkState state;
    DaisTime since; /* When the state began. */
    double lag;     /* Seconds from the time stamp of the latest change to its arrival. */
    uint32_t objects;
    uint64_t changes, outages;
    char error[512]; /* The last one, in UTF-8; or empty. */
} DaisLinkStatus;

typedef struct {
    DaisId root; /* A child of /plant. */
    void (*status)(void *data, DaisLinkStatus *status);
    void *data;
} DaisUpstream;

/* The model borrows it. Add and remove upstreams only while no face is running. */
void dais_model_add_upstream(DaisModel *model, DaisUpstream *upstream);
void dais_model_remove_upstream(DaisModel *model, DaisUpstream *upstream);

/* An array of DaisLinkStatus. Quick, under any lock or none. */
GArray *dais_model_links(const DaisModel *model);
