/* Public groups: a group's state and entries, stored for any session to copy.
 * Call these with no lock held. */
#pragma once

#include "groups/group.h"

#define DAIS_MAX_PUBLIC_GROUPS 10000

typedef struct {
    DaisId id;
    char *name;
    DaisGroupState state;
} DaisPublicGroup;

void dais_public_group_clear(DaisPublicGroup *public);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisPublicGroup, dais_public_group_clear)

/* Stores an inactive copy of `group`. Fails with DUPLICATE if the name is taken. */
bool dais_public_group_save(DaisModel *model, DaisGroup *group, const char *name,
                            DaisPublicGroup *saved, GError **error);
bool dais_public_group_remove(DaisModel *model, DaisId id, GError **error);

bool dais_public_group_find(DaisModel *model, DaisId id, DaisPublicGroup *found);
/* An array of DaisPublicGroup, by name. */
GArray *dais_public_groups(DaisModel *model);

/* An array of DaisEntry, for dais_group_add. An entry whose item no longer exists
 * has a fault. Pin the model first. */
GArray *dais_public_group_entries(DaisModel *model, const char *name);
