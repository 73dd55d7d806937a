/* The probe on the screen: the pixels about the pointer, enlarged, and the numbers of the middle one. */
#pragma once

#include "app/stage.h"
#include "render/inspect/probe.h"

/* Probes under the pointer, and outlines the triangle in the picture. False if it is outside. `is_rough` says
 * that the picture was drawn as in motion. */
bool magnifier_look(const Stage *stage, bool is_rough, const Desk *desk, Probe *probe);
/* `picture` is the one on the screen, without overlays. */
void magnifier_draw(const Stage *stage, const Image *picture, const Probe *probe, bool left_is_free,
                    Desk *desk);
