/* The web console: its page at /, and the routes under /api/ that the page needs besides
 * those of i3X. docs/console.md describes both. */
#pragma once

#include "alarms/alarms.h"
#include "groups/census.h"
#include "http/server.h"
#include "objects/catalog.h"
#include "registry/views.h"

/* All of it is borrowed. */
typedef struct {
    DaisModel *model;
    DaisStore *store;
    DaisAlarms *alarms;
    DaisSourceViews *views;
    unsigned max_body;
    bool has_tokens;

    /* What the other faces know. The first is called under DAIS_WALK; the second returns
     * an array of DaisSessionFacts, with no more than `most` sessions, and as many groups. */
    const DaisCatalog *(*catalog)(void *data);
    GArray *(*census)(void *data, unsigned most);
    void *data;
} DaisConsoleConfig;

typedef struct DaisConsole DaisConsole;

/* Mounts the routes. Free it after the HTTP server. */
DaisConsole *dais_console_new(DaisHttp *http, const DaisConsoleConfig *config);
void dais_console_free(DaisConsole *console);
