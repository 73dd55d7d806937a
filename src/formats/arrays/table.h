/* The named arrays of a file, and making a model of them. */
#pragma once

#include "formats/common/bytes.h"
#include "formats/common/reader.h"

/* Of at most two dimensions: a scalar is 1 by 1, and a vector 1 by n. */
typedef struct Array {
    const char *data; /* NULL if it holds anything but plain numbers */
    char type;        /* as read_number() takes it */
    size_t size, rows, columns;
    bool big_endian, by_columns;
} Array;

/* Starts zeroed. */
typedef struct ArrayTable {
    Names names;
    ARRAY(Array) arrays;
    ARRAY(void *) owned; /* memory that the arrays point into */
} ArrayTable;

static inline double array_at(const Array *array, size_t row, size_t column)
{
    size_t place = array->by_columns ? column * array->rows + row : row * array->columns + column;
    return read_number(array->data + place * array->size, array->type, array->size, array->big_endian);
}

/* Of two arrays with one name, the first is used. These two are false when memory runs out. */
bool table_add(ArrayTable *table, const char *name, Array array);
/* Takes the memory over, even if false. */
bool table_own(ArrayTable *table, void *memory);
void table_free(ArrayTable *table);

/* Sets the type from NumPy's name for it, such as "<f8". False if it is no plain number. */
bool array_set_type(Array *array, const char *name);
/* Sets rows and columns, leaving out dimensions of 1 beyond the second. False if more remain, or if `bytes`
 * are too few. The type must be set. */
bool array_set_shape(Array *array, const uint64_t *dimensions, size_t count, size_t bytes);

Array array_transposed(Array array);

/* Whether it has an array of one of these names, usable or not. */
bool table_has(const ArrayTable *table, const char *names);
/* The first usable one among a list of names such as "faces F", or NULL. */
const Array *table_find(const ArrayTable *table, const char *names);
/* With from `least` to `most` columns, turned over if need be. False if there is none such. */
bool table_find_rows(const ArrayTable *table, const char *names, size_t least, size_t most, Array *found);
