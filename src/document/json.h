/* The pieces of JSON that printf() cannot do, on standard output. */
#pragma once

#include "base/box.h"

/* null for NULL. */
void json_print_text(const char *text);
/* So many numbers in brackets. */
void json_print_numbers(const double *values, int count);
/* {"min": [...], "max": [...]} in the file's coordinates; null if it is empty. */
void json_print_box(const Placement *placement, Box box);
