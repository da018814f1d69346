/* Mirrors: other servers' address spaces, each kept live under /plant/NAME.
 * docs/bridges.md says how they behave. */
#pragma once

#include "alarms/alarms.h"

#include <dais/corba.h>

/* Any text but the first two may be NULL. */
typedef struct {
    char *name, *url;
    char *subtree, *view;
    char *token_file, *user, *password_file, *ca_file;
    DaisTicks timeout, refresh, interval;
    unsigned max_objects;
    bool stream, writes;
} DaisMirrorConfig;

bool dais_mirror_check_name(const char *name, GError **error);
/* `has_tls` is whether the ORB has a certificate. */
bool dais_mirror_check(const DaisMirrorConfig *config, bool has_tls, GError **error);

/* Takes a mirror out of the store, with all that it brought. */
bool dais_mirror_drop(DaisModel *model, const char *name, GError **error);

typedef struct DaisMirrors DaisMirrors;

/* Makes each mirror's folder, and marks what is stored of it as not live. It must come before the
 * alarm engine and the faces. Borrows `configs`, an array of pointers. A stored mirror that is not
 * among them stays down. */
DaisMirrors *dais_mirrors_new(DaisModel *model, const GPtrArray *configs, GError **error);

/* Connects, in the background. Callbacks are served in `poa`, whose ids are whole keys. */
bool dais_mirrors_start(DaisMirrors *mirrors, DaisAlarms *alarms, CORBA_ORB orb,
                        PortableServer_POA poa, GError **error);

/* The three steps of stopping, each of which accepts NULL. After the first, which is quick, no
 * mirror changes the model. The second waits for calls under way, and needs the ORB. The third
 * comes after the faces have stopped. */
void dais_mirrors_halt(DaisMirrors *mirrors);
void dais_mirrors_wait(DaisMirrors *mirrors);
void dais_mirrors_free(DaisMirrors *mirrors);
