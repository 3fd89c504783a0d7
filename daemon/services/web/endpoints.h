/* The table of paths: which methods each takes, how large a body, and who answers. */
#ifndef LCDMUX_WEB_ENDPOINTS_H
#define LCDMUX_WEB_ENDPOINTS_H

#include "services/web/exchange.h"

/* False only for the page's own files. They hold no data, and must be there to ask for it. */
bool endpoint_needs_token(const char *path);

/* Answers, holds or postpones the request. exchange->rest starts as the whole path. */
void endpoints_serve(struct exchange *exchange);

#endif
