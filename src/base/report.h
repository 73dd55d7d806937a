/* Messages on standard error. Whatever they quote from a file stays plain text. */
#pragma once

#include "base/warnings.h"

PRINTF_LIKE(1) void report(const char *format, ...);
void report_warnings(const Warnings *warnings);
