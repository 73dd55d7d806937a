#include "mesh/tidy.h"

#include "mesh/ears.h"
#include "mesh/xyz.h"

enum { BATCH = 1 << 14, AHEAD = 3 * 48 };

typedef struct Tidying {
    Mesh *mesh;
    atomic_bool failed, tangled, unusable;
    XyzBox bounds[MAX_WORKERS];
} Tidying;

INLINE bool is_usable(const Mesh *mesh, uint32_t vertex)
{
    return vertex < mesh->positions.count && xyz_is_finite(xyz_load(&mesh->positions.items[vertex]));
}

/* Where corner `i` of a polygon is among the corners of its fan. */
static size_t fan_corner(size_t i)
{
    return i < 3 ? i : 3 * (i - 2) + 2;
}

typedef struct Scratch {
    ARRAY(Float3) outline;
    Indices triangles, old;
    Ears ears;
} Scratch;

static bool recut(Mesh *mesh, Polygon polygon, Scratch *scratch)
{
    size_t first = 3 * (size_t)polygon.first_triangle;
    size_t count = polygon.corner_count;
    size_t corners = 3 * (count - 2);
    uint32_t *vertices = mesh->corners[CHANNEL_POSITION].items + first;
    if (!ARRAY_RESIZE(scratch->outline, count) || !ARRAY_RESIZE(scratch->triangles, corners) ||
        !ARRAY_RESIZE(scratch->old, corners))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!is_usable(mesh, vertices[fan_corner(i)])) {
            /* The outline is unknown, so the whole face is lost. */
            memset(vertices, 0xff, corners * sizeof *vertices);
            return true;
        }
        scratch->outline.items[i] = mesh->positions.items[vertices[fan_corner(i)]];
    }
    if (polygon_is_fan(scratch->outline.items, count))
        return true;
    if (!ears_clip(&scratch->ears, scratch->outline.items, count, scratch->triangles.items))
        return false;
    for (int channel = 0; channel < CHANNELS; channel++) {
        if (mesh->corners[channel].count <= first)
            continue;
        uint32_t *indices = mesh->corners[channel].items + first;
        memcpy(scratch->old.items, indices, corners * sizeof *indices);
        for (size_t i = 0; i < corners; i++)
            indices[i] = scratch->old.items[fan_corner(scratch->triangles.items[i])];
    }
    return true;
}

static void recut_polygons(void *context, size_t first, size_t end, UNUSED int worker)
{
    Tidying *job = context;
    Scratch scratch = {0};
    for (size_t i = first; i < end && !job->failed && !job->tangled; i++)
        if (!recut(job->mesh, job->mesh->polygons.items[i], &scratch))
            *(scratch.ears.steps_left < 0 ? &job->tangled : &job->failed) = true;
    free(scratch.outline.items);
    free(scratch.triangles.items);
    free(scratch.old.items);
    ears_free(&scratch.ears);
}

INLINE bool triangle_is_usable(const Mesh *mesh, size_t triangle)
{
    const uint32_t *vertices = mesh->corners[CHANNEL_POSITION].items + 3 * triangle;
    return is_usable(mesh, vertices[0]) && is_usable(mesh, vertices[1]) && is_usable(mesh, vertices[2]);
}

static bool ends_are_usable(const Mesh *mesh, PointOrLine primitive)
{
    return is_usable(mesh, primitive.from) && is_usable(mesh, primitive.to);
}

static void bound_cloud(void *context, size_t first, size_t end, int worker)
{
    Tidying *job = context;
    XyzBox box = job->bounds[worker];
    for (uint32_t vertex = (uint32_t)first; vertex < end; vertex++) {
        if (is_usable(job->mesh, vertex))
            box = xyz_box_with(box, xyz_load(&job->mesh->positions.items[vertex]));
        else
            job->unusable = true;
    }
    job->bounds[worker] = box;
}

/* Some of its vertices are no points, so it needs a list after all. */
static bool list_cloud(Mesh *mesh)
{
    mesh->is_cloud = false;
    if (!ARRAY_RESIZE(mesh->points, mesh->positions.count))
        return false;
    for (uint32_t i = 0; i < mesh->points.count; i++)
        mesh->points.items[i] = (PointOrLine){i, i, 0};
    return true;
}

/* With no branch for each triangle. False, and no change, unless all of them are usable. */
static bool bound_all_at_once(const Mesh *mesh, size_t first, size_t end, XyzBox *bounds)
{
    const uint32_t *corners = mesh->corners[CHANNEL_POSITION].items;
    uint32_t last = 0;
    for (size_t i = 3 * first; i < 3 * end; i++)
        last = MAX(last, corners[i]);
    if (last >= mesh->positions.count)
        return false;
    const Float3 *positions = mesh->positions.items;
    XyzBox box = *bounds;
    Xyz zero = floats(0); /* while all are finite */
    for (const uint32_t *at = corners + 3 * first; at < corners + 3 * end; at += 3) {
        __builtin_prefetch(positions + *MIN(at + AHEAD, corners + 3 * end - 1));
        Xyz a = xyz_load(positions + at[0]);
        Xyz b = xyz_load(positions + at[1]);
        Xyz c = xyz_load(positions + at[2]);
        box = xyz_box_join(box, xyz_box_with(xyz_box_with((XyzBox){a, a}, b), c));
        zero += (a + b + c) * 0;
    }
    if (xyz_is_finite(zero))
        *bounds = box;
    return xyz_is_finite(zero);
}

