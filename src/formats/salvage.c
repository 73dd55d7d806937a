#include "formats/salvage.h"

#include "formats/common/textures.h"

#include <ctype.h>

#define NAMED_ENDINGS "png jpg jpeg tga bmp gif tif tiff webp dds hdr npy bin mtl"

enum { CHUNK = 1 << 16, LONGEST_NAME = 512, LONGEST_ENDING = 4 };

/* A name may hold blanks, so each word before its ending could be its first. */
static void note_name(Reader *reader, const char *folder, const char *earliest, const char *end,
                      Names *libraries)
{
    for (const char *start = end - 1; start >= earliest && (uint8_t)*start >= ' ' && !strchr("\"<>", *start);
         start--) {
        if (start > earliest && (uint8_t)start[-1] > ' ' && !strchr("\"'<>=", start[-1]))
            continue;
        Path name = path_format("%.*s", (int)(end - start), start);
        Path found;
        reader_note_image(reader, folder, name.text);
        if (libraries && path_has_ending(name.text, "mtl") &&
            reader_locate(reader, folder, name.text, &found))
            names_add(libraries, found.text);
    }
}

/* Each piece is read with a margin on both sides, so that no name is cut in two. */
static void scan(Reader *reader, const Source *source, const char *folder, Names *libraries)
{
    char bytes[LONGEST_NAME + CHUNK + LONGEST_ENDING + 2];
    for (uint64_t offset = 0; offset < source->size; offset += CHUNK) {
        size_t before = MIN(offset, LONGEST_NAME);
        size_t size = MIN(source->size - offset + before, sizeof bytes - 1);
        if (!progress_report(reader->loading->progress, 0) ||
            !source_read(source, offset - before, bytes, size, NULL))
            return;
        bytes[size] = '\0';
        for (size_t dot = before; dot < MIN(before + CHUNK, size); dot++) {
            if (bytes[dot] != '.' || !isalpha((uint8_t)bytes[dot + 1]))
                continue;
            char name[LONGEST_ENDING + 3] = "a.";
            size_t length = 0;
            for (; length < LONGEST_ENDING && isalpha((uint8_t)bytes[dot + 1 + length]); length++)
                name[2 + length] = bytes[dot + 1 + length];
            if (path_has_ending(name, NAMED_ENDINGS))
                note_name(reader, folder, bytes + dot - MIN(dot, LONGEST_NAME), bytes + dot + 1 + length,
                          libraries);
        }
    }
}

void salvage_file_names(Reader *reader)
{
    Names libraries = {0};
    if (!reader->archive)
        scan(reader, &reader->source, reader->folder.text, &libraries);
    for (size_t i = 0; i < names_count(&libraries); i++) {
        Source source;
        Error ignored;
        Path folder = path_folder(names_get(&libraries, i));
        if (reader_open(reader, names_get(&libraries, i), &source, &ignored) &&
            source_decode(&source, &ignored))
            scan(reader, &source, folder.text, NULL);
        source_close(&source);
    }
    names_free(&libraries);
}
