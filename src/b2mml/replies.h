/* The messages that answer a request, in its version. */
#pragma once

#include "isa95/message.h"

typedef struct {
    const DaisMessage *request;
    const char *sender;       /* Our own LogicalID. */
    const DaisElement *found; /* Its children are the hits of a GET. */
    bool modified;
    const GError *failure; /* Or NULL. */
} DaisOutcome;

/* A SHOW, an ACKNOWLEDGE or a RESPOND. */
void dais_write_reply(const DaisOutcome *outcome, GString *out);
void dais_write_confirmation(const DaisOutcome *outcome, GString *out);

/* profile.c */
void dais_write_profile(DaisVersion version, GString *out);
