/* A message from the network: applied whole, durably, and once. Call with no lock. */
#pragma once

#include "isa95/transaction.h"

/* The pairs of sender and BODID that are remembered. */
#define DAIS_MAX_SEEN 100000

/* For a GET, adds the hits to `found`. For the rest, see dais_transaction_apply. */
bool dais_isa95_receive(DaisModel *model, DaisMessage *message, DaisElement *found, bool *modified,
                        GError **error);
