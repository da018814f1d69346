/* The link to another DAIS server: a session with one group, and one with a subscription. */
#pragma once

#include "bridge/outline.h"
#include "wire/client.h"

/* The group's entry for an item. Its client handle is the item's number. */
typedef struct {
    DAIS_ItemID id;
    DAIS_ServerItemHandle handle;
    bool readable, added;
} DaisRemoteItem;

/* What a survey notes of each live item, in the outline's bindings. */
typedef struct {
    const DaisNodeChange *object;
    const char *label;
    DaisRemoteItem remote;
} DaisItemNote;

typedef struct DaisEar DaisEar;

typedef enum {
    DAIS_REF_SERVER,
    DAIS_REF_SESSION,
    DAIS_REF_NODES,
    DAIS_REF_ITEMS,
    DAIS_REF_TYPES,
    DAIS_REF_PROPERTIES,
    DAIS_REF_GROUPS,
    DAIS_REF_GROUP,
    DAIS_REF_EVENT_SESSION, /* This and the rest are nil if the server has no alarms. */
    DAIS_REF_SUBSCRIPTIONS,
    DAIS_REF_SUBSCRIPTION,
    DAIS_REF_CATEGORIES,
    DAIS_REF_SPACES,
    DAIS_REF_CONDITIONS,
    DAIS_REF_SOURCES,
    DAIS_N_REFS
} DaisRef;

typedef struct {
    DaisLink base;
    CORBA_Object refs[DAIS_N_REFS];
    DaisEar *data_ear, *event_ear;
    GArray *dropped; /* The server handles to remove. */

    /* Under DAIS_EDIT. Only the mirror's own thread changes them. */
    GHashTable *items; /* DaisRemoteItem by item. */
    GByteArray *ours; /* By item: whether it is among those. A callback's handles are checked so. */
    GHashTable *spaces; /* The upstream's id of a condition space, by ours. */

    atomic_bool called_back, refreshed;
    atomic_bool alarms_missed;
} DaisDaisLink;

/* dais_link.c */

/* Gives a reference the link's timeout, and returns it. */
CORBA_Object dais_link_timed(const DaisDaisLink *link, CORBA_Object object);
/* As dais_wire_ok, with what was being done put before the error. */
bool dais_wire_did(CORBA_Environment *ev, const char *what, GError **error);
/* The same for a client's call. The link ends, unless the server only declined the call. */
bool dais_link_judge(DaisDaisLink *link, CORBA_Environment *ev, const char *what, GError **error);
/* Sees that the data session is there. A failure ends the link. */
bool dais_link_probe(DaisDaisLink *link, GError **error);
/* Our id of the object that mirrors a node. */
DaisId dais_link_local_id(const DaisDaisLink *link, DAIS_ResourceID id);

/* dais_ear.c: the servant of a callback, which may outlive its link. */

/* `init` is the interface's POA_X__init. Returns its reference in `callback`. */
DaisEar *dais_ear_new(DaisDaisLink *link, void (*init)(PortableServer_Servant, CORBA_Environment *),
                      const void *epv, CORBA_Object *callback, CORBA_Environment *ev);
/* Waits for a call under way. Accepts NULL. */
void dais_ear_close(DaisEar *ear);
/* Inside an operation: NULL, with an exception, once the link is closed. */
DaisDaisLink *dais_ear_enter(DaisEar *ear, CORBA_Environment *ev);
void dais_ear_leave(DaisEar *ear);

/* dais_survey.c */
bool dais_link_survey(DaisLink *link, DaisOutline *outline, GError **error);

/* dais_values.c */
void dais_link_bind_items(DaisDaisLink *link, const DaisOutline *outline);
bool dais_link_follow_items(DaisDaisLink *link, GError **error);
void dais_link_write(DaisLink *base, DaisWrite *writes, size_t count, bool stamped);
void dais_link_read(DaisLink *link, const DaisItem *items, size_t count);

/* dais_alarms.c */
bool dais_link_survey_spaces(DaisDaisLink *link, DaisOutline *outline, GError **error);
bool dais_link_follow_alarms(DaisDaisLink *link, GError **error);
bool dais_link_acknowledge(DaisLink *base, const DaisAcknowledgement *ack);
bool dais_link_enable(DaisLink *base, const DaisId *sources, size_t count, bool enabled,
                      GError **error);
