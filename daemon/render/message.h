/* Word-wraps a message, in as many parts as it takes. */
#pragma once

#include "text/canvas.h"

#define NO_BAR (-1.0)

struct message_view {
	const char *text; /* clean */
	double bar;	  /* from 0 to 1, or NO_BAR */
	enum font font;	  /* FONT_AUTO also centres it, on a display with pixels */
};

/* The display in the message's font, or in the large one if the text needs that. For FONT_AUTO, it
 * is the largest in which the text shows at once with no word broken, or else the smallest. */
struct capabilities message_display(const struct capabilities *display, struct message_view view);

/* These take a display from message_display(). */

/* One at least. */
int message_part_count(const struct capabilities *display, struct message_view view);

/* Draws one part, counted from 0. */
void message_draw(struct canvas *canvas, struct message_view view, int part);
