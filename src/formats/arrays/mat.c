/* For each variable the helper sends its type, item size, rows and columns; its name; and its numbers. An
 * empty array and a second verdict end the list. */
#include "formats/arrays/arrays.h"
#include "formats/arrays/meaning.h"
#include "formats/external/helper.h"

static bool receive_variable(Helper *helper, const uint64_t shape[4], ArrayTable *table)
{
    Bytes name = {0};
    Bytes data = {0};
    bool ok = HELPER_RECEIVE(helper, name) && name.count > 0 && name.items[name.count - 1] == '\0' &&
              HELPER_RECEIVE(helper, data);
    Array array = {
        .type = (char)shape[0], .size = shape[1], .big_endian = HOST_IS_BIG_ENDIAN, .by_columns = true};
    if (number_type_exists(array.type, array.size) && array_set_shape(&array, shape + 2, 2, data.count))
        array.data = data.items;
    helper->out_of_memory |= !table_own(table, data.items) || (ok && !table_add(table, name.items, array));
    free(name.items);
    return ok && !helper->out_of_memory;
}

bool mat_read(Reader *reader)
{
    Helper helper = {reader, "trifill-mat", "matio", "libmatio-dev"};
    if (!helper_start(&helper, &reader->source, (const char *[]){NULL}))
        return false;
    ArrayTable table = {0};
    ARRAY(uint64_t) shape = {0};
    bool whole = helper_succeeded(&helper);
    while (whole && (whole = HELPER_RECEIVE(&helper, shape)) && shape.count == 4)
        whole = receive_variable(&helper, shape.items, &table);
    bool ok = helper_finish(&helper, whole && helper_succeeded(&helper)) && table_to_model(reader, &table, 1);
    free(shape.items);
    table_free(&table);
    return ok;
}
