/* Which entries share a CIRID, and so which plant node they are bound to.
 *
 * The registry is an index that follows the model, and is read under the
 * model's locks. */
#pragma once

#include "model/commit.h"
#include "registry/entries.h"

typedef struct DaisRegistry DaisRegistry;

DaisRegistry *dais_registry_new(DaisModel *model);
void dais_registry_free(DaisRegistry *registry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisRegistry, dais_registry_free)

DaisModel *dais_registry_model(const DaisRegistry *registry);

/* The entries that have this CIRID, in no order. */
DaisNodes dais_registry_members(const DaisRegistry *registry, DaisId cirid);

/* Completes a change that puts or removes entries: it sets the Object item of
 * every entry whose binding the change affects. Where several entries of source
 * `daisd` share a CIRID, the least IDInSource counts. Needs DAIS_EDIT. */
void dais_registry_bind(const DaisRegistry *registry, DaisChange *change);
