/* The pieces of JSON that printf() cannot do. */
#pragma once

#include "base/box.h"

#include <stdio.h>

/* null for NULL. */
void json_print_text(FILE *out, const char *text);
/* So many numbers in brackets. */
void json_print_numbers(FILE *out, const double *values, int count);
/* {"min": [...], "max": [...]} in the file's coordinates; null if it is empty. */
void json_print_box(FILE *out, const Placement *placement, Box box);
