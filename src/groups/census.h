/* Who is connected, and with what groups, at one moment: plain data, which the face that
 * has the sessions hands to one that shows them. */
#pragma once

#include "groups/group.h"

typedef struct {
    char *name;
    DaisGroupState state;
    bool connected; /* It has a callback. */
    uint32_t entries, waiting;
} DaisGroupFacts;

typedef struct {
    char *name;
    const char *role;
    DaisTime started, last_callback; /* The latter is 0 if there has been none. */
    DaisTicks idle;                  /* Since the client's last call. */
    unsigned n_groups, n_subscriptions;
    GArray *groups; /* Of DaisGroupFacts; there may be fewer than `n_groups`. */
} DaisSessionFacts;
