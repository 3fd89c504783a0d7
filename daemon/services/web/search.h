/* Finds values that no source reads yet, through the services that know of them. */
#ifndef LCDMUX_WEB_SEARCH_H
#define LCDMUX_WEB_SEARCH_H

#include "services/web/exchange.h"

/* The rest of the path is topics, sensors or entities, and the body has the words to look for.
 * Answers as in hub/request.h; but in place of its payload, a topic or sensor has the "fields" that
 * a source would have, [{"path": what follows the source's name, "value"}], with a count of
 * "more"; or a "problem"; or, if time ran out, neither. */
void search_serve(const struct exchange *exchange);

#endif
