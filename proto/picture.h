/* A panel's rows in a box on a terminal, for `lcdmux watch` and the daemon's virtual panel. */
#ifndef LCDMUX_PROTO_PICTURE_H
#define LCDMUX_PROTO_PICTURE_H

#include <stdio.h>

/* rows is UTF-8 with one code point a cell, and a line break after each row. Draws over the last
 * picture, which took `replace` lines (0 for none), and returns how many this one takes. */
int picture_draw(FILE *terminal, const char *rows, int replace);

#endif
