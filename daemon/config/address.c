#include "config/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "proto/base/words.h"

enum { V4_OFFSET = 12, V4_PREFIX_BITS = 96, TEXT_SIZE = 96 };

static bool parse_host(const char *host, int port, union address *out)
{
	if (strcasecmp(host, "localhost") == 0)
		host = "127.0.0.1";
	if (strcmp(host, "*") == 0 || !*host)
		host = "0.0.0.0";
	memset(out, 0, sizeof *out);
	if (strchr(host, ':')) {
		out->v6.sin6_family = AF_INET6;
		out->v6.sin6_port = htons((uint16_t)port);
		return inet_pton(AF_INET6, host, &out->v6.sin6_addr) == 1;
	}
	out->v4.sin_family = AF_INET;
	out->v4.sin_port = htons((uint16_t)port);
	return inet_pton(AF_INET, host, &out->v4.sin_addr) == 1;
}

bool address_parse(const char *text, int default_port, union address *out, struct error *error)
{
	char copy[TEXT_SIZE], *host = copy;
	bool port_alone = !text[strspn(text, "0123456789")];
	int port = default_port;

	snprintf(copy, sizeof copy, "%s%s", port_alone ? "localhost:" : "", text);

	char *colon = strrchr(copy, ':'), *bracket = strchr(copy, ']');

	if (copy[0] == '[' && bracket && (!bracket[1] || colon == bracket + 1)) {
		colon = bracket[1] ? colon : NULL;
		*bracket = '\0';
		host++;
	} else if (colon != strchr(copy, ':')) {
		colon = NULL; /* a bare IPv6 address */
	}
	if (colon) {
		*colon = '\0';
		if (!parse_integer(colon + 1, 1, UINT16_MAX, &port, error))
			return refuse(error, "the port %s", error->text);
	}
	return parse_host(host, port, out) ||
	       refuse(error, "\"%.60s\" is not an address; write it like 127.0.0.1:%d or [::1]:%d",
		      text, default_port, default_port);
}

socklen_t address_size(const union address *address)
{
	return address->any.sa_family == AF_INET ? sizeof address->v4 : sizeof address->v6;
}

int address_port(const union address *address)
{
	return ntohs(address->any.sa_family == AF_INET ? address->v4.sin_port
						       : address->v6.sin6_port);
}

static struct in6_addr as_v6(const union address *address)
{
	struct in6_addr mapped = { .s6_addr = { [10] = 0xff, [11] = 0xff } };

	if (address->any.sa_family != AF_INET)
		return address->v6.sin6_addr;
	memcpy(mapped.s6_addr + V4_OFFSET, &address->v4.sin_addr, sizeof address->v4.sin_addr);
	return mapped;
}

bool address_equal(const union address *a, const union address *b)
{
	struct network only_a = { as_v6(a), 128 };

	return network_contains(&only_a, b) && address_port(a) == address_port(b);
}

bool address_is_loopback(const union address *address)
{
	struct in6_addr six = as_v6(address);

	return IN6_IS_ADDR_LOOPBACK(&six) ||
	       (IN6_IS_ADDR_V4MAPPED(&six) && six.s6_addr[V4_OFFSET] == IN_LOOPBACKNET);
}

struct address_text address_format(const union address *address)
{
	struct in6_addr six = as_v6(address);
	bool v4 = IN6_IS_ADDR_V4MAPPED(&six);
	char host[INET6_ADDRSTRLEN] = "";
	struct address_text out;

	inet_ntop(v4 ? AF_INET : AF_INET6, six.s6_addr + (v4 ? V4_OFFSET : 0), host, sizeof host);
	snprintf(out.text, sizeof out.text, v4 ? "%s:%hu" : "[%s]:%hu", host,
		 (unsigned short)address_port(address));
	return out;
}

bool network_parse(const char *text, struct network *out, struct error *error)
{
	char host[TEXT_SIZE];
	union address address;

	snprintf(host, sizeof host, "%s", text);

	char *slash = strchr(host, '/');

	if (slash)
		*slash = '\0';
	if (!*host || *host == '*' || !parse_host(host, 0, &address))
		return refuse(error, "\"%.60s\" is not a network; write it like 192.168.1.0/24",
			      text);

	int skipped = address.any.sa_family == AF_INET ? V4_PREFIX_BITS : 0, bits = 128 - skipped;

	if (slash && !parse_integer(slash + 1, 0, bits, &bits, error))
		return refuse(error, "the prefix length %s", error->text);
	*out = (struct network){ as_v6(&address), skipped + bits };
	return true;
}

bool network_contains(const struct network *network, const union address *address)
{
	struct in6_addr six = as_v6(address);

	for (int bit = 0; bit < network->bits; bit++)
		if ((six.s6_addr[bit / 8] ^ network->prefix.s6_addr[bit / 8]) & 0x80 >> bit % 8)
			return false;
	return true;
}

bool listen_is_exposed(const struct listen_settings *listen)
{
	for (size_t i = 0; i < listen->count; i++)
		if (!address_is_loopback(&listen->addresses[i]))
			return true;
	return false;
}
