/* Work in which each task goes through the triangles in order, but writes only to its own share of the
 * positions. That needs no locks, and keeps the file's order whatever the number of threads. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

enum { SHARE_RUN = 256 };

typedef struct Share {
    size_t first, count; /* of the positions */
    size_t triangle_count;
    const uint64_t
        *touched; /* for each run of triangles, a bit for each share that it has corners in; or NULL */
    uint64_t bit;
} Share;

typedef void ShareTask(void *job, Share share);

/* `welded` is from weld_positions(). */
void shares_run(const Mesh *mesh, const uint32_t *welded, ShareTask *task, void *job, Pool *pool);

/* The first triangle from this one on that may concern the share, or one beyond the last. */
static inline size_t share_next(Share share, size_t triangle)
{
    while (triangle % SHARE_RUN == 0 && share.touched && triangle < share.triangle_count &&
           !(share.touched[triangle / SHARE_RUN] & share.bit))
        triangle += SHARE_RUN;
    return triangle;
}

#define FOR_SHARE(triangle, share)                                                    \
    for (size_t triangle = share_next(share, 0); (triangle) < (share).triangle_count; \
         (triangle) = share_next(share, (triangle) + 1))
