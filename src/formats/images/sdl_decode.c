/* SDL2_image brings SDL and some seventy other libraries, X11 among them. It is loaded only for an image that
 * needs it, so that a program can read models without linking any of them. */
#include "base/memory.h"
#include "config.h"
#include "formats/common/shared_library.h"
#include "formats/images/decoders.h"

#if HAS_SDL_IMAGE

#include <SDL_image.h>
#include <pthread.h>

static void *library;
#define SDL(function) SHARED_FUNCTION(library, function)

static void load_library(void)
{
    static const char *const names[] = {"libSDL2_image-2.0.so.0", "libSDL2_image-2.0.0.dylib", NULL};
    library = shared_library_load(names);
    /* It would set this codec up on its first use, which only one thread may do. */
    if (library)
        SDL(IMG_Init)(IMG_INIT_TIF);
}

bool sdl_decode(const uint8_t *bytes, size_t size, bool is_tga, Image *image, Error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_library);
    if (!library)
        return FAIL(error, "its format needs SDL2_image, which is not installed");
    SDL_Surface *decoded =
        SDL(IMG_LoadTyped_RW)(SDL(SDL_RWFromConstMem)(bytes, (int)size), 1, is_tga ? "TGA" : NULL);
    SDL_Surface *surface =
        decoded ? SDL(SDL_ConvertSurfaceFormat)(decoded, SDL_PIXELFORMAT_ARGB8888, 0) : NULL;
    SDL(SDL_FreeSurface)(decoded);
    bool ok = surface && surface->w > 0 && surface->h > 0 ? image_resize(image, surface->w, surface->h, error)
                                                          : FAIL(error, "%s", SDL(SDL_GetError)());
    if (ok)
        image_copy(image, &(Image){surface->pixels, surface->w, surface->h, (size_t)surface->pitch / 4});
    SDL(SDL_FreeSurface)(surface);
    return ok;
}
#else
bool sdl_decode(UNUSED const uint8_t *bytes, UNUSED size_t size, UNUSED bool is_tga, UNUSED Image *image,
                Error *error)
{
    return FAIL(error, "its format needs SDL2_image, which this build was made without");
}
#endif
