/* A 3MF package's model files: their objects, and the build that places them. */
#pragma once

#include "formats/threemf/filaments.h"
#include "formats/threemf/properties.h"
#include "formats/threemf/slicer.h"

/* A component of an object, or an item of the build. */
typedef struct Reference {
    uint32_t entry, id; /* the object's file, and its id there */
    Transform transform;
} Reference;

typedef struct Object {
    uint32_t id, name; /* the second in the graph's names */
    Range mesh, components;
    uint32_t copies; /* how many of the build's items have placed it so far */
} Object;

/* Starts zeroed. */
typedef struct Package {
    Reader *reader;
    Slicer slicer;
    Filaments filaments;
    Properties properties;
    Indices files; /* those that are named, the root first */
    Names ids;     /* each object's file and id */
    ARRAY(Object) objects;
    ARRAY(Reference) components, items;
} Package;

/* Adds the files that it names to those that are still to be read. */
bool package_read_file(Package *package, uint32_t entry);
/* NULL if there is none. */
Object *package_find(const Package *package, const Reference *reference);
