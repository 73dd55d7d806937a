/* Python's pickles, protocols 2 to 5, read as data. Where a pickle would call something, the call is only
 * written down: nothing is ever looked up or run. */
#pragma once

#include "base/error.h"
#include "base/memory.h"
#include "formats/common/budget.h"

typedef enum ValueType {
    PICKLED_NONE,
    PICKLED_NUMBER,
    PICKLED_TEXT,
    PICKLED_LIST,
    PICKLED_DICT,
    PICKLED_CALL
} ValueType;

/* Values refer to each other by number, and may do so in circles. */
typedef struct Pickled {
    ValueType type;
    double number;
    const char *text; /* bytes or UTF-8, in the pickle; for a global, its name */
    size_t length;
    Indices items;                     /* of a list or tuple; of a dictionary, keys and values in turn */
    uint32_t callee, arguments, state; /* of a call; value 0 is None */
} Pickled;

typedef struct Pickle {
    ARRAY(Pickled) values;
    uint32_t root;
} Pickle;

/* `pickle` starts zeroed, and is to be freed even if false. */
bool pickle_read(Pickle *pickle, const char *bytes, size_t size, Budget *budget, Error *error);
void pickle_free(Pickle *pickle);
