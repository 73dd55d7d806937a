#include "window/window.h"

#include "base/memory.h"
#include "window/remote_x11.h"

#include <SDL_image.h>
#include <fnmatch.h>
#include <unistd.h>

static bool driver_is(const char *name)
{
    return strcmp(SDL_GetCurrentVideoDriver(), name) == 0;
}

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value;
}

static bool start_video(const char *driver)
{
    SDL_SetHint("SDL_VIDEODRIVER", driver);
    return SDL_Init(SDL_INIT_VIDEO) == 0;
}

/* Left to itself, SDL takes any screen that it can reach: over ssh, the server's own console or desktop. */
static bool start_users_screen(void)
{
#ifdef __linux__
    const char *terminal = ttyname(STDIN_FILENO);
    bool at_console = terminal && fnmatch("/dev/tty[0-9]*", terminal, 0) == 0;
    if (!is_set("SDL_VIDEODRIVER"))
        return (is_set("DISPLAY") && start_video("x11")) ||
               ((is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET")) && start_video("wayland")) ||
               (at_console && start_video("KMSDRM"));
#endif
    return SDL_Init(SDL_INIT_VIDEO) == 0;
}

bool display_open(Error *error)
{
    /* SDL's defaults suit a game. */
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    /* With no display, SDL would settle for a driver that shows nothing. */
    if (start_users_screen() && !driver_is("offscreen") && !driver_is("dummy") && !driver_is("evdev"))
        return true;
    SDL_Quit();
    return FAIL(error, "there is no display to open a window on; use --output FILE.png to draw a picture, or "
                       "run it in a terminal");
}

bool window_open(Window *window, int width, int height, Error *error)
{
    /* On X11, SDL would present through OpenGL, which with no GPU takes longer than our whole frame.
     * Wayland and macOS have no other way. */
    bool x11 = driver_is("x11");
    if (x11) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
        allow_remote_x11();
    }
    *window = (Window){0};
    window->handle = SDL_CreateWindow("trifill", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, width,
                                      height, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (window->handle)
        window->presenter = SDL_CreateRenderer(window->handle, -1, x11 ? SDL_RENDERER_SOFTWARE : 0);
    if (!window->presenter)
        return FAIL(error, "cannot open a window: %s; --output FILE.png needs none", SDL_GetError());
    SDL_StopTextInput();
    return window_measure(window, error);
}

void window_close(Window *window)
{
    if (window->presenter)
        SDL_DestroyRenderer(window->presenter);
    if (window->handle)
        SDL_DestroyWindow(window->handle);
    /* The image readers load SDL2_image by name. This call also links it, so that it is there to be found. */
    IMG_Quit();
    /* SDL wakes itself through a second X connection. A busy server may get to that after the window has
     * gone, and closing the connection would read its BadWindow, which is fatal. */
    if (!driver_is("x11"))
        SDL_Quit();
}

bool window_measure(Window *window, Error *error)
{
    int width = 1;
    int height = 1;
    int points = 1;
    SDL_GetRendererOutputSize(window->presenter, &width, &height);
    SDL_GetWindowSize(window->handle, &points, NULL);
    window->density = (double)MAX(width, 1) / MAX(points, 1);
    width = CLAMP(width, 1, MAX_IMAGE_SIDE);
    height = CLAMP(height, 1, MAX_IMAGE_SIDE);
    if (window->texture && width == window->width && height == window->height)
        return true;
    if (window->texture)
        SDL_DestroyTexture(window->texture);
    window->texture = SDL_CreateTexture(window->presenter, SDL_PIXELFORMAT_RGB888,
                                        SDL_TEXTUREACCESS_STREAMING, width, height);
    window->width = width;
    window->height = height;
    return window->texture ||
           FAIL(error, "cannot make a window of %dx%d pixels: %s", width, height, SDL_GetError());
}

bool window_begin(const Window *window, Image *screen)
{
    void *pixels;
    int pitch;
    if (SDL_LockTexture(window->texture, NULL, &pixels, &pitch) != 0)
        return false;
    *screen = (Image){pixels, window->width, window->height, (size_t)pitch / sizeof(uint32_t)};

    return true;
}

void window_present(const Window *window)
{
    SDL_UnlockTexture(window->texture);
    SDL_RenderCopy(window->presenter, window->texture, NULL, NULL);
    SDL_RenderPresent(window->presenter);
}
