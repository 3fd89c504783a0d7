/* A frame as lines of text. */
#ifndef LCDMUX_HUB_PICTURE_H
#define LCDMUX_HUB_PICTURE_H

#include "text/frame.h"

/* Appends a line of prefix and |row| for each row. */
void report_rows(const struct frame *frame, const char *prefix, bool as_pixels, struct strbuf *out);

#endif
