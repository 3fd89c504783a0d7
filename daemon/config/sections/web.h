/* [web]: the web view. */
#ifndef LCDMUX_CONFIG_SECTIONS_WEB_H
#define LCDMUX_CONFIG_SECTIONS_WEB_H

#include "config/lists.h"
#include "config/pages.h"

struct web_settings {
	struct listen_settings listen;
	struct strings names;
	char *token;
	bool edit;
	struct saved_pages pages;
};

/* The token that guards this listener: its own, or else that of [server]. NULL if there is none. */
const char *web_token(const struct config *config);

#endif
