#include "mesh/normals/normals.h"

#include "mesh/normals/creases.h"
#include "mesh/normals/smoothing.h"
#include "mesh/partition.h"
#include "mesh/seams.h"
#include "mesh/weld.h"
#include "mesh/xyz.h"

enum { BATCH = 1 << 15, SAMPLES = 4096 };

/* Under the 45 degrees of a chamfer; and over the noise of a scan, but under a right angle. */
static const double CAD_CREASE = 40;
static const double SCAN_CREASE = 80;

static bool file_normal(const Mesh *mesh, size_t corner, Double3 *normal)
{
    uint32_t index = mesh_index(mesh, CHANNEL_NORMAL, corner);
    if (index >= mesh->normals.count)
        return false;
    *normal = double3_of(mesh->normals.items[index]);
    return normal_is_usable(*normal);
}

bool normals_repair_reversed(Mesh *mesh)
{
    enum { FEWEST_TO_JUDGE = 8 };
    size_t judged = 0;
    size_t reversed = 0;
    size_t count = mesh_triangle_count(mesh);
    for (size_t triangle = 0; triangle < count; triangle += count / SAMPLES + 1) {
        Double3 normal;
        if (file_normal(mesh, 3 * triangle, &normal)) {
            judged++;
            reversed += double3_dot(normal, mesh_cross(mesh, triangle)) < 0;
        }
    }
    if (judged < FEWEST_TO_JUDGE || reversed * 10 < judged * 9)
        return false;
    for (size_t i = 0; i < mesh->normals.count; i++)
        mesh->normals.items[i] = float3_of(double3_scale(double3_of(mesh->normals.items[i]), -1));
    return true;
}

/* CAD programs write flat faces and cylinders as runs of exactly parallel triangles. Scanners never do. */
double suitable_crease(const Mesh *meshes, size_t count)
{
    enum { SMALLEST_SCAN = 300 };
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += mesh_triangle_count(&meshes[i]);
    size_t pairs = 0;
    size_t parallel = 0;
    size_t triangle = 1;
    for (const Mesh *mesh = meshes; mesh < meshes + count; triangle -= mesh_triangle_count(mesh++))
        for (; triangle < mesh_triangle_count(mesh); triangle += (total / SAMPLES) | 1, pairs++)
            parallel += triangle > 0 && double3_dot(double3_unit(mesh_cross(mesh, triangle - 1)),
                                                    double3_unit(mesh_cross(mesh, triangle))) > 1 - 1e-9;
    return total < SMALLEST_SCAN || parallel * 50 > pairs ? CAD_CREASE : SCAN_CREASE;
}

/* At first the sum of the cross products at a position; then its direction. */
typedef struct PositionNormal {
    Float3 sum;
    PackedNormal packed;
} PositionNormal;

typedef struct NormalSums {
    const Mesh *mesh;
    Normals normals;
    atomic_bool incomplete;
    uint32_t *welded;
    PositionNormal *position_normals;
    atomic_bool *creased; /* for each position, whether it may be */
    atomic_bool any_creased;
    float least_cosine_squared;
} NormalSums;

INLINE Xyz face_cross(const Mesh *mesh, size_t triangle)
{
    return xyz_face_cross(mesh_xyz(mesh, 3 * triangle), mesh_xyz(mesh, 3 * triangle + 1),
                          mesh_xyz(mesh, 3 * triangle + 2));
}

