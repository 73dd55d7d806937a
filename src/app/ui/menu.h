/* Menus, made from the list of keys: one of the topics, and one for each topic. */
#pragma once

#include "app/state.h"

/* `number` is that of a TARGET_MENU. */
void menu_click(Viewer *viewer, int number);

void menu_draw(const Viewer *viewer, const Desk *desk);
