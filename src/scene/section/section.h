/* A scene with one side of a plane cut away, and solid faces where that opens a closed surface. It is a scene
 * like any other, so renderers, shadows and picking need know nothing of sections. */
#pragma once

#include "scene/scene.h"
#include "scene/section/cutting.h"
#include "scene/section/loops.h"
#include "scene/section/plane.h"

/* Starts zeroed, and keeps its memory. */
typedef struct Section {
    Scene scene; /* shares what it can with the whole one */
    uint64_t whole_version;
    SectionPlane plane;
    double overlap;

    ARRAY(Cutting *) cuttings;
    size_t cuttings_used, corners_made;
    bool is_over_limit; /* so the last scene was left whole */
    Segments outline;
    Indices owners; /* while it is being cut: the part or copy that each segment is of */
    bool has_shades;
    Trapezoids trapezoids;
    Geometry face; /* its material is the one after the palette's, and it belongs to no node */
    int axis;      /* the plane's x and y are the two axes after this */
    float height;
} Section;

#define SECTION_OVER_LIMIT \
    "the section is over the limit: it cuts too many triangles, or its outlines cross too often"

/* Where the plane is along its axis, in the file's coordinates. */
double section_value(const Scene *whole, SectionPlane plane);
/* The scene to draw, which lasts until the next call; NULL when memory runs out. The face is made of strips
 * that reach over each other by `overlap`, which should be a small part of a pixel. */
const Scene *section_cut(Section *section, const Scene *whole, SectionPlane plane, double overlap,
                         bool with_shades);
/* A point of the outline, in stored coordinates. */
Float3 section_point(const Section *section, Float2 in_plane);
/* For a triangle of the section's scene that is a piece of one, that one's corners in stored coordinates. */
bool section_whole_triangle(const Section *section, uint32_t triangle, Double3 corners[3]);
void section_free(Section *section);
