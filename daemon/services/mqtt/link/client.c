/* libmosquitto's client, for one connection: setting it up, connecting, and explaining a failure.
 *
 * The library opens its own socket, so this cannot use connect_start(). It also keeps its own check
 * of certificates, which unlike OpenSSL's accepts an IP address as the common name. Many brokers at
 * home have such a certificate. */
#include <errno.h>
#include <inttypes.h>
#include <openssl/ssl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/facts.h"
#include "net/connect.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "proto/base/limits.h"
#include "services/mqtt/link/internal.h"

#define SYSTEM_AUTHORITIES "/etc/ssl/certs"

/* 23 letters and digits are all that a broker must accept. */
enum { CLIENT_ID_SIZE = 24 };

static void make_client_id(const char *base, bool is_temporary, char id[CLIENT_ID_SIZE])
{
	char machine[64];

	host_read_line("/etc/machine-id", machine, sizeof machine);

	uint64_t hash = hash_add(HASH_START, machine, strlen(machine) + 1);

	if (base)
		hash = hash_add(hash, base, strlen(base));
	if (is_temporary)
		arc4random_buf(&hash, sizeof hash);
	snprintf(id, CLIENT_ID_SIZE, "lcdmux%016" PRIx64, hash);
}

/* The cause of a TLS fault, and the DUP flag of a message, show only in the library's log. */
static void on_log(struct mosquitto *handle, void *argument, int level, const char *text)
{
	struct mqtt_client *client = argument;
	int failure = errno;

	(void)handle;
	if (level == MOSQ_LOG_ERR && !*client->logged_error)
		snprintf(client->logged_error, sizeof client->logged_error, "%s", text);
	if (strstr(text, " received PUBLISH (d"))
		client->redelivery = strstr(text, " received PUBLISH (d1");
	errno = failure;
}

void mqtt_client_stop_logging(struct mqtt_client *client)
{
	mosquitto_log_callback_set(client->handle, NULL);
	client->redelivery = false;
}

/* Without this, OpenSSL would ask on the terminal and wait. */
static int no_passphrase(char *buffer, int size, int writing, void *argument)
{
	(void)buffer, (void)size, (void)writing, (void)argument;
	return 0;
}

static int set_will(const struct mqtt_client *client, const char *base)
{
	AUTO_FREE char *topic = xasprintf("%s/" TOPIC_AVAILABILITY, base);

	return mosquitto_will_set(client->handle, topic, sizeof PAYLOAD_OFFLINE - 1,
				  PAYLOAD_OFFLINE, client->options.will_qos,
				  client->options.will_retains);
}

static int set_up(const struct mqtt_client *client, const struct mqtt_settings *settings)
{
	int result =
		mosquitto_username_pw_set(client->handle, settings->username, settings->password);

	if (result == MOSQ_ERR_SUCCESS && !client->options.is_temporary)
		result = set_will(client, settings->base);
	if (result == MOSQ_ERR_SUCCESS && settings->tls)
		result = mosquitto_tls_set(client->handle, settings->ca_file,
					   settings->ca_file ? NULL : SYSTEM_AUTHORITIES,
					   settings->cert_file, settings->key_file, no_passphrase);
	return result;
}

/* A 3.1.1 session never expires, and could run last week's command. */
static bool has_session(struct login_options options)
{
	return options.version == MQTT_PROTOCOL_V5 && !options.is_temporary;
}

struct mqtt_client *mqtt_client_new(const struct mqtt_settings *settings,
				    struct login_options options)
{
	struct mqtt_client *client = xcalloc(1, sizeof *client);
	char id[CLIENT_ID_SIZE];

	make_client_id(settings->base, options.is_temporary, id);
	*client = (struct mqtt_client){
		.handle = mosquitto_new(id, !(has_session(options) && options.resumes), client),
		.options = options,
		.port = settings->port,
		.keepalive = (int)(settings->keepalive / SECOND),
		.tls = settings->tls,
	};
	client->failure = errno;
	client->host = xstrdup(settings->host);
	if (!client->handle) {
		client->result = MOSQ_ERR_ERRNO;
		return client;
	}
	mosquitto_int_option(client->handle, MOSQ_OPT_PROTOCOL_VERSION, options.version);
	mosquitto_int_option(client->handle, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_log_callback_set(client->handle, on_log);
	client->result = set_up(client, settings);
	return client;
}

bool mqtt_client_survives(struct mqtt_client *client, int result)
{
	client->failure = errno;
	client->result = result;
	if (result != MOSQ_ERR_SUCCESS || mosquitto_socket(client->handle) < 0)
		return false;
	if (client->tls && !client->handshake_done) {
		const SSL *tls = mosquitto_ssl_get(client->handle);

		client->handshake_done = tls && SSL_is_init_finished(tls);
	}
	return true;
}

/* libmosquitto 2.1 overwrites the errno of a failed connect(), so we make the same one again. */
static int find_true_cause(const struct mqtt_client *client)
{
	int fd = connect_blocking(client->host, client->port, LONGEST_STEP_TIMEOUT);

	if (fd >= 0)
		close(fd);
	/* If it works now, the broker has only just started. */
	return fd >= 0 || fd == CONNECT_UNKNOWN_HOST ? ECONNREFUSED : -fd;
}

void mqtt_client_connect(void *argument)
{
	struct mqtt_client *client = argument;
	mosquitto_property *properties = NULL;

	if (client->result != MOSQ_ERR_SUCCESS)
		return;
	if (client->options.version == MQTT_PROTOCOL_V5)
		mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
					     MAX_PACKET_BYTES);
	if (has_session(client->options)) {
		mosquitto_property_add_int32(&properties, MQTT_PROP_SESSION_EXPIRY_INTERVAL,
					     SESSION_EXPIRY / SECOND);
		/* So that all that has waited for us comes at once, before any replay. */
		mosquitto_property_add_int16(&properties, MQTT_PROP_RECEIVE_MAXIMUM, UINT16_MAX);
	}
	mqtt_client_survives(client,
			     mosquitto_connect_bind_v5(client->handle, client->host, client->port,
						       client->keepalive, NULL, properties));
	if (client->result == MOSQ_ERR_ERRNO && client->failure == EBADF)
		client->failure = find_true_cause(client);
	mosquitto_property_free_all(&properties);
}

