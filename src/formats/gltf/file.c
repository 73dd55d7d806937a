#include "formats/gltf/file.h"

/* For messages. A JSON value does not know its parent, so its path is found by a search, and written last
 * part first. */
static bool find_path(const json_t *from, const json_t *wanted, char *path, size_t size)
{
    char step[MESSAGE_SIZE] = "";
    bool found = from == wanted;
    for (size_t i = 0; !found && i < json_array_size(from); i++)
        if ((found = find_path(json_array_get(from, i), wanted, path, size)))
            snprintf(step, sizeof step, "[%zu]%s", i, path);
    for (void *at = json_object_iter((json_t *)from); at && !found;
         at = json_object_iter_next((json_t *)from, at))
        if ((found = find_path(json_object_iter_value(at), wanted, path, size)))
            snprintf(step, sizeof step, ".%.60s%s", json_object_iter_key(at), path);
    if (step[0])
        snprintf(path, size, "%s", step);
    return found;
}

bool gltf_fail(Gltf *gltf, const json_t *object, const char *key, const char *format, ...)
{
    if (gltf->failed)
        return false;
    gltf->failed = true;
    char cause[MESSAGE_SIZE];
    FORMAT_INTO(cause, format);
    char path[256];
    snprintf(path, sizeof path, "%s%s", key ? "." : "", key ? key : "");
    find_path(gltf->root, object, path, sizeof path);
    return READER_FAIL(gltf->reader, "%s: %s", path + (path[0] == '.'), cause);
}

bool gltf_check(Gltf *gltf, bool ok)
{
    gltf->failed |= !ok;
    return !gltf->failed;
}

bool gltf_check_memory(Gltf *gltf, bool ok)
{
    return gltf_check(gltf, ok || gltf->failed || READER_FAIL_MEMORY(gltf->reader));
}

bool gltf_claim(Gltf *gltf, double bytes, const char *things)
{
    return !gltf->failed && gltf_check(gltf, reader_claim(gltf->reader, bytes, things));
}

size_t gltf_count(const Gltf *gltf, const char *list)
{
    return json_array_size(json_object_get(gltf->root, list));
}

json_t *gltf_item(const Gltf *gltf, const char *list, size_t number)
{
    return json_array_get(json_object_get(gltf->root, list), number);
}

json_t *gltf_extension(const json_t *object, const char *name)
{
    return json_object_get(json_object_get(object, "extensions"), name);
}

double gltf_number(Gltf *gltf, const json_t *object, const char *key, double otherwise)
{
    const json_t *value = json_object_get(object, key);
    if (value && !json_is_null(value) && !json_is_number(value))
        gltf_fail(gltf, object, key, "is not a number");
    return json_is_number(value) ? CLAMP(json_number_value(value), -1e30, 1e30) : otherwise;
}

static bool is_whole_below(double value, double end)
{
    return value >= 0 && value < end && value == floor(value);
}

uint64_t gltf_whole(Gltf *gltf, const json_t *object, const char *key, uint64_t otherwise)
{
    double value = gltf_number(gltf, object, key, (double)otherwise);
    if (is_whole_below(value, 0x1p48))
        return (uint64_t)value;
    gltf_fail(gltf, object, key, "%g is not a count", value);
    return otherwise;
}

const char *gltf_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

bool gltf_numbers(Gltf *gltf, const json_t *object, const char *key, double *values, size_t count)
{
    const json_t *array = json_object_get(object, key);
    if (!array || json_is_null(array))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!json_is_number(json_array_get(array, i)))
            return gltf_fail(gltf, object, key, "is not %zu numbers", count);
        values[i] = CLAMP(json_number_value(json_array_get(array, i)), -1e30, 1e30);
    }
    return true;
}

static uint32_t checked_index(Gltf *gltf, const json_t *value, const json_t *object, const char *key,
                              const char *list)
{
    if (json_is_number(value) && is_whole_below(json_number_value(value), (double)gltf_count(gltf, list)))
        return (uint32_t)json_number_value(value);
    if (json_is_number(value))
        gltf_fail(gltf, object, key, "names number %g of the %s, but there are %zu", json_number_value(value),
                  list, gltf_count(gltf, list));
    else
        gltf_fail(gltf, object, key, "must name one of the %s", list);
    return NO_INDEX;
}

uint32_t gltf_index(Gltf *gltf, const json_t *object, const char *key, const char *list)
{
    const json_t *value = json_object_get(object, key);
    return !value || json_is_null(value) || json_number_value(value) == -1
               ? NO_INDEX
               : checked_index(gltf, value, object, key, list);
}

uint32_t gltf_needed_index(Gltf *gltf, const json_t *object, const char *key, const char *list)
{
    return checked_index(gltf, json_object_get(object, key), object, key, list);
}

uint32_t gltf_index_at(Gltf *gltf, const json_t *array, size_t place, const char *list)
{
    return checked_index(gltf, json_array_get(array, place), array, NULL, list);
}
