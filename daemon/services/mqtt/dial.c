#include "services/mqtt/dial.h"

#include <errno.h>
#include <inttypes.h>
#include <mqtt_protocol.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/facts.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "services/mqtt/topics.h"

#define SYSTEM_AUTHORITIES "/etc/ssl/certs"

/* 23 letters and digits are all that a broker must accept. */
enum { CLIENT_ID_SIZE = 24 };

static void make_client_id(const char *base, char id[CLIENT_ID_SIZE])
{
	char machine[64];

	host_read_line("/etc/machine-id", machine, sizeof machine);

	uint64_t hash = hash_add(HASH_START, machine, strlen(machine) + 1);

	snprintf(id, CLIENT_ID_SIZE, "lcdmux%016" PRIx64, hash_add(hash, base, strlen(base)));
}

static void on_log(struct mosquitto *client, void *argument, int level, const char *text)
{
	struct dial *dial = argument;
	int failure = errno;

	(void)client;
	if (level == MOSQ_LOG_ERR && !*dial->complaint)
		snprintf(dial->complaint, sizeof dial->complaint, "%s", text);
	errno = failure;
}

/* Without this, OpenSSL would ask on the terminal and wait. */
static int no_passphrase(char *buffer, int size, int writing, void *argument)
{
	(void)buffer, (void)size, (void)writing, (void)argument;
	return 0;
}

static int set_up(struct dial *dial, const struct mqtt_settings *settings)
{
	char *will = xasprintf("%s/" TOPIC_AVAILABILITY, settings->base);
	int result = mosquitto_will_set(dial->client, will, sizeof OFFLINE - 1, OFFLINE, 1, true);

	free(will);
	if (result == MOSQ_ERR_SUCCESS)
		result = mosquitto_username_pw_set(dial->client, settings->username,
						   settings->password);
	if (result == MOSQ_ERR_SUCCESS && settings->tls)
		result = mosquitto_tls_set(dial->client, settings->ca_file,
					   settings->ca_file ? NULL : SYSTEM_AUTHORITIES,
					   settings->cert_file, settings->key_file, no_passphrase);
	return result;
}

struct dial *dial_new(const struct mqtt_settings *settings, int version)
{
	struct dial *dial = xcalloc(1, sizeof *dial);
	char id[CLIENT_ID_SIZE];

	make_client_id(settings->base, id);
	dial->version = version;
	dial->host = xstrdup(settings->host);
	dial->port = settings->port;
	dial->keepalive = (int)(settings->keepalive / SECOND);
	dial->client = mosquitto_new(id, true, dial);
	if (!dial->client) {
		dial->result = MOSQ_ERR_ERRNO;
		dial->failure = errno;
		return dial;
	}
	mosquitto_int_option(dial->client, MOSQ_OPT_PROTOCOL_VERSION, version);
	mosquitto_int_option(dial->client, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_log_callback_set(dial->client, on_log);
	dial->result = set_up(dial, settings);
	return dial;
}

void dial_connect(void *argument)
{
	struct dial *dial = argument;
	mosquitto_property *properties = NULL;

	if (dial->result != MOSQ_ERR_SUCCESS)
		return;
	if (dial->version == MQTT_PROTOCOL_V5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     MAX_PACKET_BYTES);
	dial->result = mosquitto_connect_bind_v5(dial->client, dial->host, dial->port,
						 dial->keepalive, NULL, properties);
	dial->failure = errno;
	mosquitto_property_free_all(&properties);
}

void dial_free(void *argument)
{
	struct dial *dial = argument;

	mosquitto_destroy(dial->client);
	free(dial->host);
	free(dial);
}

/* OpenSSL's lines end in their reason: "OpenSSL Error[0]: error:0A000086:SSL routines::why". */
static const char *tls_reason(const struct dial *dial)
{
	const char *colon = strrchr(dial->complaint, ':');

	if (!colon)
		return *dial->complaint ? dial->complaint : "the handshake broke off";
	return colon + 1 + (colon[1] == ' ');
}

void dial_explain(const struct dial *dial, bool tls, struct error *error)
{
	const char *what, *advice = "check that the broker is running, and host and port";

	if (dial->result == MOSQ_ERR_TLS || (tls && *dial->complaint)) {
		const char *reason = tls_reason(dial);

		error_format(
			error, ERROR_DENIED,
			"TLS failed: %.*s; check that the port speaks TLS, that host is the "
			"name in the broker's certificate, ca_file, any cert_file, and the clock",
			(int)(strlen(reason) - (reason[0] && strchr(reason, '\0')[-1] == '.')),
			reason);
		return;
	}
	switch (dial->result) {
	case MOSQ_ERR_EAI:
		what = "the name look-up failed";
		advice = "check host, or give an address";
		break;
	case MOSQ_ERR_ERRNO:
		what = strerror(dial->failure);
		break;
	case MOSQ_ERR_KEEPALIVE:
		what = "it has gone silent";
		advice = "check the broker and the network";
		break;
	case MOSQ_ERR_INVAL:
	case MOSQ_ERR_MALFORMED_UTF8:
		what = "the settings were not accepted";
		advice = "check username, ca_file, cert_file and key_file";
		break;
	case MOSQ_ERR_PROTOCOL:
	case MOSQ_ERR_MALFORMED_PACKET:
		what = "its answer is not MQTT";
		advice = "check port and tls";
		break;
	default:
		what = "it closed the connection";
		advice = "if this repeats, check port and tls, and that no other display has this "
			 "base";
	}
	error_format(error, ERROR_BAD_ARGUMENT, "%s; %s", what, advice);
}

void dial_explain_refusal(int code, struct error *error)
{
	bool login = code == CONNACK_REFUSED_BAD_USERNAME_PASSWORD ||
		     code == CONNACK_REFUSED_NOT_AUTHORIZED ||
		     code == MQTT_RC_BAD_USERNAME_OR_PASSWORD || code == MQTT_RC_NOT_AUTHORIZED;

	if (login)
		error_format(error, ERROR_DENIED,
			     "it refused the login (not authorised); check username and password");
	else
		error_format(error, ERROR_DENIED, "it refused the connection (%s); see its log",
			     code < MQTT_RC_UNSPECIFIED ? mosquitto_connack_string(code)
							: mosquitto_reason_string(code));
}
