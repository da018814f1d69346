#include "model/index.h"

#include <glib.h>

#define NODE_BITS 0xffffffU

void dais_index_init(DaisIndex *index, DaisIndexHash hash, const void *owner)
{
    *index = (DaisIndex){g_new0(uint32_t, 256), 255, 0, hash, owner};
}

void dais_index_clear(DaisIndex *index)
{
    g_clear_pointer(&index->slots, g_free);
}

static void place(DaisIndex *index, uint32_t node)
{
    const uint64_t hash = index->hash(index->owner, node);
    uint32_t at = hash & index->mask;
    while (index->slots[at])
        at = (at + 1) & index->mask;
    index->slots[at] = (uint32_t)(hash >> 56) << 24 | node;
}

void dais_index_add(DaisIndex *index, uint32_t node)
{
    const uint32_t size = index->mask + 1;
    if (++index->count > size / 4 * 3) {
        g_autofree uint32_t *old = index->slots;
        index->slots = g_new0(uint32_t, (size_t)size * 2);
        index->mask = size * 2 - 1;
        for (uint32_t i = 0; i < size; i++)
            if (old[i])
                place(index, old[i] & NODE_BITS);
    }
    place(index, node);
}

void dais_index_remove(DaisIndex *index, uint32_t node)
{
    const uint32_t mask = index->mask;
    uint32_t hole = index->hash(index->owner, node) & mask;
    while ((index->slots[hole] & NODE_BITS) != node)
        hole = (hole + 1) & mask;

    /* Pull back each later entry whose search would now stop at the hole. */
    for (uint32_t at = (hole + 1) & mask; index->slots[at]; at = (at + 1) & mask) {
        const uint32_t home = index->hash(index->owner, index->slots[at] & NODE_BITS) & mask;
        if (((at - home) & mask) >= ((at - hole) & mask)) {
            index->slots[hole] = index->slots[at];
            hole = at;
        }
    }
    index->slots[hole] = 0;
    index->count--;
}
