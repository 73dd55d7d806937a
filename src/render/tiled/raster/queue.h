/* Fragments of many triangles, packed closely: so that small triangles fill whole vectors too. */
#pragma once

#include "render/tiled/stamps.h"

enum { QUEUE_SIZE = 4096, PLACE_BITS = 20 };

typedef struct Queue {
    uint32_t who_where[QUEUE_SIZE]; /* which triangle of a batch, above its place in the tile */
    float inverse_depth[QUEUE_SIZE];
    int count;
} Queue;

/* Writes a whole vector after `count`, and returns the new count. */
INLINE int queue_put(Queue *queue, int count, Mask chosen, Ints who_where, Floats inverse_depth)
{
    ints_store(queue->who_where + count, ints_compress(chosen, who_where));
    ints_store(queue->inverse_depth + count, ints_compress(chosen, (Ints)inverse_depth));
    return count + __builtin_popcount(mask_bits(chosen));
}

/* Takes the fragments through the depth test, one by one. For each triangle of the batch, `entries` has what
 * goes into `drawn`, which must have room, and `owners` its place there or NO_INDEX. */
INLINE void queue_draw(const Frame *frame, Tile *tile, Queue *queue, const uint32_t *entries,
                       uint32_t *owners)
{
    uint32_t *drawn = tile->drawn.items;
    uint32_t count = (uint32_t)tile->drawn.count;
    for (int i = 0, end = queue->count; i < end; i++) {
        uint32_t who = queue->who_where[i] >> PLACE_BITS;
        int place = (int)(queue->who_where[i] % (1u << PLACE_BITS));
        float inverse_depth = queue->inverse_depth[i];
        if (!(inverse_depth > tile->inverse_depth[place]) &&
            !(inverse_depth == tile->inverse_depth[place] && wins_tie_at(frame, tile, place, entries[who])))
            continue;
        /* A triangle's first pixel enters it in `drawn`; without a branch, which could not be predicted. */
        uint32_t owner = MIN(owners[who], count);
        drawn[count] = entries[who];
        count += owner == count;
        owners[who] = tile->owners[place] = owner;
        tile->inverse_depth[place] = inverse_depth;
    }
    tile->drawn.count = count;
    queue->count = 0;
}
