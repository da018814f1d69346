/* A group as a CORBA object; shared by the files of its several interfaces. */
#pragma once

#include "dais/homes.h"
#include "groups/group.h"

#define DAIS_MAX_TRANSACTIONS 10000                    /* Waiting in one group... */
#define DAIS_MAX_TRANSACTION_BYTES ((size_t)256 << 20) /* ...and the memory they may hold. */

typedef struct {
    DaisChannel channel;
    DaisGroup *group;

    pthread_mutex_t mutex;
    GQueue transactions; /* Asynchronous requests, oldest first. */
    size_t transaction_bytes;
    uint32_t last_cancel_id;
    bool changes_went_last; /* They take turns with transactions. */

    pthread_mutex_t names_mutex;
    GHashTable *names;      /* Pathnames by handle; NULL outside a source's view. */
    uint64_t names_version; /* Of the view, when they were last resolved. */
} DaisGroupObject;

/* group_names.c. With no pathname, the first forgets a handle. */
void dais_group_note_name(DaisGroupObject *self, DaisHandle handle, const char *pathname);
char *dais_group_name_of(DaisGroupObject *self, DaisHandle handle);
/* After noting names that were resolved at this version of the view, which may have moved on. */
void dais_group_doubt_names(DaisGroupObject *self, uint64_t resolved_at);
void dais_group_follow_names(DaisGroupObject *self);

static inline DaisGroupObject *dais_group_of(PortableServer_Servant servant)
{
    DaisGroupObject *self = dais_servant_enter(servant)->data;
    if (self->names)
        dais_group_follow_names(self);
    return self;
}

extern POA_DAIS_DataAccess_GroupEntry_Manager__epv dais_entries_epv;
extern POA_DAIS_DataAccess_IO_SyncIO__epv dais_sync_io_epv;
extern POA_DAIS_DataAccess_IO_AsyncIO__epv dais_async_io_epv;
extern POA_DAIS_DataAccess_IO_ConnectionPoint__epv dais_connection_point_epv;

/* group_entries.c. Takes the model's read lock; the model must be pinned. With
 * no `reason`, the fault's own is given. */
void dais_add_item_error(const DaisSession *session, DAIS_ItemErrors *errors,
                         const DaisEntry *entry, const char *reason);

/* group_sync.c */

/* Item states being gathered for a reply or a callback: a DaisSink's data. */
typedef struct {
    DAIS_DataAccess_IO_ItemStates states;
    size_t bytes, budget;
    bool all_good, has_loans;
    size_t seen;      /* Readings taken, failed ones too. */
    GArray *failures; /* Of DaisEntry, whose handle is the reading's position; or NULL. */
} DaisGathering;

void dais_gathering_init(DaisGathering *gathering, size_t room, size_t budget);
void dais_gathering_clear(DaisGathering *gathering);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisGathering, dais_gathering_clear)
size_t dais_gather(const DaisReading *readings, size_t count, void *data);

/* The errors of a read of `handles`. */
DAIS_ItemErrors *dais_gathering_errors(DaisGroupObject *self, const DaisGathering *gathering,
                                       const DaisHandle *handles);

/* Writes with samples set, from a client's updates. */
DaisWrite *dais_writes_from_wire(const DAIS_DataAccess_IO_ItemUpdates *updates);
/* Commits writes to the entries whose handles lie `stride` bytes apart. */
DAIS_ItemErrors *dais_group_write(DaisGroupObject *self, DaisWrite *writes, size_t count,
                                  const DaisHandle *handles, size_t stride);

/* group_async.c */
DaisTicks dais_group_deliver(DaisChannel *channel, DaisTicks now, CORBA_Environment *ev);
/* Carries out the writes that are still waiting, and drops the rest. */
void dais_group_finish_transactions(DaisGroupObject *self);

/* For a DS_DEVICE read: has the mirrored items among these read anew, and waits for that. */
void dais_group_read_through(DaisGroupObject *self, const DaisHandle *handles, size_t count);
