/* The Wi-Fi network and its signal, from nl80211 as iw has them. A driver may have to ask its chip,
 * which can take seconds. */
#include <linux/genetlink.h>
#include <linux/nl80211.h>
#include <string.h>

#include "host/ip_address.h"
#include "host/netlink.h"
#include "host/samples.h"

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
static void ask(struct wifi *wifi, uint16_t family, uint8_t command, uint32_t interface,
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
	ask(&wifi, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, 0, visit_family);
	if (wifi.family)
		ask(&wifi, wifi.family, NL80211_CMD_GET_INTERFACE, 0, visit_interface);
	if (wifi.interface)
		ask(&wifi, wifi.family, NL80211_CMD_GET_STATION, wifi.interface, visit_station);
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
