/* A mirror, and its link: one connection's life, from opening to loss.
 *
 * The mirror's own thread drives the link through a protocol's table. Values arrive on other
 * threads, and clients' threads write and read through it. What they share is under DAIS_EDIT,
 * which they need anyway to change a value. */
#pragma once

#include "bridge/mirrors.h"

typedef struct DaisLink DaisLink;
typedef struct DaisOutline DaisOutline;

/* A failure of any but the last four ends the link. */
typedef struct {
    size_t size; /* Of its link, which starts with a DaisLink and is zeroed. */
    bool (*open)(DaisLink *link, GError **error);
    /* Puts the upstream's model into the outline. */
    bool (*survey)(DaisLink *link, DaisOutline *outline, GError **error);
    /* Under DAIS_EDIT, once an outline that differs from the last has been committed. */
    void (*bind)(DaisLink *link, DaisOutline *outline);
    /* After each survey: subscribes to what is new, and then reads it. */
    bool (*follow)(DaisLink *link, GError **error);
    /* Every second: sees that the upstream is there, and makes up for anything missed. */
    bool (*tend)(DaisLink *link, GError **error);
    /* Once no client uses it. The upstream is told, but hardly waited for. */
    void (*close)(DaisLink *link);

    /* As in DaisUpstream. */
    void (*write)(DaisLink *link, DaisWrite *writes, size_t count, bool stamped);
    void (*read)(DaisLink *link, const DaisItem *items, size_t count);
    bool (*acknowledge)(DaisLink *link, const DaisAcknowledgement *acknowledgement);
    bool (*enable)(DaisLink *link, const DaisId *sources, size_t count, bool enabled,
                   GError **error);
} DaisProtocol;

extern const DaisProtocol dais_over_i3x, dais_over_dais;

typedef struct {
    DaisMirrorConfig config;      /* Borrowed texts. */
    const DaisProtocol *protocol; /* NULL for one that is only in the store. */
    DaisModel *model;
    DaisAlarms *alarms;
    CORBA_ORB orb;
    PortableServer_POA poa;
    DaisUpstream upstream;
    GStringChunk *texts;
    const char *mark;
    DaisWorker *worker;

    /* For its own thread. */
    DaisTicks pause, due, survey_due, up_since;

    /* Under DAIS_EDIT. */
    GArray *held;    /* The nodes whose numbers the link may use. */
    GArray *rounds;  /* By item: the round that last gave it a sample. */
    DaisTime latest; /* The newest time stamp that has come. */
    DaisTime gap;    /* History may be missing from here on; or 0. */

    pthread_mutex_t mutex; /* After DAIS_EDIT. */
    pthread_cond_t changed;
    DaisLink *link;
    DaisLinkStatus status;
    bool halted;
    unsigned callers;   /* Clients' threads that use the link. */
    DaisTicks answered; /* When one of them last got on. */
    _Atomic uint64_t round;
} DaisMirror;

struct DaisLink {
    DaisMirror *mirror;
    atomic_bool closed;   /* Set under DAIS_EDIT; nothing is taken from it afterwards. */
    atomic_bool up;       /* Everything has been read once. */
    atomic_bool outdated; /* There are signs that the upstream's model has changed. */
    bool fed;             /* It has given values. */
    char *digest;         /* Of the last outline. */
    GArray *resumed;      /* DaisWrite: the points of history that end an outage. */
};

/* link.c */

/* Ends the link, from any thread: values turn LAST_KNOWN, and an event is raised. */
void dais_link_fail(DaisLink *link, const GError *error);
/* Makes this the last error, and logs it if it is news. The link goes on. */
void dais_mirror_note(DaisMirror *mirror, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Waits until `*done`, which may be NULL, or the deadline. False if the link closes first. */
bool dais_link_await(DaisLink *link, const atomic_bool *done, DaisTicks deadline, GError **error);
void dais_link_signal(DaisLink *link, atomic_bool *done);
/* The chore of a mirror's thread. */
DaisTicks dais_mirror_work(void *data, DaisTicks now);
/* Waits for the link's callers, and frees it. */
void dais_mirror_disconnect(DaisMirror *mirror);

/* calls.c */

/* Fills in the functions of the mirror's DaisUpstream. */
void dais_mirror_offer(DaisMirror *mirror);
/* Gives those of the writes that have no fault this one, with a reason that names the mirror. */
void dais_writes_refuse(const DaisMirror *mirror, DaisWrite *writes, size_t count, DaisFault fault,
                        const char *format, ...) G_GNUC_PRINTF(5, 6);
#define DAIS_NOT_SENT "; the write was not sent"
#define DAIS_IN_DOUBT "; the write was sent, and may or may not have been taken"

/* samples.c */

/* Begin a round before asking for values, or when some come unasked. */
static inline uint64_t dais_link_round(DaisLink *link)
{
    return ++link->mirror->round;
}

/* Writes the samples, but for items that a later round has reached, and those that have that very
 * sample. `unasked` ones count as changes. */
void dais_link_take(DaisLink *link, DaisWrite *writes, size_t count, uint64_t round, bool unasked);
/* A write that gives an item a bad status, and keeps its value. These three need DAIS_EDIT. */
DaisWrite dais_write_bad(const DaisModel *model, DaisItem item, uint32_t status, DaisTime time);
/* Marks all of the mirror's values as no longer live. */
void dais_mirror_mark_lost(DaisMirror *mirror);
/* Notes that changes since the last one taken may have been missed. */
void dais_mirror_open_gap(DaisMirror *mirror);

/* An array of DaisNode: those below `root` whose elementIds start with `prefix`. Needs a lock. */
GArray *dais_mirrored_nodes(const DaisModel *model, DaisId root, const char *prefix);
