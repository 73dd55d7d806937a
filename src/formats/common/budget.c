#include "formats/common/budget.h"

#include <math.h>

/* A limit is the larger of a fixed floor and a multiple of the files' size. */
typedef struct Limit {
    double floor, per_file_byte;
} Limit;

/* Each pair is the usual limit, and the one under --confine. An 8-bit PNG of one colour holds about 1,000
 * texels in a byte, and the largest texture has 268 million. */
static const Limit MEMORY[] = {{1e9, 1000}, {256e6, 200}};
static const Limit TEXELS[] = {{600e6, 1100}, {150e6, 100}};
static const Limit UNPACKED[] = {{1e9, 1000}, {128e6, 100}};

static double most(const Limit *limit, double file_bytes)
{
    return fmax(limit->floor, limit->per_file_byte * file_bytes);
}

static const char *whose(const Budget *budget)
{
    return budget->is_confined ? "--confine's" : "the";
}

double budget_bytes_left(const Budget *budget)
{
    return most(&MEMORY[budget->is_confined], budget->file_bytes) - budget->bytes;
}

bool budget_allows(const Budget *budget, double bytes, const char *things, Error *error)
{
    const Limit *limit = &MEMORY[budget->is_confined];
    return bytes <= most(limit, budget->file_bytes) ||
           FAIL(error,
                "its %s are over %s limit for a file of this size: they would take over %.0f MB, and over "
                "%.0f times that size",
                things, whose(budget), limit->floor / 1e6, limit->per_file_byte);
}

bool budget_claim(Budget *budget, double bytes, const char *things, Error *error)
{
    budget->bytes += bytes;
    return budget_allows(budget, budget->bytes, things, error);
}

bool budget_claim_texels(Budget *budget, double texels, Error *error)
{
    double limit = most(&TEXELS[budget->is_confined], budget->file_bytes);
    budget->texels += texels;
    return budget->texels <= limit ||
           FAIL(error, "its textures are over %s limit for files of this size, which is %.0f million texels",
                whose(budget), limit / 1e6);
}

bool budget_allows_unpacking(const Budget *budget, double unpacked, Error *error)
{
    const Limit *limit = &UNPACKED[budget->is_confined];
    return unpacked <= most(limit, budget->file_bytes) ||
           FAIL(error, "is over %s limit for archives: it unpacks to over %s", whose(budget),
                budget->is_confined ? "100 times its size and over 128 MB"
                                    : "1,000 times its size and over 1 GB");
}
