/* Fragments of many triangles, packed closely: so that small triangles fill whole vectors too. */
#pragma once

#include "render/tiled/stamps.h"

enum { QUEUE_SIZE = 4096, PLACE_BITS = 20 };

typedef struct Queue {
    uint32_t triangle_and_place[QUEUE_SIZE]; /* which triangle of a batch, above its place in the tile */
    float inverse_depth[QUEUE_SIZE];
    int count;
} Queue;

/* Writes a whole vector after `count`, and returns the new count. */
INLINE int queue_put(Queue *queue, int count, Mask chosen, Ints triangle_and_place, Floats inverse_depth)
{
    ints_store(queue->triangle_and_place + count, ints_compress(chosen, triangle_and_place));
    ints_store(queue->inverse_depth + count, ints_compress(chosen, (Ints)inverse_depth));
    return count + __builtin_popcount(mask_bits(chosen));
}

/* Takes the fragments through the depth test, one by one. For each triangle of the batch, `entries` has what
 * goes into `visible`, which must have room, and `visibility_ids` its place there, or NO_INDEX until it has
 * one. */
INLINE void queue_draw(const Frame *frame, Tile *tile, Queue *queue, const uint32_t *entries,
                       uint32_t *visibility_ids)
{
    uint32_t *visible = tile->visible.items;
    uint32_t count = (uint32_t)tile->visible.count;
    for (int i = 0, end = queue->count; i < end; i++) {
        uint32_t in_batch = queue->triangle_and_place[i] >> PLACE_BITS;
        int place = (int)(queue->triangle_and_place[i] % (1u << PLACE_BITS));
        float inverse_depth = queue->inverse_depth[i];
        if (!(inverse_depth > tile->inverse_depth[place]) &&
            !(inverse_depth == tile->inverse_depth[place] &&
              wins_tie_at(frame, tile, place, entries[in_batch])))
            continue;
        /* A triangle's first pixel enters it in `visible`; without a branch, which could not be predicted. */
        uint32_t id = MIN(visibility_ids[in_batch], count);
        visible[count] = entries[in_batch];
        count += id == count;
        visibility_ids[in_batch] = tile->visibility_ids[place] = id;
        tile->inverse_depth[place] = inverse_depth;
    }
    tile->visible.count = count;
    assert(count <= tile->visible.capacity);
    queue->count = 0;
}
