/* The row of buttons at the top. Each stands for a key, or opens a topic's menu. */
#pragma once

#include "app/state.h"

/* Takes its room from the desk. In a narrow screen it leaves buttons out, but never the one that reaches all.
 */
void toolbar_draw(const Viewer *viewer, Desk *desk);

/* Names the key of the button that the pointer is on. */
void toolbar_draw_tip(const Viewer *viewer, const Desk *desk);

void toolbar_click(Viewer *viewer, ClickTarget target);
