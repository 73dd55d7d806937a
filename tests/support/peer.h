/* The same picture from Mesa's llvmpipe, drawn as a careful OpenGL program would: static indexed buffers with
 * every shared vertex shared, one draw call, a shader made for the mode, and an off-screen target.
 * Its matrices and shaders owe nothing to our renderer. It takes shots like those of shot_for_peer(). */
#pragma once

#include "render/renderer.h"

typedef struct Peer Peer;

/* Aborts if llvmpipe cannot be had. */
Peer *peer_create(const Shot *shot, int width, int height);
void peer_destroy(Peer *peer);

/* Returns when the frame is finished. */
void peer_draw(Peer *peer, const Camera *camera);
/* The caller frees it. */
Image peer_picture(const Peer *peer);
const char *peer_version(void);
