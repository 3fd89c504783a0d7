/* The page's buttons, each of which becomes one line of the protocol. */
#ifndef LCDMUX_WEB_CONTROLS_H
#define LCDMUX_WEB_CONTROLS_H

#include "hub/hub.h"
#include "services/web/http.h"

/* Runs the command of that name, with the body as its argument, and answers with its reply. */
void controls_serve(struct hub *hub, struct evhttp_request *request, const char *name);

#endif
