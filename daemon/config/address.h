/* Addresses to listen on, and networks to admit. Plain data; no name is ever looked up. */
#pragma once

#include <netinet/in.h>

#include "proto/base/error.h"

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

/* IPv4 is held in its IPv6-mapped form. */
struct network {
	struct in6_addr prefix;
	int bits;
};

/* Owns its addresses. */
struct listen_settings {
	union address *addresses;
	size_t count;
	bool is_default; /* so an address family that the machine lacks is no mistake */
};

/* Owns its items. */
struct networks {
	struct network *items;
	size_t count;
};

struct address_text {
	char text[INET6_ADDRSTRLEN + sizeof "[]:65535"];
};

/* 192.168.1.5:4478, [::1]:4478, localhost:4478, or *:4478 for every IPv4 address. Without a port
 * it has default_port; a port alone is on loopback. */
bool address_parse(const char *text, int default_port, union address *out, struct error *error);

socklen_t address_size(const union address *address);
int address_port(const union address *address);
bool address_equal(const union address *a, const union address *b);
bool address_is_loopback(const union address *address);
struct address_text address_format(const union address *address);

/* Whether it listens beyond loopback. */
bool listen_is_exposed(const struct listen_settings *listen);

/* 192.168.1.0/24, fd00::/8, or one address. */
bool network_parse(const char *text, struct network *out, struct error *error);
bool network_contains(const struct network *network, const union address *address);
