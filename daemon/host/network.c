#include "host/network.h"

#include <arpa/inet.h>
#include <assert.h>
#include <ifaddrs.h>
#include <linux/genetlink.h>
#include <linux/netlink.h>
#include <linux/nl80211.h>
#include <linux/rtnetlink.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "host/samples.h"

/* Netlink, through which the kernel gives its lists */

/* The kernel fills at most this much, or the size of the reader's buffer if that is more. */
enum { NETLINK_BUFFER = 8192, MAX_REQUEST_BODY = 32 };

/* Borrowed bytes: a message without its netlink header, or the payload of an attribute. */
struct netlink_data {
	const char *bytes;
	size_t size;
};

/* Reads one datagram, and returns whether more follow. The kernel has it ready, or has none. */
static bool netlink_receive(int fd, void (*visit)(void *owner, struct netlink_data message),
			    void *owner)
{
	_Alignas(struct nlmsghdr) char buffer[NETLINK_BUFFER];
	ssize_t received = recv(fd, buffer, sizeof buffer, MSG_DONTWAIT);

	for (ssize_t at = 0; at + NLMSG_HDRLEN <= received;) {
		const struct nlmsghdr *header = (const void *)(buffer + at);

		if (header->nlmsg_type < NLMSG_MIN_TYPE) /* the end, or an error */
			return false;
		visit(owner, (struct netlink_data){ buffer + at + NLMSG_HDRLEN,
						    header->nlmsg_len - NLMSG_HDRLEN });
		at += (ssize_t)NLMSG_ALIGN(header->nlmsg_len);
	}
	return received > 0;
}

/* Sends a request of that type with NLM_F_DUMP, and calls visit() for each message of the answer.
 * The body has at most 32 bytes. A request that fails gives no messages. */
static void netlink_dump(int protocol, uint16_t type, const void *body, size_t size,
			 void (*visit)(void *owner, struct netlink_data message), void *owner)
{
	struct {
		struct nlmsghdr header;
		char body[MAX_REQUEST_BODY];
	} request = { .header = { .nlmsg_len = (uint32_t)NLMSG_LENGTH(size),
				  .nlmsg_type = type,
				  .nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP } };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, protocol);

	assert(size <= sizeof request.body);
	if (fd < 0)
		return;
	memcpy(request.body, body, size);
	for (bool more = send(fd, &request, request.header.nlmsg_len, 0) > 0; more;)
		more = netlink_receive(fd, visit, owner);
	close(fd);
}

/* Copies the header that a message starts with, and returns the attributes after it. A message that
 * is too short leaves *header alone, and has none. */
static struct netlink_data netlink_split(struct netlink_data message, void *header, size_t size)
{
	if (message.size < NLMSG_ALIGN(size))
		return (struct netlink_data){ 0 };
	memcpy(header, message.bytes, size);
	return (struct netlink_data){ message.bytes + NLMSG_ALIGN(size),
				      message.size - NLMSG_ALIGN(size) };
}

/* The payload of the first attribute of that type; empty if there is none. */
static struct netlink_data netlink_find(struct netlink_data attributes, uint16_t type)
{
	for (size_t at = 0; at + NLA_HDRLEN <= attributes.size;) {
		const struct nlattr *attribute = (const void *)(attributes.bytes + at);
		size_t length = attribute->nla_len;

		if (length < NLA_HDRLEN || length > attributes.size - at)
			break;
		if ((attribute->nla_type & NLA_TYPE_MASK) == type)
			return (struct netlink_data){ attributes.bytes + at + NLA_HDRLEN,
						      length - NLA_HDRLEN };
		at += NLMSG_ALIGN(length);
	}
	return (struct netlink_data){ 0 };
}

/* Copies the payload of such an attribute, if there is one and it fits. */
static bool netlink_copy(struct netlink_data attributes, uint16_t type, void *out, size_t size)
{
	struct netlink_data payload = netlink_find(attributes, type);

	if (!payload.size || payload.size > size)
		return false;
	memcpy(out, payload.bytes, payload.size);
	return true;
}

/* Routes and addresses */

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

/* The Wi-Fi network and its signal, from nl80211 as iw has them. A driver may have to ask its chip,
 * which can take seconds. */

