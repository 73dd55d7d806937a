/* The picture that glass refracts: the scene without that glass, and mipmaps of it for glass that is rough.
 */
#pragma once

#include "render/frame.h"

/* Starts zeroed, and keeps its memory. */
typedef struct BehindGlass {
    Scene scene;
    Backlight backlight;
    Indices texels;
} BehindGlass;

/* Lists all that `whole` draws but its glass. NULL when memory runs out. */
const Scene *behind_glass_scene(BehindGlass *behind, const Scene *whole);

/* Makes room for a picture of about this size, to be drawn into. It has no pixels when memory runs out. */
Image behind_glass_image(BehindGlass *behind, int width, int height);

/* Once it is drawn, in this frame. */
void behind_glass_finish(BehindGlass *behind, const Frame *frame, Pool *pool);

void behind_glass_free(BehindGlass *behind);
