/* Buffers and their views. Only the bytes that are asked for are read. */
#pragma once

#include "formats/gltf/file.h"

/* False if it is no data URI. `bytes` starts zeroed. */
bool gltf_data_uri(Gltf *gltf, const json_t *object, Bytes *bytes);
/* Checks that `size` bytes from `offset` lie in the view, and the view in its buffer. `user` gets the blame.
 */
bool gltf_view_holds(Gltf *gltf, uint32_t view, uint64_t offset, uint64_t size, const json_t *user);
/* They must have been checked. */
bool gltf_view_read(Gltf *gltf, uint32_t view, uint64_t offset, size_t size, void *to);
/* In place of what `bytes` held. */
bool gltf_view_read_all(Gltf *gltf, uint32_t view, Bytes *bytes);
