/* Previews a screen that is being typed. It is never put on the board, and nothing is kept. */
#ifndef LCDMUX_WEB_DESIGNER_H
#define LCDMUX_WEB_DESIGNER_H

#include "services/web/exchange.h"

/* Answers {"name", "rows": [TEMPLATE]} with {"frame", "section", "mistakes"}. A mistake is
 * {"row", "text", "before", "rest"}: its row cut in two at its place. Row 0 is the name. */
void designer_serve(const struct exchange *exchange);

#endif
