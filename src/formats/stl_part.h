/* What the text and the binary STL reader share. */
#pragma once

#include "formats/blocks.h"
#include "scene/weld.h"

enum { RECENT_SLOTS = 1 << 14 };

/* The vertices that a block has seen lately. Most repeats are near each other in the file; catching them
 * here, in cache, leaves a fifth of the work and memory to the weld of the whole mesh. */
typedef struct RecentVertices {
    uint32_t slots[RECENT_SLOTS];
} RecentVertices;

/* The position's number in `part`, which must have room for one more. */
static inline uint32_t recent_vertex(RecentVertices *recent, Mesh *part, Float3 position)
{
    uint32_t *slot = &recent->slots[position_hash(position) % RECENT_SLOTS];
    if (*slot >= part->positions.count || !same_position(part->positions.items[*slot], position)) {
        *slot = (uint32_t)part->positions.count;
        part->positions.items[part->positions.count++] = position;
    }
    return *slot;
}

static inline bool stl_finish(Reader *reader)
{
    reader->has_faces = true;
    return mesh_weld(reader->mesh, reader->loading->pool) || READER_FAIL_MEMORY(reader);
}
