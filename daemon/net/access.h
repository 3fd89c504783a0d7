/* Who may connect. */
#ifndef LCDMUX_NET_ACCESS_H
#define LCDMUX_NET_ACCESS_H

#include "config/config.h"

/* Loopback and `allow`; or, without `allow`, anyone who will be asked for the token. */
bool access_admits(const struct server_settings *server, const union address *peer,
		   bool asks_for_token);

/* True for any token if none is configured. The time taken does not tell how much was right. */
bool access_token_matches(const struct server_settings *server, const char *presented);

/* Logs that a peer was turned away, though not a flood of them. */
void access_log_refusal(const union address *peer, const char *why);

#endif
