/* The terminal as a device: its modes, its size, its signals, and the promise to leave it as it was found.
 * A process has one, so this is all static. */
#pragma once

#include "base/memory.h"

typedef struct TtySize {
    int columns, rows;
    int width, height; /* in pixels, or 0 */
} TtySize;

/* Of standard output, or of the controlling terminal; else 80 by 24. */
TtySize tty_size(void);

/* False unless standard output is a terminal. */
bool tty_open(void);
/* Keys then come one by one, and unechoed. */
void tty_enter(void);
/* Whether tty_enter() would stop the process until a shell brings it back. */
bool tty_is_in_background(void);
/* What tty_leave(), or a crash, is to write. It must stay valid until then. */
void tty_set_farewell(const char *text);
void tty_write_farewell(void);
void tty_leave(void);
/* Ends the program if a signal asked for that. */
void tty_close(void);

void tty_write(const char *bytes, size_t size);
void tty_print(const char *text);
/* Until there is input, a signal or tty_wake(), or that long. Appends the input. */
void tty_wait(double seconds, Bytes *input);
bool tty_has_input(void);
/* From any thread. */
void tty_wake(void);

/* Signals are noted, and acted on where the program can afford to. This notes one, for a key that means it.
 */
void tty_note_signal(int number);
bool tty_take_signal(int number);
/* A fatal signal came, or the connection dropped. */
bool tty_must_end(void);
/* Stops the job, and returns when it is continued. To be called between tty_leave() and tty_enter(). */
void tty_suspend(void);
