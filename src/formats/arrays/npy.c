/* A .npy file is a short header, written as a Python dictionary, and then either numbers or a pickle. */
#include "formats/arrays/arrays.h"
#include "formats/arrays/meaning.h"
#include "formats/arrays/unpickle.h"

enum { LENGTH_AT = 8, MAX_DIMENSIONS = 32, LONGEST_HEADER = 1 << 16 };

/* What follows a key of the header, or nothing. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static size_t read_shape(const char *at, uint64_t dimensions[MAX_DIMENSIONS])
{
    size_t count = 0;
    while (count < MAX_DIMENSIONS && *(at += strspn(at, "(, L")) >= '0' && *at <= '9') {
        char *end;
        dimensions[count++] = strtoull(at, &end, 10);
        at = end;
    }
    return count;
}

static bool add_file(Reader *reader, const Source *source, const char *name, ArrayTable *table)
{
    Error *error = reader->loading->error;
    Bytes file = {0};
    bool read = source_read_all(source, &file, error);
    if (!table_own(table, file.items) || !read)
        return read && READER_FAIL_MEMORY(reader);
    if (file.count < LENGTH_AT + 4 || memcmp(file.items, "\x93NUMPY", 6) != 0)
        return FAIL(error, "%s: does not start as a NumPy file does", source->name);
    size_t start = LENGTH_AT + (file.items[6] == 1 ? 2 : 4);
    size_t length = file.items[6] == 1 ? read_u16(file.items + LENGTH_AT, false)
                                       : read_u32(file.items + LENGTH_AT, false);
    if (length == 0 || start + length > file.count)
        return FAIL(error, "%s: the file is cut off in its header", source->name);
    const char *header = file.items + start;
    file.items[start + length - 1] = '\0';
    const char *body = header + length;
    size_t size = file.count - start - length;

    const char *type = value_of(header, "descr");
    if (strncmp(type, "|O", 2) == 0)
        return unpickle_arrays(body, size, name, &reader->budget, table, error) ||
               FAIL(error, "%s: %s", source->name, error->text);
    uint64_t dimensions[MAX_DIMENSIONS];
    size_t count = read_shape(value_of(header, "shape"), dimensions);
    Array array = {.by_columns = *value_of(header, "fortran_order") == 'T'};
    if (array_set_type(&array, type) && array_set_shape(&array, dimensions, count, SIZE_MAX)) {
        if (!array_set_shape(&array, dimensions, count, size))
            return FAIL(error,
                        "%s: the header promises %zu by %zu numbers, but the file is cut off at byte %zu",
                        source->name, array.rows, array.columns, file.count);
        array.data = body;
    }
    return table_add(table, name, array) || READER_FAIL_MEMORY(reader);
}

bool npy_read(Reader *reader)
{
    ArrayTable table = {0};
    bool ok = add_file(reader, &reader->source, "", &table) && table_to_model(reader, &table, 0);
    table_free(&table);
    return ok;
}

bool npz_read(Reader *reader)
{
    ArrayTable table = {0};
    bool ok = true;
    for (uint32_t entry = 0; ok && entry < archive_count(reader->archive); entry++) {
        Path inside = archive_entry_name(reader->archive, entry);
        Path whole = path_format("%s/%s", reader->source.name, inside.text);
        Path name = path_stem(inside.text);
        Source source;
        ok = archive_extract(reader->archive, entry, whole.text, &source, reader->loading->error) &&
             add_file(reader, &source, name.text, &table);
        source_close(&source);
    }
    ok = ok && table_to_model(reader, &table, 0);
    table_free(&table);
    return ok;
}
