/* The entries of one source, arranged as a tree. It depends only on what the registry
 * holds, not on the order in which that came; and is good until the model changes. */
#pragma once

#include "model/model.h"

typedef struct DaisArrangement DaisArrangement;

typedef struct {
    DaisNode parent;
    const char *label;
    DaisNodes children;
} DaisSpot;

DaisArrangement *dais_arrangement_new(const DaisModel *model, const char *source);
void dais_arrangement_free(DaisArrangement *arrangement);

/* NULL for a node that is not in it. */
const DaisSpot *dais_arrangement_spot(const DaisArrangement *arrangement, DaisNode node);
DaisNode dais_arrangement_child(const DaisArrangement *arrangement, DaisNode parent,
                                const char *label, size_t length);
