/* A group is one client's list of items, with the rate at which it hears of
 * changes. Entries resolve to items once, when they are added.
 *
 * Any thread may call these, holding no lock of the model's. None waits on I/O. */
#pragma once

#include "groups/hub.h"

#define DAIS_MAX_ENTRIES (4U * 1000 * 1000)

typedef struct DaisGroup DaisGroup;

/* Never 0, and of no use in another group or after its entry is removed. */
typedef uint64_t DaisHandle;

typedef struct {
    uint32_t update_rate; /* The least time between updates, in ms. */
    bool active;
    int32_t time_bias;
    double percent_deadband;
    uint32_t locale_id;
} DaisGroupState;

typedef struct {
    DaisHandle handle;
    DaisItem item;
    uint32_t client_handle;
    DaisType requested; /* Or none, for the item's own. */
    bool active;
    DaisFault fault;
} DaisEntry;

/* `wake` is called, from any thread, when dais_group_due may have come sooner. */
DaisGroup *dais_group_new(DaisHub *hub, const DaisGroupState *state, void (*wake)(void *data),
                          void *data);
void dais_group_free(DaisGroup *group);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisGroup, dais_group_free)

DaisGroupState dais_group_state(DaisGroup *group);
/* Becoming active, or connected, makes every active entry news. */
void dais_group_set_state(DaisGroup *group, const DaisGroupState *state);
void dais_group_set_connected(DaisGroup *group, bool connected);
/* While not enabled, changes wait. */
void dais_group_set_enabled(DaisGroup *group, bool enabled);
bool dais_group_is_enabled(DaisGroup *group);

/* Gives each entry a handle or a fault; one that has a fault is passed over. The
 * model must have been pinned since the items were found. */
void dais_group_add(DaisGroup *group, DaisEntry *entries, size_t count, bool only_validate);

typedef enum {
    DAIS_ENTRY_REMOVE,
    DAIS_ENTRY_ACTIVATE,
    DAIS_ENTRY_DEACTIVATE,
    DAIS_ENTRY_SET_CLIENT_HANDLE,
    DAIS_ENTRY_SET_TYPE,
    DAIS_ENTRY_SET_ITEM, /* With item 0, the entry reads as CONFIG_ERROR, and takes no writes. */
} DaisEntryEdit;

/* Edits the entries that have these handles, taking any new value from `entries`.
 * Where that fails, it sets the fault, and the item and client handle if known. */
void dais_group_edit(DaisGroup *group, DaisEntryEdit edit, DaisEntry *entries, size_t count);

uint32_t dais_group_size(DaisGroup *group);
/* An array of DaisEntry. Pin the model first, to use their items. */
GArray *dais_group_entries(DaisGroup *group);
/* The handles of the active entries, or none if the group is not active. */
GArray *dais_group_active_handles(DaisGroup *group);

/* Finds the item and client handle of one entry; false if there is none. */
bool dais_group_find(DaisGroup *group, DaisHandle handle, DaisEntry *entry);

/* Sets the item of each write from its handle, or its fault. Handles lie
 * `stride` bytes apart. Pin the model first. */
void dais_group_aim(DaisGroup *group, const DaisHandle *handles, size_t stride, DaisWrite *writes,
                    size_t count);

typedef struct {
    DaisSample sample; /* In the requested type; borrowed. */
    uint32_t client_handle;
    DaisFault fault;
} DaisReading;

/* Takes readings a few at a time, under the model's read lock, and returns how
 * many it took. Taking fewer than it was given ends the read. */
typedef size_t (*DaisSink)(const DaisReading *readings, size_t count, void *data);

typedef enum {
    DAIS_READ_CACHE,   /* An inactive group or entry reads as OUT_OF_SERVICE. */
    DAIS_READ_DEVICE,  /* The active flags do not count. */
    DAIS_READ_REFRESH, /* The readings count as sent, and are made as an update's are. */
} DaisReadMode;

/* Gives the sink one reading for each handle, all from one moment. Returns how
 * many it took. */
size_t dais_group_read(DaisGroup *group, DaisReadMode mode, const DaisHandle *handles, size_t count,
                       DaisSink sink, void *data);

/* When the next update may go out; DAIS_NEVER if nothing waits. */
DaisTicks dais_group_due(DaisGroup *group, uint32_t *waiting);

/* If an update is due, gives the sink what is news. An update has no place for
 * errors, so a value that cannot be converted reads as a bad zero. What the sink
 * leaves is due at once, as the rest of the same update. */
void dais_group_collect(DaisGroup *group, DaisTicks now, DaisSink sink, void *data);
