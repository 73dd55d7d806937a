#include "formats/import.h"

#include "config.h"
#include "formats/import_wire.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ; /* NOLINT(readability-redundant-declaration): only some systems declare it */

typedef struct Helper {
    Reader *reader;
    pid_t process;
    int output;
    bool out_of_memory;
} Helper;

static bool start_helper(Helper *helper, Format format)
{
    Reader *reader = helper->reader;
    Path program = path_beside_program("trifill-import", INSTALLED_HELPERS "/trifill-import");
    if (!path_is_file(program.text))
        return READER_FAIL(
            reader,
            "%s files need the helper trifill-import, which is built only with assimp and is not here",
            format_name(format));
    int ends[2];
    if (pipe(ends) != 0)
        return READER_FAIL(reader, "cannot start trifill-import: %s", strerror(errno));
    Double3 origin = reader->mesh->placement.origin;
    Path words[] = {path_format("%s", format_name(format)), path_format("%a", origin.x),
                    path_format("%a", origin.y), path_format("%a", origin.z)};
    char *arguments[] = {program.text,  words[0].text, reader->folder.text, words[1].text, words[2].text,
                         words[3].text, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, reader->source.descriptor, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addclose(&actions, ends[0]);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    int failure = posix_spawn(&helper->process, program.text, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    helper->output = ends[0];
    if (failure)
        close(ends[0]);
    return !failure || READER_FAIL(reader, "cannot start %s: %s", program.text, strerror(failure));
}

static bool receive(const Helper *helper, void *to, size_t size)
{
    enum { REPORT_EVERY_MS = 50 };
    for (size_t done = 0; done < size;) {
        if (!progress_report(helper->reader->loading->progress, 0))
            return false;
        if (poll(&(struct pollfd){helper->output, POLLIN, 0}, 1, REPORT_EVERY_MS) <= 0)
            continue;
        ssize_t got = read(helper->output, (char *)to + done, size - done);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += (size_t)MAX(got, 0);
    }
    return true;
}

/* Into an empty ARRAY. */
static bool receive_array(Helper *helper, void *items_pointer, size_t *count, size_t *capacity,
                          size_t item_size)
{
    uint64_t size;
    if (!receive(helper, &size, sizeof size) || size % item_size != 0)
        return false;
    helper->out_of_memory = !memory_grow(items_pointer, capacity, size / item_size, item_size);
    if (helper->out_of_memory)
        return false;
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    *count = size / item_size;
    return receive(helper, items, size);
}

#define RECEIVE(array) \
    receive_array(helper, &(array).items, &(array).count, &(array).capacity, sizeof *(array).items)

/* Ends the helper, and if its answer was not `whole`, says why. */
static bool finish_helper(const Helper *helper, bool whole)
{
    close(helper->output);
    kill(helper->process, SIGKILL);
    int status = 0;
    while (waitpid(helper->process, &status, 0) < 0 && errno == EINTR)
        continue;
    if (whole)
        return true;
    if (helper->out_of_memory)
        return READER_FAIL_MEMORY(helper->reader);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF)
        return READER_FAIL(helper->reader, "%s",
                           "assimp hung while reading it, and was stopped; the file is probably damaged");
    return READER_FAIL(helper->reader, "assimp crashed while reading it (%s); the file is probably damaged",
                       WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no answer");
}

static bool strokes_are_sound(const Strokes *strokes, size_t materials)
{
    for (size_t i = 0; i < strokes->count; i++)
        if (strokes->items[i].material > materials)
            return false;
    return true;
}

static bool image_is_sound(WireImage image, const Bytes *blob)
{
    return image.name < blob->count && image.bytes < blob->count && image.size <= blob->count - image.bytes;
}

/* A bad file may have had its way with the helper's memory. */
static bool is_sound(const Mesh *mesh, const Wire *wire)
{
    size_t materials = wire->materials.count;
    bool sound = mesh->corners[CHANNEL_POSITION].count % 3 == 0 &&
                 mesh->materials.count <= mesh_triangle_count(mesh) && wire->blob.count > 0 &&
                 wire->blob.items[wire->blob.count - 1] == '\0' &&
                 (wire->files.count == 0 || wire->files.items[wire->files.count - 1] == '\0');
    for (size_t i = 0; i < mesh->materials.count; i++)
        sound &= mesh->materials.items[i] <= materials;
    for (size_t i = 0; i < mesh->polygons.count; i++) {
        Polygon polygon = mesh->polygons.items[i];
        sound &= polygon.corner_count > 3 &&
                 (size_t)polygon.first_triangle + polygon.corner_count - 2 <= mesh_triangle_count(mesh);
    }
    for (size_t i = 0; i < materials; i++)
        sound &= image_is_sound(wire->materials.items[i].color, &wire->blob) &&
                 image_is_sound(wire->materials.items[i].mask, &wire->blob);
    return sound && strokes_are_sound(&mesh->lines, materials) && strokes_are_sound(&mesh->points, materials);
}

static ImageName image_name(WireImage image, const Bytes *blob)
{
    return (ImageName){blob->items + image.name, image.size > 0 ? blob->items + image.bytes : NULL,
                       image.size};
}

static bool add_materials(Reader *reader, const Wire *wire)
{
    for (size_t i = 0; i < wire->materials.count; i++) {
        const WireMaterial *sent = &wire->materials.items[i];
        Material material = sent->material;
        TextureRequest request = {NULL, image_name(sent->color, &wire->blob),
                                  image_name(sent->mask, &wire->blob), sent->alpha};
        if (!reader_texture(reader, &request, &material.texture))
            return false;
        material_tame(&material);
        if (!ARRAY_PUSH(reader->mesh->palette.materials, material))
            return READER_FAIL_MEMORY(reader);
    }
    for (size_t at = 0; at < wire->files.count; at += strlen(wire->files.items + at) + 1)
        reader_note_image(reader, NULL, wire->files.items + at);
    return true;
}

bool import_read(Reader *reader, Format format)
{
    Helper *helper = &(Helper){.reader = reader};
    if (!start_helper(helper, format))
        return false;
    Bytes complaint = {0};
    Wire wire = {0};
    Mesh *mesh = reader->mesh;
    bool whole = RECEIVE(complaint) &&
                 (complaint.count > 0 ||
                  (WIRE_MESH_ARRAYS(mesh, RECEIVE) && RECEIVE(wire.materials) && RECEIVE(wire.blob) &&
                   RECEIVE(wire.loss) && RECEIVE(wire.files) && is_sound(mesh, &wire)));
    bool ok = finish_helper(helper, whole) &&
              (complaint.count == 0 || READER_FAIL(reader, "%.*s", (int)complaint.count, complaint.items)) &&
              reader_check_count(reader, mesh->positions.count, "vertices") &&
              reader_check_count(reader, mesh_triangle_count(mesh), "triangles") &&
              add_materials(reader, &wire);
    if (ok && wire.loss.count > 0)
        READER_WARN(reader, "%.*s", (int)wire.loss.count, wire.loss.items);
    free(complaint.items);
    free(wire.loss.items);
    free(wire.materials.items);
    free(wire.blob.items);
    free(wire.files.items);
    return ok;
}
