/* Word-wraps a message, in as many parts as it takes. */
#pragma once

#include "text/canvas.h"

#define NO_BAR (-1.0)

/* Draws one part, counted from 0, of clean text, and returns how many parts there are: one at
 * least. bar is from 0 to 1, or NO_BAR. */
int message_draw(struct canvas *canvas, const char *text, double bar, int part);
