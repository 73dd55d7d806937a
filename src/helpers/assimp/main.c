/* trifill-import: reads one model with assimp, for trifill-view. See formats/import_wire.h. */
#include "helpers/answer.h"
#include "helpers/assimp/files.h"
#include "helpers/assimp/materials.h"
#include "helpers/assimp/mend.h"
#include "helpers/assimp/nodes.h"
#include "helpers/assimp/smoothing.h"

#include <assimp/cimport.h>
#include <assimp/config.h>

/* assimp tells of faces that it drops or bends only in its log, among much else. */
static void note_loss(const char *message, char *context)
{
    Bytes *loss = (void *)context;
    const char *text = strstr(message, ": ");
    bool is_loss = strcasestr(message, "dropped") || strcasestr(message, "out of range");
    if (is_loss && text && loss->count == 0 && !ARRAY_APPEND(*loss, text + 2, strcspn(text + 2, "\n")))
        loss->count = 0;
}

static double setting_or(const struct aiMetadata *settings, const char *key, double otherwise)
{
    for (unsigned i = 0; settings && i < settings->mNumProperties; i++) {
        const struct aiMetadataEntry *entry = &settings->mValues[i];
        if (strcmp(settings->mKeys[i].data, key) == 0)
            return entry->mType == AI_INT32    ? *(const int32_t *)entry->mData
                   : entry->mType == AI_FLOAT  ? (double)*(const float *)entry->mData
                   : entry->mType == AI_DOUBLE ? *(const double *)entry->mData
                                               : otherwise;
    }
    return otherwise;
}

/* An FBX keeps its own coordinates, though assimp from 5.4 on turns and scales its root. */
static WireSummary summarize(const struct aiScene *scene, const char *ending)
{
    if (strcmp(ending, "fbx") != 0 || !scene->mRootNode)
        return (WireSummary){.up = AXIS_Y, .metres = strcmp(ending, "3ds") != 0};
    aiIdentityMatrix4(&scene->mRootNode->mTransformation);
    double axis = setting_or(scene->mMetaData, "UpAxis", 1);
    return (WireSummary){.up = 2 * (uint32_t)CLAMP(axis, 0, 2) +
                               (setting_or(scene->mMetaData, "UpAxisSign", 1) < 0),
                         .metres = setting_or(scene->mMetaData, "UnitScaleFactor", 0) / 100};
}

static bool import(const char *ending, const char *folder, const Scope *scope, Asset *asset, Wire *wire,
                   Error *error)
{
    /* assimp goes by the ending, so it gets the one that the content has. */
    Path name = path_format("trifill-input.%s", ending);
    Files files = {.folder = folder, .scope = scope, .model_name = name.text, .names = &wire->files};
    if (!source_open(&files.model, "-", FROM_USER, error) || !mend_for_assimp(&files.model, ending, error))
        return false;
    struct aiFileIO io = files_io(&files);
    aiAttachLogStream(&(struct aiLogStream){note_loss, (void *)&wire->loss});
    struct aiPropertyStore *properties = aiCreatePropertyStore();
    aiSetImportPropertyInteger(properties, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    aiSetImportPropertyInteger(properties, AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, 1);
    const struct aiScene *scene = aiImportFileExWithProperties(name.text, 0, &io, properties);
    Path where = scope_describe(scope, folder);
    if (!scene && files.missing.text[0])
        return FAIL(error, "it needs the file '%s', which was not found; looked %s", files.missing.text,
                    where.text);
    if (!scene && strstr(aiGetErrorString(), "bad_alloc"))
        return FAIL(error, "out of memory; the file may be damaged");
    if (!scene)
        return FAIL(error, "cannot be read as %s, and may be damaged or cut off: %s", ending,
                    aiGetErrorString());

    if (!ARRAY_PUSH(wire->summary, summarize(scene, ending)) || !ARRAY_PUSH(wire->blob, '\0') ||
        !convert_materials(scene, wire))
        return FAIL_MEMORY(error);
    const Indices *smoothing = strcmp(ending, "3ds") == 0 ? read_smoothing_groups(&files.model, scene) : NULL;
    return convert_nodes(scene, smoothing, asset, wire, error) &&
           (ARRAY_PUSH(wire->blob, '\0') || FAIL_MEMORY(error));
}

int main(int count, char **arguments)
{
    if (count != 3 && count != 4) {
        fputs("trifill-import is run by trifill-view.\n", stderr);
        return 2;
    }
    Asset asset = {0};
    Wire wire = {0};
    Error error;
    Scope scope = count == 4 ? (Scope){CONFINED, path_format("%s", arguments[3])} : *FROM_FILE;
    send_verdict(import(arguments[1], arguments[2], &scope, &asset, &wire, &error) ? "" : error.text);
    wire.summary.items->meshes =
        (uint32_t)asset.meshes.count; /* NOLINT(clang-analyzer-core.NullDereference): a verdict that is not
                                         empty ends the process */
    (void)WIRE_ARRAYS(&wire, SEND);
    for (size_t i = 0; i < asset.meshes.count; i++)
        (void)WIRE_MESH_ARRAYS(&asset.meshes.items[i], SEND);
    end_answer();
}