void mqtt_client_free(void *argument)
{
	struct mqtt_client *client = argument;

	mosquitto_destroy(client->handle);
	free(client->host);
	free(client);
}

static bool is_not_mqtt(const struct mqtt_client *client)
{
	return client->result == MOSQ_ERR_PROTOCOL || client->result == MOSQ_ERR_MALFORMED_PACKET;
}

/* OpenSSL takes a close without close_notify for an error, and the library passes that on. */
static bool is_close(const struct mqtt_client *client)
{
	switch (client->result) {
	case MOSQ_ERR_ERRNO:
		return client->failure == ECONNRESET || client->failure == EPIPE ||
		       client->failure == EPROTO;
	case MOSQ_ERR_EAI:
	case MOSQ_ERR_KEEPALIVE:
	case MOSQ_ERR_INVAL:
	case MOSQ_ERR_MALFORMED_UTF8:
		return false;
	default:
		return !is_not_mqtt(client);
	}
}

/* Under TLS 1.3 the broker judges our certificate only after our side of the handshake is done. */
static bool is_failed_handshake(const struct mqtt_client *client)
{
	return client->tls && (is_close(client) || is_not_mqtt(client)) &&
	       (!client->handshake_done || strstr(client->logged_error, "alert"));
}

bool mqtt_client_was_dropped(const struct mqtt_client *client)
{
	return (is_close(client) || is_not_mqtt(client)) && !is_failed_handshake(client);
}

/* OpenSSL's lines end in their reason: "OpenSSL Error[0]: error:0A000086:SSL routines::why". */
static void explain_handshake(const struct mqtt_client *client, struct error *error)
{
	const char *colon = strrchr(client->logged_error, ':');
	const char *reason = colon ? colon + 1 + (colon[1] == ' ') : client->logged_error;

	if (!*reason || strstr(reason, "unexpected eof"))
		reason = "the broker broke it off";
	error_format(
		error, ERROR_BAD_ARGUMENT,
		"TLS failed in the handshake: %.*s; check that the port speaks TLS, that host "
		"is the name in the broker's certificate, ca_file, any cert_file, and the clock",
		(int)strlen(reason) - (strchr(reason, '\0')[-1] == '.'), reason);
}

void mqtt_client_explain(const struct mqtt_client *client, bool was_online, struct error *error)
{
	const char *what, *advice;

	/* A reset can overtake the alert that says why our certificate will not do. */
	if (!was_online && client->tls && (is_failed_handshake(client) || is_close(client))) {
		explain_handshake(client, error);
		return;
	}
	if (is_close(client)) {
		what = "it closed the connection";
		advice = was_online
				 ? "if this repeats, see its log, and check that no other display "
				   "has this base"
				 : "if this repeats, check port and tls, and see its log";
	} else if (is_not_mqtt(client)) {
		what = "its answer is not MQTT";
		advice = "check port and tls";
	} else if (client->result == MOSQ_ERR_ERRNO) {
		what = strerror(client->failure);
		advice = "check that the broker is running, and host and port";
	} else if (client->result == MOSQ_ERR_EAI) {
		what = "the name look-up failed";
		advice = "check host, or give an address";
	} else if (client->result == MOSQ_ERR_KEEPALIVE) {
		what = "it has gone silent";
		advice = "check the broker and the network";
	} else {
		what = "the settings were not accepted";
		advice = "check username, ca_file, cert_file and key_file";
	}
	error_format(error, ERROR_BAD_ARGUMENT, "%s; %s", what, advice);
}

void explain_connack(int code, struct error *error)
{
	bool login = code == CONNACK_REFUSED_BAD_USERNAME_PASSWORD ||
		     code == CONNACK_REFUSED_NOT_AUTHORIZED ||
		     code == MQTT_RC_BAD_USERNAME_OR_PASSWORD || code == MQTT_RC_NOT_AUTHORIZED;

	if (login)
		error_format(error, ERROR_DENIED,
			     "it refused the login (not authorised); check username and password");
	else
		error_format(error, ERROR_BAD_ARGUMENT,
			     "it refused the connection (%s); see its log",
			     code < MQTT_RC_UNSPECIFIED ? mosquitto_connack_string(code)
							: mosquitto_reason_string(code));
}
