#include "formats/arrays/table.h"

bool table_add(ArrayTable *table, const char *name, Array array)
{
    uint32_t number = names_add(&table->names, name);
    return number != NO_INDEX && (number < table->arrays.count || ARRAY_PUSH(table->arrays, array));
}

bool table_own(ArrayTable *table, void *memory)
{
    if (ARRAY_PUSH(table->owned, memory))
        return true;
    free(memory);
    return false;
}

void table_free(ArrayTable *table)
{
    for (size_t i = 0; i < table->owned.count; i++)
        free(table->owned.items[i]);
    free(table->owned.items);
    free(table->arrays.items);
    names_free(&table->names);
}

bool array_set_type(Array *array, const char *name)
{
    array->big_endian = *name == '>';
    name += *name && strchr("<>|=", *name);
    array->type = (char)(*name == 'b' ? 'u' : *name);
    array->size = *name ? strtoul(name + 1, NULL, 10) : 0;
    return number_type_exists(array->type, array->size);
}

bool array_set_shape(Array *array, const uint64_t *dimensions, size_t count, size_t bytes)
{
    array->rows = array->columns = 1;
    for (size_t i = 0, kept = 0; i < count; i++) {
        if (dimensions[i] == 1 && count > 2)
            continue;
        if (++kept > 2)
            return false;
        array->rows = array->columns;
        array->columns = dimensions[i];
    }
    return (double)array->rows * (double)array->columns * (double)array->size <= (double)bytes;
}

static const Array *find(const ArrayTable *table, const char *names, bool must_be_usable)
{
    do {
        size_t length = strcspn(names, " ");
        Path name = path_format("%.*s", (int)length, names);
        uint32_t number = names_find(&table->names, name.text);
        if (number < table->arrays.count && (table->arrays.items[number].data || !must_be_usable))
            return &table->arrays.items[number];
        names += length + (names[length] == ' ');
    } while (*names);
    return NULL;
}

bool table_has(const ArrayTable *table, const char *names)
{
    return find(table, names, false);
}

const Array *table_find(const ArrayTable *table, const char *names)
{
    return find(table, names, true);
}

Array array_transposed(Array array)
{
    size_t rows = array.rows;
    array.rows = array.columns;
    array.columns = rows;
    array.by_columns = !array.by_columns;
    return array;
}

bool table_find_rows(const ArrayTable *table, const char *names, size_t least, size_t most, Array *found)
{
    const Array *array = table_find(table, names);
    if (!array)
        return false;
    /* Where either way would do, 3 is likelier than any other width. */
    bool is_transposed =
        array->columns < least || array->columns > most ||
        (array->rows == 3 && array->columns > 3 && least <= 3 && most >= 3 && array->columns != 6);
    *found = is_transposed ? array_transposed(*array) : *array;
    return found->columns >= least && found->columns <= most;
}
