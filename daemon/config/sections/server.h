/* [server]: the line protocol, who is admitted, and the state file. */
#ifndef LCDMUX_CONFIG_SECTIONS_SERVER_H
#define LCDMUX_CONFIG_SECTIONS_SERVER_H

#include "config/lists.h"

struct server_settings {
	struct listen_settings listen;
	struct networks allow;
	char *token;
	char *state_file;
	bool remote_actions; /* the line protocol and HTTP may send do, menu and key */
};

#endif
