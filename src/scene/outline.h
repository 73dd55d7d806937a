/* Finding a scene's outermost vertices without visiting all: a cluster that lies within what has been found
 * so far is skipped. */
#pragma once

#include "scene/draw.h"

/* In the scene's stored coordinates. */
typedef struct Outline {
    /* Whether it holds the box with this centre and half size already. */
    bool (*holds)(const void *shape, Double3 centre, Double3 reach);
    void (*include)(void *shape, Double3 point);
    void *shape;
} Outline;

void outline_draws(const Outline *outline, const Draw *draws, size_t count);

/* Of the vertices themselves, not of their boxes. */
Box draws_bounds(const Draw *draws, size_t count);
