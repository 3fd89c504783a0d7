/* `lcdmux snapshot`: the panel as an SVG picture. */
#ifndef LCDMUX_CLIENT_SNAPSHOT_H
#define LCDMUX_CLIENT_SNAPSHOT_H

#include "client/link.h"

/* The client's own command; the daemon does not know it. */
#define SNAPSHOT_NAME "snapshot"
#define SNAPSHOT_ARGUMENT "FILE.svg"

/* Writes to path, or to standard output for "-", once the daemon has answered. */
enum exit_status snapshot_save(struct link *link, const char *path);

#endif
