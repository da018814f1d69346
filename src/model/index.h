/* A hash set of node numbers, at four bytes a slot where GHashTable takes
 * twelve. The keys stay in the nodes: the owner hashes and compares them. */
#pragma once

#include <stdint.h>

typedef uint64_t (*DaisIndexHash)(const void *owner, uint32_t node);

/* A slot is 0, or eight bits of the hash above a 24-bit node number. */
typedef struct {
    uint32_t *slots;
    uint32_t mask, count;
    DaisIndexHash hash;
    const void *owner;
} DaisIndex;

void dais_index_init(DaisIndex *index, DaisIndexHash hash, const void *owner);
void dais_index_clear(DaisIndex *index);

/* A node's key must stay the same between these two. */
void dais_index_add(DaisIndex *index, uint32_t node);
void dais_index_remove(DaisIndex *index, uint32_t node);

/* Returns the next node that may have this hash, or 0. `*cursor` starts at 0. */
static inline uint32_t dais_index_next(const DaisIndex *index, uint64_t hash, uint32_t *cursor)
{
    for (;;) {
        const uint32_t slot = index->slots[(hash + (*cursor)++) & index->mask];
        if (slot == 0 || slot >> 24 == hash >> 56)
            return slot & 0xffffff;
    }
}
