/* Server-sent events: "frame" for each change of the panel, and "state" for the health, screens,
 * values, what is missing on the panel, the tag of the saved pages, and whether keys are allowed.
 * Each replaces the last of its kind, so a slow reader simply misses some. */
#ifndef LCDMUX_WEB_STREAMS_H
#define LCDMUX_WEB_STREAMS_H

#include "services/web/exchange.h"

struct streams;

/* Borrows the hub. Costs no wake-ups while there is no stream. */
struct streams *streams_new(struct hub *hub);

/* Every visitor must have been closed. */
void streams_free(struct streams *streams);

/* Answers with a stream that lasts as long as the visitor. */
void streams_serve(const struct exchange *exchange);

#endif
