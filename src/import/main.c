/* trifill-import: reads one model with assimp, for trifill-view. See formats/import_wire.h. */
#include "import/files.h"
#include "import/flatten.h"
#include "import/materials.h"
#include "import/precheck.h"

#include <assimp/cimport.h>
#include <assimp/config.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { ARGUMENT_FORMAT = 1, ARGUMENT_FOLDER, ARGUMENT_ORIGIN, ARGUMENTS = ARGUMENT_ORIGIN + 3 };

static bool send_bytes(const void *bytes, uint64_t size)
{
    return fwrite(&size, sizeof size, 1, stdout) == 1 && (size == 0 || fwrite(bytes, size, 1, stdout) == 1);
}

#define SEND(array) send_bytes((array).items, (array).count * sizeof *(array).items)

/* assimp tells of faces that it drops or bends only in its log, among much else. */
static void note_loss(const char *message, char *context)
{
    Bytes *loss = (void *)context;
    const char *text = strstr(message, ": ");
    bool is_loss = strcasestr(message, "dropped") || strcasestr(message, "out of range") ||
                   strcasestr(message, "OFF: Faces");
    if (is_loss && text && loss->count == 0 && !ARRAY_APPEND(*loss, text + 2, strcspn(text + 2, "\n")))
        loss->count = 0;
}

static bool import(const char *format, const char *folder, Mesh *mesh, Wire *wire, Error *error)
{
    Source source;
    Error hint = {""};
    if (!source_open(&source, "-", NAMED_BY_USER, error) || !precheck(&source, format, &hint, error))
        return false;
    /* assimp goes by the ending, so it gets the one that the content has. */
    Path name = path_format("trifill-input.%s", format);
    Files files = {.folder = folder, .model = name.text, .names = &wire->files};
    struct aiFileIO io = files_io(&files);
    aiAttachLogStream(&(struct aiLogStream){note_loss, (void *)&wire->loss});
    struct aiPropertyStore *properties = aiCreatePropertyStore();
    aiSetImportPropertyInteger(properties, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    const struct aiScene *scene = aiImportFileExWithProperties(name.text, 0, &io, properties);
    if (!scene && files.missing.text[0])
        return FAIL(error, "it needs the file '%s', which was not found in %s/", files.missing.text, folder);
    if (!scene && strstr(aiGetErrorString(), "bad_alloc"))
        return FAIL(error, "out of memory; the file may be damaged");
    if (!scene)
        return FAIL(error, "cannot be read as %s, and may be damaged or cut off: %s%s%s", format, hint.text,
                    hint.text[0] ? ": " : "", aiGetErrorString());
    bool is_gltf = strncmp(format, "gl", 2) == 0;
    return flatten_scene(scene, is_gltf, mesh, error) &&
           (convert_materials(scene, is_gltf, wire) || FAIL_MEMORY(error));
}

int main(int count, char **arguments)
{
    if (count != ARGUMENTS) {
        fputs("trifill-import is run by trifill-view.\n", stderr);
        return 2;
    }
    char **origin = arguments + ARGUMENT_ORIGIN;
    Mesh mesh = {
        .placement.origin = {strtod(origin[0], NULL), strtod(origin[1], NULL), strtod(origin[2], NULL)}};
    Wire wire = {0};
    Error error = {""};
    bool sent = import(arguments[ARGUMENT_FORMAT], arguments[ARGUMENT_FOLDER], &mesh, &wire, &error)
                    ? send_bytes("", 0) && WIRE_MESH_ARRAYS(&mesh, SEND) && SEND(wire.materials) &&
                          SEND(wire.blob) && SEND(wire.loss) && SEND(wire.files)
                    : send_bytes(error.text, strlen(error.text));
    /* The system takes back memory faster than assimp would. */
    _exit(sent && fflush(stdout) == 0 ? 0 : 1);
}
