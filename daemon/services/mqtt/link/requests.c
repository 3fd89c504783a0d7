/* What is sent to the broker. */
#include <string.h>

#include "host/log.h"
#include "services/mqtt/link/connection.h"

/* Nobody subscribes to this. */
#define NO_FILTER "lcdmux/(nothing)"

static int sent(struct broker *broker, int result, int request, size_t bytes)
{
	traffic_note_output(broker, bytes);
	return result == MOSQ_ERR_SUCCESS ? request : 0;
}

int broker_subscribe(struct broker *broker, const char *filter, struct subscribing how)
{
	mosquitto_property *properties = NULL;
	int options = 0, request = 0;

	if (broker->stage != BROKER_ONLINE)
		return 0;
	if (how.identifier)
		mosquitto_property_add_varint(&properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER,
					      how.identifier);
	if (how.flags_live)
		options |= MQTT_SUB_OPT_RETAIN_AS_PUBLISHED;
	if (how.skips_replay)
		options |= MQTT_SUB_OPT_SEND_RETAIN_NEVER;

	int result = mosquitto_subscribe_v5(broker->dial->client, &request, filter, how.qos,
					    options, properties);

	mosquitto_property_free_all(&properties);
	return sent(broker, result, request, 0);
}

int broker_unsubscribe(struct broker *broker, const char *filter)
{
	int request = 0;

	if (broker->stage != BROKER_ONLINE)
		return 0;

	int result = mosquitto_unsubscribe(broker->dial->client, &request, filter);

	return sent(broker, result, request, 0);
}

/* The library has no call for a ping. */
int broker_ask_receipt(struct broker *broker)
{
	return broker_unsubscribe(broker, NO_FILTER);
}

int broker_publish(struct broker *broker, const char *topic, const char *payload, int qos,
		   bool retain)
{
	enum { OVERHEAD = 128 }; /* what the library spends on a queued packet */
	struct traffic *traffic = &broker->traffic;
	size_t length = strlen(payload);
	int request = 0;

	if (broker->stage != BROKER_ONLINE)
		return 0;

	int result = mosquitto_publish(broker->dial->client, &request, topic, (int)length, payload,
				       qos < traffic->highest_qos ? qos : traffic->highest_qos,
				       retain && traffic->can_retain);

	if (result == MOSQ_ERR_OVERSIZE_PACKET && !traffic->oversize_logged) {
		log_warning("the MQTT broker does not take the %zu bytes for %s; raise its packet "
			    "size limit (max_packet_size in Mosquitto)",
			    length, topic);
		traffic->oversize_logged = true;
	}
	return sent(broker, result, request, OVERHEAD + strlen(topic) + length);
}
