/* A dot-matrix picture. The web view's panel.js and style.css draw the same one. */
#ifndef LCDMUX_PROTO_SVG_H
#define LCDMUX_PROTO_SVG_H

#include <stdbool.h>

#include "proto/base/strbuf.h"

/* Appends a whole document, given the data lines of `get pixels`. False if they are not that. */
bool svg_draw_panel(const char *pixels, bool lit, struct strbuf *out);

#endif
