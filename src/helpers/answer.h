/* What all helper programs share. formats/external/helper.h says how they answer. */
#pragma once

#include "base/error.h"

#include <stdint.h>

/* To be called first. From here on, whatever a library prints stays out of the answer. */
void begin_answer(void);

/* Has the system stop this process if it takes more time or memory than an input of this size explains. The
 * time is multiplied by `slowness`. */
void allow_for(uint64_t bytes, unsigned slowness);

/* From here on the process can open nothing. For libraries that would follow names in a file by themselves.
 */
void forbid_opening(void);

/* Only ahead of the verdict. */
void send_progress(double done);

void send_bytes(const void *bytes, uint64_t size);
#define SEND(array) (send_bytes((array).items, (array).count * sizeof *(array).items), true)
/* The first array. If the message is not empty, the process ends. */
void send_verdict(const char *message);
/* The system takes back memory faster than the libraries would. */
__attribute__((noreturn)) void end_answer(void);
