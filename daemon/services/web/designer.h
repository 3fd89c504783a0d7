/* Previews a screen that is being typed. It is never put on the board, and nothing is kept. */
#ifndef LCDMUX_WEB_DESIGNER_H
#define LCDMUX_WEB_DESIGNER_H

#include "services/web/exchange.h"

/* Takes {"name", "rows": [TEMPLATE]}; optionally with "template", which is the key `rows`, with
 * "when", "priority" and "dwell", and with "sources" that are not saved yet, as in scratch.h.
 * Answers with
 *
 *   "frame", "more_frames"   the first few of its "parts"
 *   "takes_turns"            whether it would now
 *   "section"                as configuration text
 *   "mistakes"               {"key", "row", "text", "before", "rest"}: cut in two at its place
 *   "missing"                as in hub/why.h
 *
 * A key is one of the section's, or else name, source or section. "row" is its number, or 0. */
void designer_serve(const struct exchange *exchange);

#endif
