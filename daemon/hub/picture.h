/* A frame as lines of text. */
#ifndef LCDMUX_HUB_PICTURE_H
#define LCDMUX_HUB_PICTURE_H

#include <stdio.h>

#include "text/frame.h"

/* Appends a line of prefix and |row| for each row of cells, as text or as their dots. The pixels of
 * a display that has them take a line of hex digits for each row of pixels, without the bars. */
void report_rows(const struct frame *frame, const char *prefix, bool as_pixels, struct strbuf *out);

/* Hashes of what a watcher last got. Start with { 0 }. */
struct watched_frame {
	uint64_t text, pixels;
};

/* Appends the events "frame" and "pixels", each only if it has news. The second has the lines of
 * `get pixels` as words; and none if a reload has brought a character module. */
void report_frame_events(const struct frame *frame, struct watched_frame *last, struct strbuf *out);

/* Like picture_draw(). */
int report_on_terminal(const struct frame *frame, FILE *terminal, int replace);

#endif
