/* From the tree of a meshed XCAF document to nodes. Each solid is a part, and so is what a product has
 * besides. */
#pragma once

#include "helpers/cad/cad.h"

#include <TDF_LabelSequence.hxx>
#include <string>
#include <unordered_map>

/* By the solid's TShape. */
using SolidNames = std::unordered_map<const void *, std::string>;

/* With `of_curves` the edges that belong to no face are drawn, in place of the faces. */
void add_assemblies(Builder *builder, const TDF_LabelSequence &roots, const SolidNames &names,
                    bool of_curves);
