/* How much a model may take, for the size of its files. A small file can name one thing many times, or count
 * things that it does not hold. So readers claim what they are about to make before they make it. */
#pragma once

#include "base/error.h"

#include <stdint.h>

/* Starts zeroed, but for the first member. */
typedef struct Budget {
    bool is_confined;     /* which makes the limits tighter */
    double file_bytes;    /* of the files on disk that have been read, each counted once */
    double bytes, texels; /* claimed so far */
} Budget;

/* Roughly what each takes while a model is built. */
enum { BYTES_PER_ELEMENT = 48, BYTES_PER_COPY = 256 };

double budget_bytes_left(const Budget *budget);
/* The errors below name the limit and `things`, such as "copies", but not the file. */

/* Whether `bytes` are within the limit by themselves. */
bool budget_allows(const Budget *budget, double bytes, const char *things, Error *error);
bool budget_claim(Budget *budget, double bytes, const char *things, Error *error);
bool budget_claim_texels(Budget *budget, double texels, Error *error);
bool budget_allows_unpacking(const Budget *budget, double unpacked, Error *error);
