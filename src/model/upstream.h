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

/* A mirror's folder has a description that starts so, and ends with a UUID. Every protocol
 * carries descriptions, so a mirror knows itself however it comes round again. */
#define DAIS_MIRROR_MARK "A mirror of another server, marked "

/* Whether a node is the folder of a mirror. Needs a lock. */
bool dais_node_is_mirror(const DaisModel *model, DaisNode node);

typedef struct {
    DaisId source, space; /* As they are known here. */
    DaisTime active_time;
    DaisId cookie; /* The upstream's id of an event of this activation. */
    const char *name, *comment;
} DaisAcknowledgement;

/* All but `status` wait on the network, so they are called with no lock. */
typedef struct {
    DaisId root;        /* A child of /plant. */
    const char *prefix; /* Of the elementIds below it. */
    void (*status)(void *data, DaisLinkStatus *status);
    /* Sets the fault and reason of each write that the server did not take. */
    void (*write)(void *data, DaisWrite *writes, size_t count, bool stamped);
    /* Brings the items' samples up to date, or marks them bad. */
    void (*read)(void *data, const DaisItem *items, size_t count);
    /* These two are NULL unless the server's alarms are passed along. */
    bool (*acknowledge)(void *data, const DaisAcknowledgement *acknowledgement);
    bool (*enable)(void *data, const DaisId *sources, size_t count, bool enabled, GError **error);
    void *data;
} DaisUpstream;

/* The model borrows it. Add and remove upstreams only while no face is running. */
void dais_model_add_upstream(DaisModel *model, DaisUpstream *upstream);
void dais_model_remove_upstream(DaisModel *model, DaisUpstream *upstream);

/* An array of DaisLinkStatus. Quick, under any lock or none. */
GArray *dais_model_links(const DaisModel *model);

static inline bool dais_model_has_upstreams(const DaisModel *model)
{
    return model->upstreams->len > 0;
}

/* The server that a node is mirrored from, or NULL. Needs a lock. */
const DaisUpstream *dais_node_upstream(const DaisModel *model, DaisNode node);

/* Sends on the writes that have DAIS_FAULT_MIRRORED, and gives each its verdict. Their times
 * go along only if `stamped`. Call these two with no lock, and the model pinned. */
void dais_model_forward(DaisModel *model, DaisWrite *writes, size_t count, const char *writer,
                        bool stamped);
/* Reads anew those of the items that are mirrored. */
void dais_model_read_through(DaisModel *model, const DaisItem *items, size_t count);
