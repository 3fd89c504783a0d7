/* Writes a frame as lines of text: for `get`, for `watch`, and for a terminal. */
#pragma once

#include <stdio.h>

#include "text/frame.h"

/* Appends the answer to `get`, or with as_pixels to `get pixels`; each line starts with prefix.
 * A row of cells stands between two bars, as text or as its dots in hex. With as_pixels, a pixel
 * display instead gives a line of hex digits for each row of pixels, without bars. */
void report_rows(const struct frame *frame, const char *prefix, bool as_pixels, struct strbuf *out);

/* Hashes of what a watcher last got. Start with { 0 }. */
struct watched_frame {
	uint64_t text, pixels;
};

/* Appends the events "pixels" and "frame", each only if it differs from the last one. "pixels" has
 * the lines of `get pixels` as words. A character module sends it only once, and empty, when a
 * reload has put it in place of a pixel display. */
void report_frame_events(const struct frame *frame, struct watched_frame *last, struct strbuf *out);

/* Draws the frame over the last `replace` lines. Returns how many lines it has drawn. */
int report_on_terminal(const struct frame *frame, FILE *terminal, int replace);
