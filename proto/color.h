/* Colours of the light, as 0xrrggbb. */
#ifndef LCDMUX_PROTO_COLOR_H
#define LCDMUX_PROTO_COLOR_H

#include <stdint.h>

#include "proto/base/error.h"

/* A name, #rrggbb, or three numbers as in 255,128,0, which is how Home Assistant sends one. */
bool parse_color(const char *text, uint32_t *out, struct error *error);

#endif
