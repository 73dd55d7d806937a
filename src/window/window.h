/* The SDL window, and getting a picture onto it through a streaming texture. */
#pragma once

#include "image/image.h"

#include <SDL.h>

typedef struct Window {
    SDL_Window *handle;
    SDL_Renderer *presenter;
    SDL_Texture *texture;
    int width, height; /* in pixels */
    double density;    /* pixels to one of the mouse's units; over 1 on HiDPI screens */
} Window;

/* Starts SDL's video system. False if there is no display. */
bool display_open(Error *error);

/* To be closed even if false. Closing also ends the video system. */
bool window_open(Window *window, int width, int height, Error *error);
void window_close(Window *window);

/* Follows a change of the window's size. */
bool window_measure(Window *window, Error *error);

/* Lends the texture's memory, to be painted whole. */
bool window_begin(const Window *window, Image *screen);
void window_present(const Window *window);
