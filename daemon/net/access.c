#include "net/access.h"

#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/throttle.h"

bool access_admits(const struct server_settings *server, const union address *peer,
		   bool asks_for_token)
{
	for (size_t i = 0; i < server->allow.count; i++)
		if (network_contains(&server->allow.items[i], peer))
			return true;
	return address_is_loopback(peer) ||
	       (server->allow.count == 0 && server->token && asks_for_token);
}

bool access_token_matches(const struct server_settings *server, const char *presented)
{
	if (!server->token)
		return true;

	size_t length = strlen(server->token), presented_length = strlen(presented);
	volatile size_t difference = length ^ presented_length;

	for (size_t i = 0; i < presented_length; i++)
		difference |= (unsigned char)(presented[i] ^ server->token[i % length]);
	return difference == 0;
}

void access_log_refusal(const union address *peer, const char *why)
{
	static struct throttle throttle;

	if (throttle_allows(&throttle, clock_mono()))
		log_warning("refused %s: %s", address_format(peer).text, why);
}
