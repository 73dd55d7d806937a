/* The helpers' side of formats/external/import_wire.h. */
#pragma once

#include "formats/external/import_wire.h"

/* A warning that cannot be stored for lack of memory is lost. One that was given before is not repeated. */
PRINTF_LIKE(2) void wire_warn(Wire *wire, const char *format, ...);

/* Sends the verdict that all is well, and then the asset's meshes and graph with the wire, and ends the
 * process. */
__attribute__((noreturn)) void send_model(Wire *wire, const Asset *asset);
