#include "services/mqtt/link/diagnosis.h"

#include <errno.h>
#include <string.h>

static bool is_nonsense(const struct dial *dial)
{
	return dial->result == MOSQ_ERR_PROTOCOL || dial->result == MOSQ_ERR_MALFORMED_PACKET;
}

/* OpenSSL takes a close without its own farewell for an error, and the library passes that on. */
static bool is_close(const struct dial *dial)
{
	switch (dial->result) {
	case MOSQ_ERR_ERRNO:
		return dial->failure == ECONNRESET || dial->failure == EPIPE ||
		       dial->failure == EPROTO;
	case MOSQ_ERR_EAI:
	case MOSQ_ERR_KEEPALIVE:
	case MOSQ_ERR_INVAL:
	case MOSQ_ERR_MALFORMED_UTF8:
		return false;
	default:
		return !is_nonsense(dial);
	}
}

/* Under TLS 1.3 the broker judges our certificate only after our side of the handshake is done. */
static bool is_failed_handshake(const struct dial *dial)
{
	return dial->tls && (is_close(dial) || is_nonsense(dial)) &&
	       (!dial->handshake_done || strstr(dial->complaint, "alert"));
}

bool diagnose_rebuff(const struct dial *dial)
{
	return (is_close(dial) || is_nonsense(dial)) && !is_failed_handshake(dial);
}

/* OpenSSL's lines end in their reason: "OpenSSL Error[0]: error:0A000086:SSL routines::why". */
static void blame_handshake(const struct dial *dial, struct error *error)
{
	const char *colon = strrchr(dial->complaint, ':');
	const char *reason = colon ? colon + 1 + (colon[1] == ' ') : dial->complaint;

	if (!*reason || strstr(reason, "unexpected eof"))
		reason = "the broker broke it off";
	error_format(
		error, ERROR_BAD_ARGUMENT,
		"TLS failed in the handshake: %.*s; check that the port speaks TLS, that host "
		"is the name in the broker's certificate, ca_file, any cert_file, and the clock",
		(int)strlen(reason) - (strchr(reason, '\0')[-1] == '.'), reason);
}

void diagnose_failure(const struct dial *dial, bool was_online, struct error *error)
{
	const char *what, *advice;

	/* A reset can overtake the alert that says why our certificate will not do. */
	if (!was_online && dial->tls && (is_failed_handshake(dial) || is_close(dial))) {
		blame_handshake(dial, error);
		return;
	}
	if (is_close(dial)) {
		what = "it closed the connection";
		advice = was_online
				 ? "if this repeats, see its log, and check that no other display "
				   "has this base"
				 : "if this repeats, check port and tls, and see its log";
	} else if (is_nonsense(dial)) {
		what = "its answer is not MQTT";
		advice = "check port and tls";
	} else if (dial->result == MOSQ_ERR_ERRNO) {
		what = strerror(dial->failure);
		advice = "check that the broker is running, and host and port";
	} else if (dial->result == MOSQ_ERR_EAI) {
		what = "the name look-up failed";
		advice = "check host, or give an address";
	} else if (dial->result == MOSQ_ERR_KEEPALIVE) {
		what = "it has gone silent";
		advice = "check the broker and the network";
	} else {
		what = "the settings were not accepted";
		advice = "check username, ca_file, cert_file and key_file";
	}
	error_format(error, ERROR_BAD_ARGUMENT, "%s; %s", what, advice);
}

void diagnose_refusal(int code, struct error *error)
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
