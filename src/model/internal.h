/* Shared by the files of the model, and by no one else. */
#pragma once

#include "model/commit.h"

/* Finds removed nodes too. */
DaisNode dais_model_find_any(const DaisModel *model, DaisId id);
DaisItem dais_node_item_any(const DaisModel *model, DaisNode node, const char *label);

DaisNodeExtra *dais_node_extra(DaisModel *model, DaisNode node);
void dais_node_slot_clear(DaisNodeSlot *slot);

/* The sequence number when the oldest pin was made, or UINT64_MAX. */
uint64_t dais_model_oldest_pin(DaisModel *model);

/* Children are a sorted array, which is the quickest to browse. So that a large
 * change does not shift it once for each node, new children wait at its end and
 * dead ones in place until it is settled. Unlink before a label changes. */
void dais_children_link(DaisModel *model, DaisNode node);
void dais_children_unlink(DaisModel *model, DaisNode node);
void dais_children_settle(DaisModel *model, DaisNode parent);

/* Checks a change and resolves it to rows, changing nothing. */
DaisPlan *dais_plan_new(const DaisModel *model, const DaisChange *change, GError **error);
void dais_plan_free(DaisPlan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisPlan, dais_plan_free)

/* Needs every lock, and cannot fail. */
void dais_model_apply(DaisModel *model, const DaisPlan *plan);
