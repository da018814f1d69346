/* The verbs of ISA-95 Part 5, for every noun. A transaction applies messages to its own
 * copy of what they touch, and then puts the result into a change set. After a failure it
 * can only be freed. Errors start with a line of the message. */
#pragma once

#include "isa95/message.h"
#include "model/change.h"

typedef struct DaisTransaction DaisTransaction;

/* Hold DAIS_EDIT until it is freed; for GET alone, DAIS_WALK will do. */
DaisTransaction *dais_transaction_new(const DaisModel *model);
void dais_transaction_free(DaisTransaction *transaction);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisTransaction, dais_transaction_free)

/* Gives IDs to the objects that are added without one. The same seed gives the same IDs. */
void dais_message_assign_ids(DaisMessage *message, DaisId seed);

/* Adds what a GET finds to the children of `found`. */
bool dais_transaction_get(DaisTransaction *transaction, const DaisMessage *message,
                          DaisElement *found, GError **error);

/* Any other verb. It leaves the message's nouns fit to be sent back: with plain IDs, and,
 * where an ADD met an object that differed, as they are stored. `modified` tells of that. */
bool dais_transaction_apply(DaisTransaction *transaction, DaisMessage *message, bool *modified,
                            GError **error);

bool dais_transaction_save(DaisTransaction *transaction, DaisChange *change, GError **error);
