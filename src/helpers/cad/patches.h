/* From OpenCASCADE's meshed faces and curves to plain arrays. */
#pragma once

#include "helpers/cad/cad.h"

#include <TopoDS_Shape.hxx>
#include <vector>

struct ColoredShape {
    TopoDS_Shape shape; /* a face, or an edge that belongs to none */
    CadColor color;
};

/* Adds one mesh of all these. CAD_NONE if they come to nothing. */
uint32_t add_mesh_of(Builder *builder, const std::vector<ColoredShape> &shapes);
