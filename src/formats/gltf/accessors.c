#include "formats/gltf/accessors.h"

#include "formats/common/bytes.h"
#include "formats/gltf/buffers.h"

static void set_component(Gltf *gltf, const json_t *json, Accessor *accessor)
{
    enum { FIRST_CODE = 5120 };
    uint64_t code = gltf_whole(gltf, json, "componentType", 0) - FIRST_CODE;
    if (code > 6) {
        gltf_fail(gltf, json, "componentType", "is none of 5120 to 5126");
        code = 6;
    }
    accessor->type = "iuiuiuf"[code];
    accessor->size = code < 2 ? 1 : code < 4 ? 2 : 4;
}

static void place_in_view(Gltf *gltf, const json_t *json, Accessor *accessor)
{
    uint64_t element = accessor->width * accessor->size;
    accessor->view = gltf_index(gltf, json, "bufferView", "bufferViews");
    accessor->offset = gltf_whole(gltf, json, "byteOffset", 0);
    const json_t *view = gltf_item(gltf, "bufferViews", accessor->view);
    accessor->stride = gltf_whole(gltf, view, "byteStride", 0);
    accessor->stride = accessor->stride > 0 ? accessor->stride : element;
    if (accessor->stride < element || accessor->stride > 1 << 16)
        gltf_fail(gltf, view, "byteStride", "does not suit elements of %ju bytes", (uintmax_t)element);
    else if (accessor->view != NO_INDEX && accessor->count > 0)
        gltf_view_holds(gltf, accessor->view, accessor->offset,
                        (accessor->count - 1) * accessor->stride + element, json);
}

