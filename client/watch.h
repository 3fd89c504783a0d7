/* `lcdmux watch`. */
#ifndef LCDMUX_CLIENT_WATCH_H
#define LCDMUX_CLIENT_WATCH_H

#include "client/link.h"

/* Follows a link on which `watch` has been sent, until it closes. On a terminal it redraws one
 * picture, sends the arrow keys as `key` commands, and ends at "q". Elsewhere it prints each frame
 * as |row| lines and an empty one. */
enum exit_status watch_follow(struct link *link);

#endif
