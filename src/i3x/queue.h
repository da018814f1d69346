/* The updates that wait in one subscription, oldest first. An update gets its
 * sequence number when a sync first returns it. A full queue sheds the oldest. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define DAIS_QUEUE_BYTES ((size_t)32 << 20)

/* Starts as zeros. */
typedef struct {
    GQueue entries;
    size_t bytes;
    uint64_t sequence;     /* The last number given out. */
    uint64_t shed_through; /* The highest number shed, until a sync has told of it. */
    uint64_t shed_fresh;   /* How many were shed before they had a number. */
} DaisQueue;

void dais_queue_clear(DaisQueue *queue);

/* `update` is a GRefString of JSON. Returns how many were shed to stay within `most`. */
unsigned dais_queue_push(DaisQueue *queue, char *update, unsigned most);

void dais_queue_acknowledge(DaisQueue *queue, uint64_t through);

/* Writes an array of batches, or with `flat` of numbered updates. Returns whether any
 * that were not acknowledged have been shed since the last call. */
bool dais_queue_sync(DaisQueue *queue, bool flat, GString *out);

/* Takes some updates out, and writes them as a server-sent event. */
void dais_queue_drain(DaisQueue *queue, GString *out);
