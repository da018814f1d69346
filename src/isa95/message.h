/* A B2MML message: reading one, and writing the frame of one. */
#pragma once

#include "isa95/spelling.h"

typedef enum {
    DAIS_ACTION_GET,
    DAIS_ACTION_ADD,
    DAIS_ACTION_CHANGE,
    DAIS_ACTION_REMOVE,
    DAIS_ACTION_PUT, /* Adds an object that is new, and changes one that is not. */
} DaisAction;

/* When a reply is wanted. */
typedef enum { DAIS_WHEN_NEVER, DAIS_WHEN_ON_ERROR, DAIS_WHEN_ALWAYS } DaisWhen;

typedef struct {
    DaisVersion version;
    const char *verb;       /* As in the root's name; NULL for a bare noun. */
    const char *reply_verb; /* Or NULL. */
    const DaisSlot *noun;   /* The rest of the root's name. */
    DaisAction action;
    DaisWhen reply, confirm;
    DaisElement *area;  /* The ApplicationArea, to be sent back; or NULL. */
    const char *sender; /* Its LogicalID, or NULL. */
    const char *bodid;  /* Or NULL. */
    DaisElement *data;  /* Its children are the nouns, or their wrappers. */
} DaisMessage;

bool dais_is_b2mml(const xmlNode *root);

/* Fills in as much as it can, even if it fails. Errors start with a line number. */
bool dais_message_read(DaisMessage *message, const xmlNode *root, GError **error);
void dais_message_clear(DaisMessage *message);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisMessage, dais_message_clear)

static inline bool dais_is_wrapper(const char *name)
{
    return g_str_has_suffix(name, "Information");
}

/* Whether it is a request, and not a bare noun or an answer to one. */
bool dais_message_is_request(const DaisMessage *message);
/* The nouns, out of their wrappers. They stay the message's. */
GPtrArray *dais_message_nouns(const DaisMessage *message);

/* Writes all that comes before the verb's element, with a new BODID. */
void dais_message_open(GString *out, DaisVersion version, const char *verb, const char *noun,
                       const char *sender);
void dais_message_close(GString *out, const char *verb, const char *noun);
/* Writes an object, in a wrapper if the version has no message for it alone. */
void dais_message_append(GString *out, DaisVersion version, const DaisElement *object,
                         DaisWriteFlags flags);
