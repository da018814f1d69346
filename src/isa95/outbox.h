/* Subscribers, and the SYNC messages that wait for them. Both are records in the model,
 * so a message is committed with the change that it tells of, whoever makes that. */
#pragma once

#include "isa95/message.h"
#include "model/builtin.h"

#define DAIS_MAX_OUTBOX 1000000 /* Messages that wait for one subscriber. */

typedef struct {
    char *url;
    char *name;       /* Its LogicalID, or NULL. */
    char *nouns;      /* With spaces between them; NULL for all. */
    char *pattern;    /* For IDs. */
    char *token_file; /* Or NULL. */
    DaisVersion version;
    char *shelf; /* Its messages, oldest first. */
} DaisSubscriber;

/* Reads "URL [name=ID] [nouns=A,B] [id=PATTERN] [version=V0600] [token-file=FILE]". */
DaisSubscriber *dais_subscriber_parse(const char *text, GError **error);
void dais_subscriber_free(DaisSubscriber *subscriber);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisSubscriber, dais_subscriber_free)

/* Stores our own LogicalID and the subscribers, of which there may be NULL. */
bool dais_outbox_configure(DaisModel *model, const char *sender, char **subscribers,
                           GError **error);

/* The messages that one transaction gives rise to. Needs DAIS_EDIT. */
typedef struct DaisOutbox DaisOutbox;
DaisOutbox *dais_outbox_new(const DaisModel *model);
void dais_outbox_free(DaisOutbox *outbox);

/* Tells all but `origin`, which may be NULL. The object's IDs are plain. */
void dais_outbox_tell(DaisOutbox *outbox, DaisAction action, const DaisElement *object,
                      const char *origin);
bool dais_outbox_save(DaisOutbox *outbox, DaisChange *change, GError **error);

/* A name that sorts after those of the records of earlier changes. */
char *dais_record_name_in_order(const DaisModel *model, unsigned number);
