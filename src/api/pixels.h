/* Filling the caller's arrays. The two that draw are false when memory runs out. */
#pragma once

#include "api/trifill.h"
#include "compose/composer.h"
#include "document/document.h"

bool pixels_check(const TrifillPixels *pixels, Error *error);

/* `image` is working memory. */
bool pixels_draw_color(const TrifillPixels *pixels, Composer *composer, const Shot *shot, Image *image);

/* All the others that are wanted. `follows_color` if the composer's last work was this very picture. */
bool pixels_draw_geometry(const TrifillPixels *pixels, Composer *composer, const Shot *shot,
                          const Document *document, bool follows_color);
