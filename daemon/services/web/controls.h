/* The page's buttons, each of which is one command. */
#ifndef LCDMUX_WEB_CONTROLS_H
#define LCDMUX_WEB_CONTROLS_H

#include "services/web/exchange.h"

/* Runs the command that the rest of the path names, with the body as its text or name, and answers
 * with its reply. */
void controls_serve(const struct exchange *exchange);

#endif
