/* The speed-up on two cores, and an estimate of that on many. */
#pragma once

#include "base/pool.h"

void run_cores(const char *letters, Pool *pool);
/* The estimate, for reading a model and making it ready to draw. */
void run_loading_cores(char *const *paths, int count);
