/* What every command of the daemon starts from: a model on its store. */
#pragma once

#include "daemon/settings.h"
#include "store/store.h"

typedef struct {
    DaisModel *model;
    DaisStore *store;
    DaisRegistry *registry;
    bool keep; /* Keep the store even if this run created it. */
} DaisCore;

bool dais_core_open(DaisCore *core, const DaisSettings *settings, GError **error);
void dais_core_close(DaisCore *core);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisCore, dais_core_close)

/* Imports the settings' files as one change, and reports on them. With `series`,
 * it adds the tags of the replays too, and puts a DaisSeries there for each. */
bool dais_core_import(DaisCore *core, const DaisSettings *settings, GPtrArray *series,
                      GError **error);

/* The commands. Each returns an exit status. */
int dais_serve(const DaisSettings *settings);
int dais_token(const DaisSettings *settings);
