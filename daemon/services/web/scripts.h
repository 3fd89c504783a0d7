/* The paths under /v1/ that stand for commands and incoming topics; docs/http.md describes them. */
#ifndef LCDMUX_WEB_SCRIPTS_H
#define LCDMUX_WEB_SCRIPTS_H

#include "services/web/exchange.h"

void scripts_serve_status(const struct exchange *exchange);
void scripts_serve_screens(const struct exchange *exchange);
void scripts_serve_frame(const struct exchange *exchange);
void scripts_serve_picture(const struct exchange *exchange);

/* The rest of the path is the topic. */
void scripts_serve_topic(const struct exchange *exchange);

/* Runs the body's lines in turns, and answers when all have run. */
void scripts_serve_lines(const struct exchange *exchange);

#endif
