/* trifill-import: reads one model with assimp, for trifill-view. See formats/external/import_wire.h. */
#include "helpers/answer.h"
#include "helpers/assimp/conversion.h"
#include "helpers/assimp/files.h"
#include "helpers/assimp/mend.h"
#include "helpers/assimp/smoothing.h"

#include <assimp/cimport.h>
#include <assimp/config.h>

/* assimp tells of faces that it drops or bends only in its log, among much else. */
static void note_loss(const char *message, char *context)
{
    static bool has_warned;
    const char *text = strstr(message, ": ");
    if (text && !has_warned && (strcasestr(message, "dropped") || strcasestr(message, "out of range"))) {
        wire_warn((void *)context, "%.*s", (int)strcspn(text + 2, "\n"), text + 2);
        has_warned = true;
    }
}

/* An FBX keeps its own coordinates, though assimp from 5.4 on turns and scales its root. */
static WireSummary summarize(const struct aiScene *scene, const char *ending)
{
    if (strcmp(ending, "fbx") != 0 || !scene->mRootNode)
        return (WireSummary){.up = AXIS_Y, .metres = strcmp(ending, "3ds") != 0};
    aiIdentityMatrix4(&scene->mRootNode->mTransformation);
    double axis = metadata_or(scene->mMetaData, "UpAxis", 1);
    return (WireSummary){.up = 2 * (uint32_t)CLAMP(axis, 0, 2) +
                               (metadata_or(scene->mMetaData, "UpAxisSign", 1) < 0),
                         .metres = metadata_or(scene->mMetaData, "UnitScaleFactor", 0) / 100};
}

static bool import(const char *ending, const char *folder, const Scope *scope, Asset *asset, Wire *wire,
                   Error *error)
{
    /* assimp goes by the ending, so it gets the one that the content has. */
    Path name = path_format("trifill-input.%s", ending);
    Files files = {.folder = folder, .scope = scope, .model_name = name.text, .names = &wire->files};
    if (!source_open(&files.model, "-", FROM_USER, error) ||
        !mend_for_assimp(&files.model, ending, wire, error))
        return false;
    struct aiFileIO io = files_io(&files);
    aiAttachLogStream(&(struct aiLogStream){note_loss, (void *)wire});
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

    const Indices *smoothing = strcmp(ending, "3ds") == 0 ? read_smoothing_groups(&files.model, scene) : NULL;
    Conversion job = {scene, strcmp(ending, "fbx") == 0, smoothing, asset, wire, error};
    if (!ARRAY_PUSH(wire->summary, summarize(scene, ending)) || !ARRAY_PUSH(wire->blob, '\0') ||
        !convert_materials(&job))
        return FAIL_MEMORY(error);
    return convert_nodes(&job) && ((convert_rigs(&job) && convert_clips(&job)) || FAIL_MEMORY(error));
}

int main(int count, char **arguments)
{
    if (count != 3 && count != 4) {
        fputs("trifill-import is run by trifill-view.\n", stderr);
        return 2;
    }
    begin_answer();
    Asset asset = {0};
    Wire wire = {0};
    Error error;
    Scope scope = count == 4 ? (Scope){CONFINED, path_format("%s", arguments[3])} : *FROM_FILE;
    if (import(arguments[1], arguments[2], &scope, &asset, &wire, &error))
        send_model(&wire, &asset);
    send_verdict(error.text);
}