enum { MAX_SSID_BYTES = 32 };

struct wifi {
	uint16_t family;    /* the number that the kernel has given to nl80211 */
	uint32_t preferred; /* the interface of the default route */
	bool has_adapter;
	uint32_t interface; /* one that has a network, or 0 */
	char ssid[MAX_SSID_BYTES + 1];
	bool is_connected;
	int8_t signal; /* 0 if the driver does not tell */
};

static struct netlink_data attributes_of(struct netlink_data message)
{
	struct genlmsghdr header;

	return netlink_split(message, &header, sizeof header);
}

static void visit_family(void *owner, struct netlink_data message)
{
	struct wifi *wifi = owner;
	struct netlink_data attributes = attributes_of(message);
	char name[GENL_NAMSIZ + 1] = "";

	netlink_copy(attributes, CTRL_ATTR_FAMILY_NAME, name, GENL_NAMSIZ);
	if (strcmp(name, NL80211_GENL_NAME) == 0)
		netlink_copy(attributes, CTRL_ATTR_FAMILY_ID, &wifi->family, sizeof wifi->family);
}

static void visit_interface(void *owner, struct netlink_data message)
{
	struct wifi *wifi = owner;
	struct netlink_data attributes = attributes_of(message);
	uint32_t index = 0, type = 0;
	char ssid[sizeof wifi->ssid] = "";

	wifi->has_adapter = true;
	netlink_copy(attributes, NL80211_ATTR_IFINDEX, &index, sizeof index);
	netlink_copy(attributes, NL80211_ATTR_IFTYPE, &type, sizeof type);
	if (type == NL80211_IFTYPE_STATION && (!wifi->interface || index == wifi->preferred) &&
	    netlink_copy(attributes, NL80211_ATTR_SSID, ssid, MAX_SSID_BYTES)) {
		wifi->interface = index;
		memcpy(wifi->ssid, ssid, sizeof ssid);
	}
}

/* The station that a client knows is its access point. */
static void visit_station(void *owner, struct netlink_data message)
{
	struct wifi *wifi = owner;

	if (!wifi->is_connected)
		netlink_copy(netlink_find(attributes_of(message), NL80211_ATTR_STA_INFO),
			     NL80211_STA_INFO_SIGNAL, &wifi->signal, sizeof wifi->signal);
	wifi->is_connected = true;
}

/* An interface of 0 asks about all. */
static void ask_generic(struct wifi *wifi, uint16_t family, uint8_t command, uint32_t interface,
			void (*visit)(void *owner, struct netlink_data message))
{
	struct {
		struct genlmsghdr header;
		struct nlattr attribute;
		uint32_t interface;
	} body = { { .cmd = command, .version = 1 },
		   { NLA_HDRLEN + sizeof interface, NL80211_ATTR_IFINDEX },
		   interface };

	netlink_dump(NETLINK_GENERIC, family, &body, interface ? sizeof body : sizeof body.header,
		     visit, wifi);
}

void sample_wifi(struct sample *sample)
{
	struct fact *ssid = &sample->facts[0], *signal = &sample->facts[1];
	struct wifi wifi = { 0 };
	char name[IF_NAMESIZE];

	if (host_interface(name))
		wifi.preferred = if_nametoindex(name);
	/* Asking for the family by name would make the kernel try to load its module each time. */
	ask_generic(&wifi, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, 0, visit_family);
	if (wifi.family)
		ask_generic(&wifi, wifi.family, NL80211_CMD_GET_INTERFACE, 0, visit_interface);
	if (wifi.interface)
		ask_generic(&wifi, wifi.family, NL80211_CMD_GET_STATION, wifi.interface,
			    visit_station);
	if (!wifi.is_connected) {
		ssid->cause = signal->cause =
			wifi.has_adapter ? "Wi-Fi is not connected" : "this machine has no Wi-Fi";
		return;
	}
	ssid->known = true;
	memcpy(ssid->text, wifi.ssid, sizeof wifi.ssid);
	signal->known = wifi.signal < 0;
	signal->number = wifi.signal;
	signal->cause = "the Wi-Fi driver does not tell the signal";
}
