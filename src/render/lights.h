/* The lights of a frame: the user's, or a rig that follows the camera. */
#pragma once

#include "render/plan.h"
#include "render/view.h"

/* One of settings_light_count(), whether it is on or off, in the scene's stored coordinates. One of the
 * file's comes without its fall-off, and no brighter than the user's can be. */
Light light_of(const Scene *scene, const View *view, const Settings *settings, int number);

Lighting lighting_of(const Scene *scene, const View *view, const Settings *settings, const Plan *plan);
