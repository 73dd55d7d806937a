/* A set of names, numbered in the order in which they were added. Starts zeroed. */
#pragma once

#include "base/memory.h"

typedef struct Names {
    Bytes text;
    ARRAY(size_t) starts;
    Indices slots; /* an open hash table of numbers */
} Names;

/* The name's number, or NO_INDEX. */
uint32_t names_find(const Names *names, const char *name);
/* The name's number, new if it was not there. NO_INDEX when memory runs out. */
uint32_t names_add(Names *names, const char *name);
/* For using it as a list, which may hold a name twice. Such a name cannot be found. False without memory. */
bool names_append(Names *names, const char *name);
/* Valid until the next name is added. */
const char *names_get(const Names *names, size_t number);
void names_free(Names *names);

static inline size_t names_count(const Names *names)
{
    return names->starts.count;
}
