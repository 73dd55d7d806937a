#include "scene/normals.h"

#include "scene/fans.h"

#include <stdatomic.h>

enum { BATCH = 1 << 15, SAMPLES = 4096, PACKED_ONE = 32767 };

/* Under the 45 degrees of a chamfer; and over the noise of a scan, but under a right angle. */
static const double CAD_CREASE = 40;
static const double SCAN_CREASE = 80;

PackedNormal normal_pack(Double3 direction)
{
    double size = fabs(direction.x) + fabs(direction.y) + fabs(direction.z);
    double scale = size > 0 ? 1 / size : 0;
    double u = direction.x * scale;
    double v = direction.y * scale;
    if (direction.z < 0) {
        double folded = copysign(1 - fabs(v), u);
        v = copysign(1 - fabs(u), v);
        u = folded;
    }
    return (uint32_t)((u + 1) * PACKED_ONE + 0.5) << 16 | (uint32_t)((v + 1) * PACKED_ONE + 0.5);
}

Float3 normal_unpack(PackedNormal packed)
{
    float u = (float)((int)(packed >> 16) - PACKED_ONE);
    float v = (float)((int)(packed & 0xffff) - PACKED_ONE);
    float z = PACKED_ONE - fabsf(u) - fabsf(v);
    float x = u - copysignf(MAX(-z, 0), u);
    float y = v - copysignf(MAX(-z, 0), v);
    float scale = 1 / sqrtf(x * x + y * y + z * z);
    return (Float3){{x * scale, y * scale, z * scale}};
}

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
static double suitable_crease(const Mesh *mesh)
{
    enum { SMALLEST_SCAN = 300 };
    size_t count = mesh_triangle_count(mesh);
    size_t pairs = 0;
    size_t parallel = 0;
    for (size_t triangle = 1; triangle < count; triangle += (count / SAMPLES) | 1, pairs++)
        parallel += double3_dot(double3_unit(mesh_cross(mesh, triangle - 1)),
                                double3_unit(mesh_cross(mesh, triangle))) > 1 - 1e-9;
    return count < SMALLEST_SCAN || parallel * 50 > pairs ? CAD_CREASE : SCAN_CREASE;
}

/* A triangle of a fan. Faces that are joined smoothly form a tree, whose root holds their sum. */
typedef struct Face {
    Double3 cross, sum;
    uint32_t parent;
} Face;

typedef struct Job {
    const Mesh *mesh;
    PackedNormal *normals;
    atomic_bool incomplete;
    double cos_crease, cos_half_crease;
    struct {
        _Alignas(CACHE_LINE) ARRAY(Face) faces;
    } workers[MAX_WORKERS];
} Job;

/* Whether the angle between two vectors is at most the one with this cosine, compared without a root. */
static bool within(Double3 a, Double3 b, double cosine)
{
    double dot = double3_dot(a, b);
    return dot * fabs(dot) >= cosine * fabs(cosine) * double3_dot(a, a) * double3_dot(b, b);
}

static bool is_zero(Double3 v)
{
    return v.x == 0 && v.y == 0 && v.z == 0;
}

static uint32_t root_of(Face *faces, uint32_t face)
{
    while (faces[face].parent != face)
        face = faces[face].parent = faces[faces[face].parent].parent;
    return face;
}

static void join_smooth_edges(const Fan *fan, Face *faces, double cos_crease)
{
    /* More than two faces share an edge where sheets cross or a face is doubled. */
    enum { MOST_PARTNERS = 4 };
    const Keyed *edges = fan->edges.items;
    for (size_t i = 1; i < fan->edges.count; i++) {
        for (size_t back = 1; back <= MIN(i, MOST_PARTNERS) && edges[i - back].key == edges[i].key; back++) {
            uint32_t a = edges[i].item / 2;
            uint32_t b = edges[i - back].item / 2;
            if (is_zero(faces[a].cross) || is_zero(faces[b].cross) ||
                !within(faces[a].cross, faces[b].cross, cos_crease))
                continue;
            a = root_of(faces, a);
            b = root_of(faces, b);
            if (a != b) {
                faces[a].parent = b;
                faces[b].sum = double3_add(faces[b].sum, faces[a].sum);
            }
        }
    }
}

/* No two faces can differ by more than the crease angle if all are within half of it from their sum. */
static bool is_smooth(const Job *job, const Face *faces, size_t count, Double3 sum)
{
    for (size_t i = 0; i < count && job->cos_crease > -1; i++)
        if (!within(faces[i].cross, sum, job->cos_half_crease))
            return false;
    return !is_zero(sum);
}

static bool smooth_fan(void *context, Fan *fan, int worker)
{
    Job *job = context;
    size_t count = fan->corners.count;
    if (!ARRAY_RESERVE(job->workers[worker].faces, count))
        return false;
    Face *faces = job->workers[worker].faces.items;
    Double3 sum = {0};
    for (uint32_t i = 0; i < count; i++) {
        Double3 cross = mesh_cross(job->mesh, fan->corners.items[i] / 3);
        faces[i] = (Face){cross, cross, i};
        sum = double3_add(sum, cross);
    }
    if (is_smooth(job, faces, count, sum)) {
        PackedNormal normal = normal_pack(sum);
        for (size_t i = 0; i < count; i++)
            job->normals[fan->corners.items[i]] = normal;
        return true;
    }
    if (!fan_sort_edges(fan))
        return false;
    join_smooth_edges(fan, faces, job->cos_crease);
    for (uint32_t i = 0; i < count; i++) {
        Double3 joined = faces[root_of(faces, i)].sum;
        job->normals[fan->corners.items[i]] = normal_pack(is_zero(joined) ? faces[i].cross : joined);
    }
    return true;
}

static void take_file_normals(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    Job *job = context;
    bool complete = true;
    for (size_t corner = first; corner < end; corner++) {
        Double3 normal;
        if (file_normal(job->mesh, corner, &normal))
            job->normals[corner] = normal_pack(normal);
        else
            complete = false;
    }
    if (!complete)
        job->incomplete = true;
}

PackedNormal *vertex_normals(const Mesh *mesh, double crease_angle, Pool *pool)
{
    size_t corners = 3 * mesh_triangle_count(mesh);
    size_t from_file = mesh->normals.count > 0 ? corners : 0;
    Job job = {.mesh = mesh, .normals = memory_new(corners, sizeof *job.normals)};
    if (!job.normals)
        return NULL;
    pool_run(pool, from_file, BATCH, take_file_normals, &job);
    if (from_file == corners && !job.incomplete)
        return job.normals;

    /* A hair more, so that an edge of exactly this angle is smooth all along its length. */
    double angle = radians(crease_angle < 0 ? suitable_crease(mesh) : MIN(crease_angle + 1e-3, 180));
    job.cos_crease = cos(angle);
    job.cos_half_crease = cos(angle / 2);
    bool ok = fans_visit(mesh, pool, job.normals, smooth_fan, &job);
    for (int worker = 0; worker < pool_size(pool); worker++)
        free(job.workers[worker].faces.items);
    if (!ok) {
        free(job.normals);
        return NULL;
    }
    pool_run(pool, from_file, BATCH, take_file_normals, &job);
    return job.normals;
}
