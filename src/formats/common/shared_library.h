/* Libraries that are loaded when they are first needed, in place of being linked. */
#pragma once

#include <dlfcn.h>
#include <stddef.h>

/* A function of a loaded library, with the type that the library's header declares. */
#define SHARED_FUNCTION(library, function) ((__typeof__(function) *)dlsym(library, #function))

/* Loads the first of `names` that is installed; NULL if none is. The list ends with NULL. */
static inline void *shared_library_load(const char *const names[])
{
    void *library = NULL;
    for (size_t i = 0; !library && names[i]; i++)
        library = dlopen(names[i], RTLD_LAZY);
    return library;
}
