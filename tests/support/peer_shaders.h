/* GLSL for the peer, written from the formulas of the specifications. */
#pragma once

/* Each stage is the constants, then the light, then its own text. The linker removes what the constants leave
 * unused. */
extern const char PEER_LIGHT[], PEER_VERTEX[], PEER_FRAGMENT[];
