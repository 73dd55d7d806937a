/* The probe on the screen: the pixels about the pointer, enlarged, and the numbers of the middle one. */
#pragma once

#include "app/ui/card.h"
#include "app/viewer.h"
#include "render/inspect/probe.h"

/* Probes under the pointer, and outlines the triangle in the picture. False if it is outside. */
bool magnifier_look(Viewer *viewer, const Desk *desk, Probe *probe);
void magnifier_draw(const Viewer *viewer, Desk *desk, const Probe *probe);
