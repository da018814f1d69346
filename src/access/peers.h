/* Rules that give CORBA clients a role, by their address or their certificate. */
#pragma once

#include "access/tokens.h"

typedef struct DaisPeerRules DaisPeerRules;

/* Each text is ROLE=ADDRESS, ROLE=ADDRESS/BITS or ROLE=cn:NAME. */
DaisPeerRules *dais_peer_rules_new(char **texts, GError **error);
void dais_peer_rules_free(DaisPeerRules *rules);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisPeerRules, dais_peer_rules_free)

/* The highest role that a rule gives. `name` is the common name of a verified
 * certificate; it and `host` may be NULL. */
DaisRole dais_peer_role(const DaisPeerRules *rules, const char *host, const char *name);
