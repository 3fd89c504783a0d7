/* Which requests are answered. Any page that a user visits can make the browser send one here. */
#ifndef LCDMUX_WEB_GUARD_H
#define LCDMUX_WEB_GUARD_H

#include "config/config.h"

/* Each takes the value of a header, or NULL if it is absent. */

/* An address, localhost, this machine's name or one of names, with any port. Any other name may be
 * one that a stranger has pointed at this machine, to have the browser treat it as their own. */
bool guard_knows_host(const struct strings *names, const char *host);

/* Programs send no Origin. A browser must name the page that this host served. */
bool guard_knows_origin(const char *origin, const char *host);

/* "Bearer TOKEN", as it is or percent-encoded, since a browser cannot send every byte. */
bool guard_knows_token(const char *expected, const char *authorization);

#endif
