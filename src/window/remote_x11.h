#pragma once

/* Lets SDL 2 work on a forwarded X11 display, where it would else end the process. Call once, after its X11
 * driver has started. */
void allow_remote_x11(void);
