#include "host/ip_address.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <stdint.h>
#include <string.h>

#include "host/netlink.h"

/* A default route. An address that it does not have is all zeroes. */
struct route {
	uint32_t interface; /* its index; 0 if there is no such route */
	uint32_t metric;
	uint8_t gateway[sizeof(struct in6_addr)], source[sizeof(struct in6_addr)];
};

struct route_search {
	int family;
	struct route best;
};

/* Only the main table counts. A VPN that takes all traffic does so through a table of its own, or
 * through two routes for half the addresses each, and its address is of no use in the house. */
static void keep_if_better(void *owner, struct netlink_data data)
{
	struct route_search *search = owner;
	struct rtmsg message = { 0 };
	struct netlink_data attributes = netlink_split(data, &message, sizeof message);
	struct route route = { 0 };

	/* A kernel that lacks the family answers with the routes of all others. */
	if (message.rtm_family != search->family || message.rtm_dst_len ||
	    message.rtm_table != RT_TABLE_MAIN || message.rtm_type != RTN_UNICAST ||
	    message.rtm_flags & RTNH_F_LINKDOWN)
		return;
	netlink_copy(attributes, RTA_OIF, &route.interface, sizeof route.interface);
	netlink_copy(attributes, RTA_PRIORITY, &route.metric, sizeof route.metric);
	netlink_copy(attributes, RTA_GATEWAY, route.gateway, sizeof route.gateway);
	netlink_copy(attributes, RTA_PREFSRC, route.source, sizeof route.source);
	if (route.interface && (!search->best.interface || route.metric < search->best.metric))
		search->best = route;
}

static struct route default_route(int family)
{
	struct rtmsg request = { .rtm_family = (unsigned char)family };
	struct route_search search = { .family = family };

	netlink_dump(NETLINK_ROUTE, RTM_GETROUTE, &request, sizeof request, keep_if_better,
		     &search);
	return search.best;
}

bool host_interface(char name[IF_NAMESIZE])
{
	uint32_t index = default_route(AF_INET).interface;

	return if_indextoname(index ? index : default_route(AF_INET6).interface, name);
}

static const uint8_t *bytes_of(const struct sockaddr *address)
{
	const struct sockaddr_in *four = (const void *)address;
	const struct sockaddr_in6 *six = (const void *)address;

	return address->sa_family == AF_INET ? (const uint8_t *)&four->sin_addr
					     : six->sin6_addr.s6_addr;
}

/* From the worst fit to the best. */
enum route_fit { FIT_NONE, FIT_INTERFACE, FIT_GATEWAYS_SUBNET, FIT_SOURCE, FIT_COUNT };

static enum route_fit fit_to_route(const struct ifaddrs *entry, const struct route *route)
{
	size_t size = entry->ifa_addr->sa_family == AF_INET ? sizeof(struct in_addr)
							    : sizeof(struct in6_addr);
	const uint8_t *address = bytes_of(entry->ifa_addr);

	if (memcmp(address, route->source, size) == 0)
		return FIT_SOURCE;
	if (!route->interface || if_nametoindex(entry->ifa_name) != route->interface)
		return FIT_NONE;
	for (size_t i = 0; i < size; i++)
		if (!entry->ifa_netmask ||
		    (address[i] ^ route->gateway[i]) & bytes_of(entry->ifa_netmask)[i])
			return FIT_INTERFACE;
	return FIT_GATEWAYS_SUBNET;
}

static bool is_container_bridge(const char *name)
{
	return strncmp(name, "docker", 6) == 0 || strncmp(name, "br-", 3) == 0 ||
	       strncmp(name, "veth", 4) == 0 || strcmp(name, "hassio") == 0;
}

/* From the least useful to the most. */
enum address_kind { KIND_USELESS, KIND_LINK_LOCAL, KIND_CONTAINER, KIND_IPV6, KIND_IPV4 };

static enum address_kind kind_of(const struct ifaddrs *entry, enum route_fit fit)
{
	const uint8_t *address = bytes_of(entry->ifa_addr);
	bool is_ipv4 = entry->ifa_addr->sa_family == AF_INET;

	if (!is_ipv4 && address[0] == 0xfe && (address[1] & 0xc0) == 0x80)
		return KIND_USELESS; /* a browser cannot open a link-local IPv6 address */
	if (is_ipv4 && address[0] == 169 && address[1] == 254)
		return KIND_LINK_LOCAL;
	if (fit == FIT_NONE && is_container_bridge(entry->ifa_name))
		return KIND_CONTAINER;
	return is_ipv4 ? KIND_IPV4 : KIND_IPV6;
}

static bool is_candidate(const struct ifaddrs *entry)
{
	return entry->ifa_addr && entry->ifa_flags & IFF_RUNNING &&
	       !(entry->ifa_flags & IFF_LOOPBACK) &&
	       (entry->ifa_addr->sa_family == AF_INET || entry->ifa_addr->sa_family == AF_INET6);
}

bool host_ip_address(char *out, size_t size)
{
	struct route four = default_route(AF_INET), six = default_route(AF_INET6);
	struct ifaddrs *all;
	int best = 0;

	if (getifaddrs(&all) != 0)
		return false;
	for (const struct ifaddrs *entry = all; entry; entry = entry->ifa_next) {
		if (!is_candidate(entry))
			continue;

		int family = entry->ifa_addr->sa_family;
		enum route_fit fit = fit_to_route(entry, family == AF_INET ? &four : &six);
		enum address_kind kind = kind_of(entry, fit);
		int rating = (int)kind * FIT_COUNT + (int)fit;

		if (kind != KIND_USELESS && rating > best) {
			best = rating;
			inet_ntop(family, bytes_of(entry->ifa_addr), out, (socklen_t)size);
		}
	}
	freeifaddrs(all);
	return best > 0;
}