static void bound_triangles(void *context, size_t first, size_t end, int worker)
{
    Tidying *job = context;
    if (bound_all_at_once(job->mesh, first, end, &job->bounds[worker]))
        return;
    XyzBox box = job->bounds[worker];
    for (size_t triangle = first; triangle < end; triangle++) {

        if (!triangle_is_usable(job->mesh, triangle)) {
            job->unusable = true;
            continue;
        }
        for (size_t i = 0; i < 3; i++)
            box = xyz_box_with(box, mesh_xyz(job->mesh, 3 * triangle + i));
    }
    job->bounds[worker] = box;
}

/* Closes the gaps in an array with `width` entries a triangle. */
static void keep_usable(const Mesh *mesh, Indices *indices, size_t width)
{
    size_t kept = 0;
    for (size_t triangle = 0; width * triangle < indices->count; triangle++)
        if (triangle_is_usable(mesh, triangle))
            memmove(indices->items + width * kept++, indices->items + width * triangle,
                    width * sizeof(uint32_t));
    indices->count = width * kept;
}

/* The parts' starts move up by what is dropped before them. */
static void move_part_starts(Mesh *mesh)
{
    PartRun at = {0};
    PartRun kept = {0};
    for (size_t i = 0; i < mesh->parts.count; i++) {
        PartRun *run = &mesh->parts.items[i];
        for (; at.triangle < run->triangle; at.triangle++)
            kept.triangle += triangle_is_usable(mesh, at.triangle);
        for (; at.line < run->line; at.line++)
            kept.line += ends_are_usable(mesh, mesh->lines.items[at.line]);
        for (; at.point < run->point; at.point++)
            kept.point += ends_are_usable(mesh, mesh->points.items[at.point]);
        *run = (PartRun){kept.triangle, kept.line, kept.point, run->node};
    }
}

static size_t drop_triangles(Mesh *mesh)
{
    size_t before = mesh_triangle_count(mesh);
    keep_usable(mesh, &mesh->materials, 1);
    keep_usable(mesh, &mesh->smoothing, 1);
    for (int channel = CHANNELS - 1; channel >= CHANNEL_POSITION; channel--)
        keep_usable(mesh, &mesh->corners[channel], 3);
    return before - mesh_triangle_count(mesh);
}

static size_t drop_and_bound(const Mesh *mesh, PointsOrLines *primitives, XyzBox *box)
{
    size_t before = primitives->count;
    primitives->count = 0;
    for (size_t i = 0; i < before; i++) {
        PointOrLine primitive = primitives->items[i];
        if (ends_are_usable(mesh, primitive)) {
            primitives->items[primitives->count++] = primitive;
            *box = xyz_box_with(*box, xyz_load(&mesh->positions.items[primitive.from]));
            *box = xyz_box_with(*box, xyz_load(&mesh->positions.items[primitive.to]));
        }
    }
    return before - primitives->count;
}

Tidied mesh_tidy(Mesh *mesh, Pool *pool, size_t *dropped)
{
    /* Even a file with faces and no vertices then has an array to point into. */
    if (!ARRAY_RESERVE(mesh->positions, 1))
        return TIDYING_OUT_OF_MEMORY;
    Tidying job = {.mesh = mesh};
    for (int worker = 0; worker < pool_size(pool); worker++)
        job.bounds[worker] = xyz_box_empty();
    pool_run(pool, mesh->polygons.count, BATCH, recut_polygons, &job);
    ARRAY_FREE(mesh->polygons);
    if (job.tangled)
        return TIDYING_POLYGON_TOO_TANGLED;
    pool_run(pool, mesh_triangle_count(mesh), BATCH, bound_triangles, &job);
    pool_run(pool, mesh->is_cloud ? mesh->positions.count : 0, BATCH, bound_cloud, &job);
    if (mesh->is_cloud && job.unusable && !list_cloud(mesh))
        return TIDYING_OUT_OF_MEMORY;
    if (job.unusable || mesh->lines.count + mesh->points.count > 0)
        move_part_starts(mesh);
    XyzBox box = xyz_box_empty();
    for (int worker = 0; worker < pool_size(pool); worker++)
        box = xyz_box_join(box, job.bounds[worker]);
    *dropped = job.unusable ? drop_triangles(mesh) : 0;
    *dropped += drop_and_bound(mesh, &mesh->lines, &box);
    *dropped += drop_and_bound(mesh, &mesh->points, &box);
    mesh->bounds = box_of_xyz(box);
    return job.failed ? TIDYING_OUT_OF_MEMORY : TIDIED;
}

void mesh_moderate(Mesh *mesh)
{
    /* Joints and morph targets are in the file's terms. */
    if (box_is_empty(mesh->bounds) || !rig_is_empty(&mesh->rig))
        return;
    double size = double3_length(box_size(mesh->bounds));
    Double3 centre = double3_of(float3_of(box_centre(mesh->bounds)));
    Placement move = {is_far_off(centre, size) ? centre : (Double3){0}, moderating_scale(size)};
    if (move.scale == 1 && double3_length(move.origin) == 0)
        return;
    for (size_t i = 0; i < mesh->positions.count; i++)
        mesh->positions.items[i] =
            float3_of(placement_to_stored(&move, double3_of(mesh->positions.items[i])));
    mesh->bounds.low = float3_of(placement_to_stored(&move, double3_of(mesh->bounds.low)));
    mesh->bounds.high = float3_of(placement_to_stored(&move, double3_of(mesh->bounds.high)));
    mesh->placement =
        (Placement){placement_to_file(&mesh->placement, move.origin), mesh->placement.scale * move.scale};
}
