/* glTF 2.0, as JSON or as GLB. */
#pragma once

#include "formats/common/reader.h"

bool gltf_read(Reader *reader);