/* The cross product's length is twice the area, so large faces count for more. */
static void sum_faces(void *context, Partition partition)
{
    const NormalSums *job = context;
    const Mesh mesh = *job->mesh;
    const uint32_t *welded = job->welded;
    size_t first = partition.first;
    memset(job->creased + first, 0, partition.count); /* fresh memory that is read first faults twice */
    PositionNormal *own = memset(job->position_normals + first, 0, partition.count * sizeof *own);
    FOR_PARTITION (triangle, partition) {
        const uint32_t *vertices = mesh.corners[CHANNEL_POSITION].items + 3 * triangle;
        size_t coming = mesh_prefetch(&mesh, triangle);
        __builtin_prefetch(welded + coming);
        __builtin_prefetch(own + (coming - first < partition.count ? coming - first : 0), 1);
        size_t at[3] = {welded[vertices[0]] - first, welded[vertices[1]] - first,
                        welded[vertices[2]] - first};
        if (MIN(MIN(at[0], at[1]), at[2]) >= partition.count)
            continue;
        Xyz cross = face_cross(&mesh, triangle);
        for (int i = 0; i < 3; i++)
            if (at[i] < partition.count)
                floats_store((float *)&own[at[i]], xyz_load(&own[at[i]].sum) + cross);
    }
    for (PositionNormal *position_id = own; position_id < own + partition.count; position_id++) {
        Double3 sum = double3_of(position_id->sum);
        position_id->packed = normal_pack(sum);
        /* A sum of zero becomes not a number, which no face is near to. */
        position_id->sum = float3_of(double3_scale(sum, 1 / double3_length(sum)));
    }
}

/* A position's sum serves all its corners wherever all faces are within half the crease angle of
 * it, since no two of them can then differ by more than the whole. */
static void find_creases(void *context, size_t first, size_t end, UNUSED int worker)
{
    NormalSums *job = context;
    const Mesh mesh = *job->mesh;
    const uint32_t *vertices = mesh.corners[CHANNEL_POSITION].items;
    const uint32_t *welded = job->welded;
    const PositionNormal *sums = job->position_normals;

    for (size_t triangle = first; triangle < end; triangle++) {
        size_t coming = mesh_prefetch(&mesh, triangle);
        __builtin_prefetch(sums + coming);
        __builtin_prefetch(welded + coming);
        Xyz cross = face_cross(&mesh, triangle);
        uint32_t at[3] = {welded[vertices[3 * triangle]], welded[vertices[3 * triangle + 1]],
                          welded[vertices[3 * triangle + 2]]};
        /* Three dot products with the sums, and one with itself. */
        Rows others = rows_transpose((Rows){xyz_load(&sums[at[0]].sum), xyz_load(&sums[at[1]].sum),
                                            xyz_load(&sums[at[2]].sum), cross});
        Floats dots = others.x * cross[0] + others.y * cross[1] + others.z * cross[2];

        Mask near = floats_at_most(floats(dots[3] * job->least_cosine_squared), dots * floats_abs(dots));
        for (unsigned far = mask_bits(~near & mask_first(3)); far; far &= far - 1)
            if (!job->creased[at[first_lane(far)]])
                job->creased[at[first_lane(far)]] = job->any_creased = true;
    }
}

static void hand_out_sums(void *context, size_t first, size_t end, UNUSED int worker)
{
    const NormalSums *job = context;
    for (size_t vertex = first; vertex < end; vertex++) {
        uint32_t position_id = job->welded[vertex];
        job->normals.of_vertex[vertex] =
            job->creased[position_id] ? NORMAL_VARIES : job->position_normals[position_id].packed;
        if (position_id != vertex)
            job->creased[vertex] = job->creased[position_id];
    }
}

static bool compute_normals(NormalSums *job, double crease_angle, Pool *pool)
{
    const Mesh *mesh = job->mesh;
    /* A hair more, so that an edge of exactly this angle is smooth all along its length. */
    double angle = radians(MIN(crease_angle + 1e-3, 180));
    job->least_cosine_squared = crease_angle >= 180 ? -2 : (float)pow(cos(angle / 2), 2);
    job->welded = weld_positions(mesh, pool);
    job->position_normals = memory_new(mesh->positions.count, sizeof *job->position_normals);
    job->creased = memory_new(mesh->positions.count, sizeof *job->creased);
    bool ok = job->welded && job->position_normals && job->creased && seams_close(mesh, job->welded, pool);
    if (ok) {
        partitions_run(mesh, job->welded, NULL, sum_faces, job, pool);
        pool_run(pool, mesh_triangle_count(mesh), BATCH, find_creases, job);
        pool_run(pool, mesh->positions.count, BATCH, hand_out_sums, job);
    }
    free(job->position_normals);

    ok = ok && (!job->any_creased ||
                split_at_creases(mesh, job->welded, job->creased, cos(angle), job->normals.of_corner, pool));
    free(job->welded);
    free(job->creased);
    return ok;
}

