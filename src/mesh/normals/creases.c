#include "mesh/normals/creases.h"

/* A triangle of a fan. Faces that are joined smoothly form a tree, whose root holds their sum. */
typedef struct Face {
    Double3 cross, sum;
    uint32_t parent;
} Face;

typedef struct CreaseSplit {
    PackedNormal *normals;
    double cos_crease;
    struct {
        _Alignas(CACHE_LINE) ARRAY(Face) faces;
    } workers[MAX_WORKERS];
} CreaseSplit;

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

static bool split_fan(void *context, Fan *fan, int worker)
{
    CreaseSplit *job = context;
    size_t count = fan->corners.count;
    if (!ARRAY_RESERVE(job->workers[worker].faces, count) || !fan_sort_edges(fan))
        return false;
    Face *faces = job->workers[worker].faces.items;
    for (uint32_t i = 0; i < count; i++) {
        Double3 cross = mesh_cross(fan->mesh, fan->corners.items[i] / 3);
        faces[i] = (Face){cross, cross, i};
    }
    join_smooth_edges(fan, faces, job->cos_crease);
    for (uint32_t i = 0; i < count; i++) {
        Double3 joined = faces[root_of(faces, i)].sum;
        job->normals[fan->corners.items[i]] = normal_pack(is_zero(joined) ? faces[i].cross : joined);
    }
    return true;
}

bool split_at_creases(const Mesh *mesh, const uint32_t *welded, const atomic_bool *wanted, double cos_crease,
                      PackedNormal *normals, Pool *pool)
{
    CreaseSplit job = {.cos_crease = cos_crease};
    job.normals = normals;
    bool ok = fans_visit(&(FanTour){mesh, welded, wanted, normals, split_fan, &job}, pool);
    for (int worker = 0; worker < pool_size(pool); worker++)
        free(job.workers[worker].faces.items);
    return ok;
}
