#include "helpers/assimp/files.h"

#include "formats/common/locate.h"
#include "helpers/answer.h"

#include <unistd.h>

typedef struct File {
    struct aiFile procedures;
    Source source;
    uint64_t position;
} File;

static File *file_of(struct aiFile *file)
{
    return (File *)file;
}

static size_t read_file(struct aiFile *handle, char *to, size_t size, size_t count)
{
    File *file = file_of(handle);
    count = size > 0 ? MIN(count, (file->source.size - file->position) / size) : 0;
    if (!source_read(&file->source, file->position, to, size * count, NULL))
        return 0;
    file->position += size * count;
    return count;
}

static size_t tell_position(struct aiFile *handle)
{
    return file_of(handle)->position;
}

static size_t tell_size(struct aiFile *handle)
{
    return file_of(handle)->source.size;
}

static enum aiReturn seek(struct aiFile *handle, size_t offset, enum aiOrigin origin)
{
    File *file = file_of(handle);
    uint64_t position = offset + (origin == aiOrigin_CUR   ? file->position
                                  : origin == aiOrigin_END ? file->source.size
                                                           : 0);
    if (position > file->source.size)
        return aiReturn_FAILURE;
    file->position = position;
    return aiReturn_SUCCESS;
}

static bool open_source(Files *files, const char *name, Source *source)
{
    Error error;
    if (strcmp(path_name(name), files->model_name) == 0) {
        *source = (Source){"", dup(files->model.descriptor), files->model.size};
        return source->descriptor >= 0;
    }
    Path found;
    if (!locate_file(files->scope, files->folder, name, &found)) {
        files->missing = path_format("%s", name);
        return false;
    }
    bool opened = ARRAY_APPEND(*files->names, name, strlen(name) + 1) &&
                  source_open(source, found.text, files->scope, &error);
    source->name = "";
    return opened;
}

static struct aiFile *open_file(struct aiFileIO *io, const char *name, const char *mode)
{
    Files *files = (void *)io->UserData;
    File *file = memory_new(1, sizeof *file);
    if (!file || mode[0] != 'r' || !open_source(files, name, &file->source)) {
        free(file);
        return NULL;
    }
    /* Only a file's first opening counts, or a loop of them would never run out of time. */
    size_t known = names_count(&files->opened);
    if (names_add(&files->opened, name) == known) {
        files->bytes_opened += file->source.size;
        allow_for(files->bytes_opened, 1);
    }
    file->procedures = (struct aiFile){
        .ReadProc = read_file, .TellProc = tell_position, .FileSizeProc = tell_size, .SeekProc = seek};
    return &file->procedures;
}

static void close_file(UNUSED struct aiFileIO *io, struct aiFile *handle)
{
    source_close(&file_of(handle)->source);
    free(handle);
}

struct aiFileIO files_io(Files *files)
{
    return (struct aiFileIO){open_file, close_file, (void *)files};
}