static bool is_one_smooth_group(const Mesh *mesh)
{
    const Indices *groups = &mesh->smoothing;
    for (size_t i = 0; i < groups->count; i++)
        if (groups->items[i] != groups->items[0])
            return false;
    return groups->count == mesh_triangle_count(mesh) && groups->items[0] != 0;
}

static bool make_normals(NormalSums *job, double crease_angle, Pool *pool)
{
    const Mesh *mesh = job->mesh;
    if (crease_angle >= 0 || mesh->smoothing.count == 0)
        return compute_normals(job, crease_angle < 0 ? suitable_crease(mesh, 1) : crease_angle, pool);
    if (is_one_smooth_group(mesh))
        return compute_normals(job, 180, pool);
    memset(job->normals.of_vertex, 0xff, mesh->positions.count * sizeof(PackedNormal));
    uint32_t *welded = weld_positions(mesh, pool);
    bool ok = welded && seams_close(mesh, welded, pool) &&
              smooth_by_groups(mesh, welded, job->normals.of_corner, pool);
    free(welded);
    return ok;
}

/* For a file that has a normal for each vertex. */
static void take_vertex_normals(void *context, size_t first, size_t end, UNUSED int worker)
{
    NormalSums *job = context;
    for (size_t vertex = first; vertex < end; vertex++) {
        Double3 normal = double3_of(job->mesh->normals.items[vertex]);
        if (normal_is_usable(normal))
            job->normals.of_vertex[vertex] = normal_pack(normal);
        else
            job->incomplete = true;
    }
}

/* Gives every corner a normal of its own: the file's, or else, once there is one, the computed one. */
static void take_file_normals(void *context, size_t first, size_t end, UNUSED int worker)
{
    NormalSums *job = context;
    for (size_t corner = first; corner < end; corner++) {
        Double3 normal;
        bool usable = file_normal(job->mesh, corner, &normal);
        job->normals.of_corner[corner] =
            usable ? normal_pack(normal) : corner_normal(&job->normals, job->mesh, corner);
        if (!usable && !job->incomplete)
            job->incomplete = true;
    }
}

bool vertex_normals(const Mesh *mesh, double crease_angle, Pool *pool, Normals *normals)
{
    size_t corners = 3 * mesh_triangle_count(mesh);
    bool file_has_some = mesh->normals.count > 0;
    /* Huge pages would make the untouched entries real. */
    *normals = (Normals){memory_new(mesh->positions.count, sizeof(PackedNormal)),
                         calloc(corners + 1, sizeof(PackedNormal))};
    if (!normals->of_vertex || !normals->of_corner)
        return false;
    NormalSums job = {.mesh = mesh, .normals = *normals, .incomplete = !file_has_some && corners > 0};
    if (mesh->normals.count == mesh->positions.count && mesh->corners[CHANNEL_NORMAL].count == 0) {
        pool_run(pool, mesh->normals.count, BATCH, take_vertex_normals, &job);
        if (!job.incomplete)
            return true;
    }
    if (file_has_some)
        pool_run(pool, corners, BATCH, take_file_normals, &job);
    if (job.incomplete && !make_normals(&job, crease_angle, pool))
        return false;
    if (file_has_some && job.incomplete)
        pool_run(pool, corners, BATCH, take_file_normals, &job);
    if (file_has_some)
        memset(normals->of_vertex, 0xff, mesh->positions.count * sizeof(PackedNormal));
    return true;
}

void normals_free(Normals *normals)
{
    free(normals->of_vertex);
    free(normals->of_corner);
}
