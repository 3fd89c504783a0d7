#include "services/mqtt/link/dial.h"

#include <errno.h>
#include <inttypes.h>
#include <netdb.h>
#include <openssl/ssl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/facts.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "proto/base/limits.h"
#include "services/mqtt/topics.h"

#define SYSTEM_AUTHORITIES "/etc/ssl/certs"

/* 23 letters and digits are all that a broker must accept. */
enum { CLIENT_ID_SIZE = 24 };

static void make_client_id(const char *base, bool is_visitor, char id[CLIENT_ID_SIZE])
{
	char machine[64];

	host_read_line("/etc/machine-id", machine, sizeof machine);

	uint64_t hash = hash_add(HASH_START, machine, strlen(machine) + 1);

	if (base)
		hash = hash_add(hash, base, strlen(base));
	if (is_visitor)
		arc4random_buf(&hash, sizeof hash);
	snprintf(id, CLIENT_ID_SIZE, "lcdmux%016" PRIx64, hash);
}

/* The library shows the DUP flag nowhere else. */
static void on_log(struct mosquitto *client, void *argument, int level, const char *text)
{
	struct dial *dial = argument;
	int failure = errno;

	(void)client;
	if (level == MOSQ_LOG_ERR && !*dial->complaint)
		snprintf(dial->complaint, sizeof dial->complaint, "%s", text);
	if (strstr(text, " received PUBLISH (d"))
		dial->redelivery = strstr(text, " received PUBLISH (d1");
	errno = failure;
}

void dial_stop_logging(struct dial *dial)
{
	mosquitto_log_callback_set(dial->client, NULL);
	dial->redelivery = false;
}

/* Without this, OpenSSL would ask on the terminal and wait. */
static int no_passphrase(char *buffer, int size, int writing, void *argument)
{
	(void)buffer, (void)size, (void)writing, (void)argument;
	return 0;
}

static int set_will(const struct dial *dial, const char *base)
{
	char *topic = xasprintf("%s/" TOPIC_AVAILABILITY, base);
	int result =
		mosquitto_will_set(dial->client, topic, sizeof PAYLOAD_OFFLINE - 1, PAYLOAD_OFFLINE,
				   dial->terms.will_qos, dial->terms.will_retains);

	free(topic);
	return result;
}

static int set_up(const struct dial *dial, const struct mqtt_settings *settings)
{
	int result =
		mosquitto_username_pw_set(dial->client, settings->username, settings->password);

	if (result == MOSQ_ERR_SUCCESS && !dial->terms.is_visitor)
		result = set_will(dial, settings->base);
	if (result == MOSQ_ERR_SUCCESS && settings->tls)
		result = mosquitto_tls_set(dial->client, settings->ca_file,
					   settings->ca_file ? NULL : SYSTEM_AUTHORITIES,
					   settings->cert_file, settings->key_file, no_passphrase);
	return result;
}

/* A 3.1.1 session never expires, and could run last week's command. */
static bool has_session(struct dial_terms terms)
{
	return terms.version == MQTT_PROTOCOL_V5 && !terms.is_visitor;
}

struct dial *dial_new(const struct mqtt_settings *settings, struct dial_terms terms)
{
	struct dial *dial = xcalloc(1, sizeof *dial);
	char id[CLIENT_ID_SIZE];

	make_client_id(settings->base, terms.is_visitor, id);
	*dial = (struct dial){
		.client = mosquitto_new(id, !(has_session(terms) && terms.resumes), dial),
		.terms = terms,
		.port = settings->port,
		.keepalive = (int)(settings->keepalive / SECOND),
		.tls = settings->tls,
	};
	dial->failure = errno;
	dial->host = xstrdup(settings->host);
	if (!dial->client) {
		dial->result = MOSQ_ERR_ERRNO;
		return dial;
	}
	mosquitto_int_option(dial->client, MOSQ_OPT_PROTOCOL_VERSION, terms.version);
	mosquitto_int_option(dial->client, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_log_callback_set(dial->client, on_log);
	dial->result = set_up(dial, settings);
	return dial;
}

bool dial_survives(struct dial *dial, int result)
{
	dial->failure = errno;
	dial->result = result;
	if (result != MOSQ_ERR_SUCCESS || mosquitto_socket(dial->client) < 0)
		return false;
	if (dial->tls && !dial->handshake_done) {
		const SSL *tls = mosquitto_ssl_get(dial->client);

		dial->handshake_done = tls && SSL_is_init_finished(tls);
	}
	return true;
}

/* libmosquitto 2.1 overwrites the errno of a failed connect(), so we make the same one again. */
static int find_true_cause(const struct dial *dial)
{
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM }, *addresses;
	char port[sizeof "65535"];
	int failure = ECONNREFUSED; /* if it works now, the broker has only just started */

	snprintf(port, sizeof port, "%d", dial->port);
	if (getaddrinfo(dial->host, port, &hints, &addresses) != 0)
		return failure;

	int fd = socket(addresses->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd < 0 || connect(fd, addresses->ai_addr, addresses->ai_addrlen) != 0)
		failure = errno;
	if (fd >= 0)
		close(fd);
	freeaddrinfo(addresses);
	return failure;
}

void dial_connect(void *argument)
{
	struct dial *dial = argument;
	mosquitto_property *properties = NULL;

	if (dial->result != MOSQ_ERR_SUCCESS)
		return;
	if (dial->terms.version == MQTT_PROTOCOL_V5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     MAX_PACKET_BYTES);
	if (has_session(dial->terms)) {
		mosquitto_property_add_int32(&properties, MQTT_PROP_SESSION_EXPIRY_INTERVAL,
					     SESSION_EXPIRY / SECOND);
		/* So that all that has waited for us comes at once, before any replay. */
		mosquitto_property_add_int16(&properties, MQTT_PROP_RECEIVE_MAXIMUM, UINT16_MAX);
	}
	dial_survives(dial, mosquitto_connect_bind_v5(dial->client, dial->host, dial->port,
						      dial->keepalive, NULL, properties));
	if (dial->result == MOSQ_ERR_ERRNO && dial->failure == EBADF)
		dial->failure = find_true_cause(dial);
	mosquitto_property_free_all(&properties);
}

void dial_free(void *argument)
{
	struct dial *dial = argument;

	mosquitto_destroy(dial->client);
	free(dial->host);
	free(dial);
}
