/* The i3X face: version 1.0 under /v1, and its working draft under /draft/v1.
 * docs/i3x.md describes it. */
#pragma once

#include "http/server.h"
#include "objects/catalog.h"
#include "store/store.h"

typedef struct {
    DaisModel *model;
    DaisStore *store;
    DaisDurability durability; /* Of clients' writes. */
    unsigned max_ids;          /* In one request. */
    unsigned max_points;       /* Of history, in one answer. */
    unsigned max_subscriptions;
    unsigned queue; /* The most updates that wait in one subscription. */
    DaisTicks subscription_idle;
} DaisI3xConfig;

typedef struct DaisI3x DaisI3x;

/* Mounts the routes. Free it after the HTTP server. */
DaisI3x *dais_i3x_new(DaisHttp *http, const DaisI3xConfig *config, GError **error);
void dais_i3x_free(DaisI3x *i3x);

typedef struct {
    uint64_t subscriptions, streams, queued, dropped;
} DaisI3xFigures;

DaisI3xFigures dais_i3x_figures(DaisI3x *i3x);

/* Needs a lock on the model, and is good while that lasts and nothing is committed. */
const DaisCatalog *dais_i3x_catalog(DaisI3x *i3x);
