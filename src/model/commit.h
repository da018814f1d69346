/* The one way into the model. Every change is checked, handed to the keeper
 * under the next sequence number, applied to memory, and then announced.
 *
 * A change to the structure is a DaisChange. A change to values alone is an
 * array of DaisWrite. Call these with no lock, or under DAIS_EDIT. */
#pragma once

#include "model/change.h"

/* A checked change, resolved to numbers: rows to put, and rows to drop. */
typedef struct {
    DaisNode node, parent, type;
    const char *label;
    const DaisNodeSpec *spec;
} DaisNodeRow;

typedef struct {
    DaisItem item;
    DaisNode node, property;
    uint8_t access;
    bool live, initial;
    bool existed; /* The store has a row for it. */
    DaisSample sample;
} DaisItemRow;

typedef struct {
    DaisItem item;
    bool existed;
    const GArray *samples;
} DaisHistoryRow;

typedef struct {
    GArray *nodes;         /* DaisNodeRow */
    GArray *items;         /* DaisItemRow */
    GArray *history;       /* DaisHistoryRow */
    GArray *removed_nodes; /* DaisNode */
    GArray *removed_items; /* DaisItem */
    guint reused_nodes, reused_items;
    GStringChunk *labels;
} DaisPlan;

/* For a listener: the nodes that a plan put or removed, or whose items it did. Some repeat. */
GArray *dais_plan_touched_nodes(const DaisModel *model, const DaisPlan *plan);

/* A write whose fault is set is passed over by everything. */
typedef struct {
    DaisItem item;
    DaisFault fault;
    DaisSample sample;
    char *reason; /* An upstream server's words for the fault; or NULL. */
} DaisWrite;

typedef enum {
    DAIS_DURABLE, /* On the disk before the call returns. */
    DAIS_RELAXED, /* On the disk within a second. */
    DAIS_SOURCED, /* Likewise; but while the disk fails it waits in memory, and is not refused. */
} DaisDurability;

/* Makes changes last. Called under the edit lock, before memory changes. */
struct DaisKeeper {
    bool (*save_plan)(void *data, uint64_t sequence, const DaisPlan *plan, GError **error);
    bool (*save_writes)(void *data, uint64_t sequence, const DaisWrite *writes, size_t count,
                        DaisDurability durability, GError **error);
    void *data;
};

/* Hears of changes, in order. Called under the edit lock after memory has
 * changed, so it must be quick and must not commit. Any member may be NULL. */
typedef struct {
    /* `writer` names the client, and is NULL for a source such as a replay. */
    void (*written)(void *data, const DaisWrite *writes, size_t count, const char *writer);
    void (*changed)(void *data, const DaisPlan *plan);
    /* Comes before `changed`, while readers are still shut out: for an index
     * that is read under the model's locks. */
    void (*reindex)(void *data, const DaisPlan *plan);
    void *data;
    /* A client's writes that an upstream server took, and so never pass through `written`. */
    void (*forwarded)(void *data, const DaisWrite *writes, size_t count, const char *writer);
} DaisListener;

/* The model borrows these. */
void dais_model_set_keeper(DaisModel *model, const DaisKeeper *keeper);
void dais_model_listen(DaisModel *model, DaisListener *listener);
void dais_model_unlisten(DaisModel *model, DaisListener *listener);

/* Does all of the change, durably, or none of it. */
bool dais_model_commit(DaisModel *model, const DaisChange *change, GError **error);

/* Converts a write's value to its item's type, or sets its fault. A client is
 * held to the item's rights and range, and gets DAIS_FAULT_MIRRORED for a sound write
 * to a mirror; a source is believed. Needs a lock. */
void dais_model_check_write(const DaisModel *model, DaisWrite *write, bool from_client);

/* Checks each write, and commits those that pass as one change. The values stay
 * the caller's. If the keeper fails, all get DAIS_FAULT_INTERNAL. */
bool dais_model_write(DaisModel *model, DaisWrite *writes, size_t count, const char *writer,
                      DaisDurability durability, GError **error);

/* Commits samples, which must fit their items, as history alone. */
bool dais_model_write_history(DaisModel *model, const DaisWrite *writes, size_t count,
                              GError **error);

/* Says why a write has its fault. Needs a lock. */
char *dais_write_explain(const DaisModel *model, const DaisWrite *write);

void dais_writes_clear(DaisWrite *writes, size_t count);
/* An array of DaisWrite that clears them. */
GArray *dais_writes_new(void);

/* Fills an empty model from stored rows, in any order but nodes before items.
 * A row or a whole that does not hold together gives false. */
bool dais_model_restore_node(DaisModel *model, const DaisNodeRow *row);
bool dais_model_restore_item(DaisModel *model, const DaisItemRow *row);
bool dais_model_restore_finish(DaisModel *model, uint64_t sequence);
