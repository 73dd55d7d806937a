/* Nearly all of a large 3MF file is two tags, which every program spells alike:
 *
 *     <vertex x="1" y="2" z="3"/>    <triangle v1="0" v2="1" v3="2"/>
 *
 * Matching just those is many times faster than parsing XML. Each function takes text that ends in a zero,
 * and returns the end of the tag, or NULL for anything else. */
#pragma once

#include "formats/common/number.h"
#include "mesh/mesh.h"

/* Moves past white space and then `expected`, if that follows. */
static inline bool plain_skip(const char **at, const char *expected)
{
    while (**at == ' ' || **at == '\n' || **at == '\r' || **at == '\t')
        ++*at;
    for (; *expected; expected++, ++*at)
        if (**at != *expected)
            return false;
    return true;
}

static inline const char *plain_vertex(const char *at, Double3 *position)
{
    bool ok = plain_skip(&at, "<vertex x=\"") && (at = scan_decimal(at, '.', &position->x)) &&
              plain_skip(&at, "\" y=\"") && (at = scan_decimal(at, '.', &position->y)) &&
              plain_skip(&at, "\" z=\"") && (at = scan_decimal(at, '.', &position->z)) &&
              plain_skip(&at, "\"") && plain_skip(&at, "/>");
    return ok ? at : NULL;
}

static inline bool plain_corner(const char **at, size_t vertices, Corner *corner)
{
    int64_t index = -1;
    scan_integer(at, &index);
    corner->index[CHANNEL_POSITION] = (uint32_t)index;
    return (uint64_t)index < vertices;
}

/* Its corners must be among so many vertices. */
static inline const char *plain_triangle(const char *at, size_t vertices, Corner corners[3])
{
    bool ok = plain_skip(&at, "<triangle v1=\"") && plain_corner(&at, vertices, &corners[0]) &&
              plain_skip(&at, "\" v2=\"") && plain_corner(&at, vertices, &corners[1]) &&
              plain_skip(&at, "\" v3=\"") && plain_corner(&at, vertices, &corners[2]) &&
              plain_skip(&at, "\"") && plain_skip(&at, "/>");
    return ok ? at : NULL;
}
