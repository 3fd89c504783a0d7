/* [web]: the web view. */
#pragma once

#include "config/section.h"

enum { DEFAULT_WEB_PORT = 4479 };

struct web_settings {
	struct listen_settings listen;
	struct strings names;
	char *token;		   /* from its own token_file, or NULL */
	struct network supervisor; /* one address; without the key, its `bits` are 0 */
	bool edit;
};

extern const struct section web_section;

/* Borrowed from the configuration. */
static inline struct web_settings *web_settings(const struct config *config)
{
	return config_settings(config, &web_section);
}

/* Whether this is the address that `supervisor` names. */
bool web_is_supervisor(const struct config *config, const union address *address);

/* The token that guards this listener: its own, or else that of [server]. NULL if there is none. */
const char *web_token(const struct config *config);