Accessor gltf_accessor(Gltf *gltf, const json_t *object, const char *key, size_t least, size_t most)
{
    static const char *const types[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    const json_t *json = gltf_item(gltf, "accessors", gltf_index(gltf, object, key, "accessors"));
    if (!json)
        return (Accessor){0};
    Accessor accessor = {json, gltf_whole(gltf, json, "count", 0), least,
                         .normalized = json_is_true(json_object_get(json, "normalized"))};
    while (accessor.width <= most &&
           !(types[accessor.width] && strcmp(types[accessor.width], gltf_text(json, "type")) == 0))
        accessor.width++;
    if (accessor.width > most)
        gltf_fail(gltf, json, "type", "must be %s to serve as %s", types[least], key);
    if (accessor.count > 3ull * MAX_ELEMENTS)
        gltf_fail(gltf, json, "count", "is over the limit of 500 million vertices or triangles");
    set_component(gltf, json, &accessor);
    if (!gltf->failed)
        place_in_view(gltf, json, &accessor);
    return gltf->failed ? (Accessor){0} : accessor;
}

/* Either floats or, for indices, whole numbers. */
typedef struct Destination {
    void *words;
    size_t width;
    bool is_whole;
} Destination;

static void store(const Accessor *accessor, const char *element, Destination out, size_t place)
{
    double largest = ldexp(1, 8 * (int)accessor->size - (accessor->type == 'i')) - 1;
    for (size_t i = 0; i < MIN(accessor->width, out.width); i++) {
        double value = accessor->decoded
                           ? read_f32(element + 4 * i, HOST_IS_BIG_ENDIAN)
                           : read_number(element + i * accessor->size, accessor->type, accessor->size, false);
        if (out.is_whole)
            ((uint32_t *)out.words)[place] = value >= 0 && value < NO_INDEX ? (uint32_t)value : NO_INDEX;
        else
            ((float *)out.words)[place * out.width + i] =
                (float)(accessor->normalized && accessor->type != 'f' ? MAX(value / largest, -1) : value);
    }
}

typedef struct Conversion {
    const Accessor *accessor;
    const char *bytes;
    size_t stride;
    const uint32_t *picked;
    Destination out;
} Conversion;

static void convert(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Conversion *job = context;
    for (size_t i = first; i < end; i++)
        store(job->accessor, job->bytes + (job->picked ? job->picked[i] : i) * job->stride, job->out, i);
}

static bool read_dense(Gltf *gltf, const Accessor *accessor, Selection selection, Destination out)
{
    enum { BATCH = 1 << 15 };
    static const char zeros[64];
    size_t element = accessor->width * accessor->size;
    uint64_t start = accessor->offset + selection.first * accessor->stride;
    Conversion job = {accessor, zeros, 0, selection.picked, out};
    char *bytes = NULL;
    if (accessor->decoded) {
        job.stride = accessor->width * sizeof(float);
        job.bytes = (const char *)accessor->decoded + selection.first * job.stride;
    } else if (accessor->view != NO_INDEX) {
        /* Most large arrays are stored just as they are wanted. */
        if (!selection.picked && accessor->size == 4 && accessor->type == (out.is_whole ? 'u' : 'f') &&
            accessor->width == out.width && accessor->stride == element && !HOST_IS_BIG_ENDIAN)
            return gltf_view_read(gltf, accessor->view, start, selection.count * element, out.words);
        size_t size = (selection.span - 1) * accessor->stride + element;
        job.bytes = bytes = memory_new(size, 1);
        job.stride = accessor->stride;
        if (gltf_check_memory(gltf, bytes))
            gltf_view_read(gltf, accessor->view, start, size, bytes);
    }
    if (!gltf->failed)
        pool_run(gltf->reader->loading->pool, selection.count, BATCH, convert, &job);
    free(bytes);
    return !gltf->failed;
}

/* A sparse accessor lists the places at which it differs from its view, and its values there. */
static void apply_sparse(Gltf *gltf, const Accessor *accessor, const json_t *sparse, Selection selection,
                         Destination out)
{
    Accessor places = {.json = json_object_get(sparse, "indices"),
                       .count = MIN(gltf_whole(gltf, sparse, "count", 0), accessor->count),
                       .width = 1};
    Accessor values = *accessor;
    values.json = json_object_get(sparse, "values");
    values.count = places.count;
    values.decoded = NULL;
    if (gltf_needed_index(gltf, places.json ? places.json : sparse, "bufferView", "bufferViews") ==
            NO_INDEX ||
        gltf_needed_index(gltf, values.json ? values.json : sparse, "bufferView", "bufferViews") ==
            NO_INDEX ||
        !places.json || !values.json || places.count == 0)
        return;
    set_component(gltf, places.json, &places);
    place_in_view(gltf, places.json, &places);
    place_in_view(gltf, values.json, &values);
    size_t count = places.count * (1 + out.width) + selection.span;
    uint32_t *words =
        gltf_claim(gltf, (double)count, "sparse accessors") ? memory_new(count, sizeof *words) : NULL;
    if (!gltf_check_memory(gltf, words) || !words)
        return;
    uint32_t *changed = words + places.count;
    uint32_t *change_at = changed + places.count * out.width; /* for each place in the span, plus 1 */
    if (read_dense(gltf, &places, all_of(&places), (Destination){words, 1, true}))
        read_dense(gltf, &values, all_of(&values), (Destination){changed, out.width, out.is_whole});
    for (uint32_t i = 0; !gltf->failed && i < places.count; i++) {
        if (words[i] >= accessor->count)
            gltf_fail(gltf, places.json, NULL, "names element %u of %zu", words[i], accessor->count);
        else if (words[i] - selection.first < selection.span)
            change_at[words[i] - selection.first] = i + 1;
    }
    for (size_t i = 0; i < selection.count; i++) {
        size_t change = change_at[selection.picked ? selection.picked[i] : i];
        if (change > 0)
            memcpy((uint32_t *)out.words + i * out.width, changed + (change - 1) * out.width,
                   MIN(accessor->width, out.width) * sizeof *words);
    }
    free(words);
}

static bool read_selection(Gltf *gltf, const Accessor *accessor, Selection selection, Destination out)
{
    if (gltf->failed || selection.count == 0)
        return !gltf->failed;
    if (selection.first + selection.span > accessor->count)
        return gltf_fail(gltf, accessor->json, "count", "is %zu, but %zu are needed", accessor->count,
                         selection.first + selection.span);
    const json_t *sparse = json_object_get(accessor->json, "sparse");
    if (read_dense(gltf, accessor, selection, out) && json_is_object(sparse))
        apply_sparse(gltf, accessor, sparse, selection, out);
    return !gltf->failed;
}

bool gltf_read_floats(Gltf *gltf, const Accessor *accessor, Selection selection, size_t width, float *out)
{
    return read_selection(gltf, accessor, selection, (Destination){out, width, false});
}

bool gltf_claim_numbers(Gltf *gltf, size_t count)
{
    /* A number is read, and then copied twice while the model is built. */
    return gltf_claim(gltf, 3.0 * sizeof(float) * (double)count, "accessors");
}

float *gltf_new_floats(Gltf *gltf, const Accessor *accessor, Selection selection, size_t width)
{
    float *out = gltf_claim_numbers(gltf, selection.count * width)
                     ? memory_new(selection.count * width, sizeof *out)
                     : NULL;
    if (gltf_check_memory(gltf, out) && gltf_read_floats(gltf, accessor, selection, width, out))
        return out;
    free(out);
    return NULL;
}

bool gltf_read_indices(Gltf *gltf, const Accessor *accessor, Indices *out)
{
    return gltf_claim_numbers(gltf, accessor->count) &&
           gltf_check_memory(gltf, ARRAY_RESIZE(*out, accessor->count)) &&
           read_selection(gltf, accessor, all_of(accessor), (Destination){out->items, 1, true});
}
