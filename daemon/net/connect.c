#include "net/connect.h"

#include <errno.h>
#include <event2/util.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/job.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"

struct connect_attempt {
	struct connect_request request;
	struct job *job;

	/* Copies, since a cancelled attempt may outlive the configuration. */
	struct url url;
	char *ca_file;

	int fd; /* negative until it is connected */
	SSL *tls;
	struct error error;
};

static void expect_name(SSL *tls, char *host)
{
	if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls), host))
		return;
	SSL_set_hostflags(tls, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
	if (!SSL_set1_host(tls, host) || !SSL_set_tlsext_host_name(tls, host))
		abort(); /* out of memory; going on would accept any name */
}

/* The system's authorities are read from their folder, which loads only the one that is needed. */
static bool prepare_tls(struct connect_attempt *attempt)
{
	SSL_CTX *context = allocated(SSL_CTX_new(TLS_client_method()));
	bool trusts = attempt->ca_file ? SSL_CTX_load_verify_file(context, attempt->ca_file)
				       : SSL_CTX_set_default_verify_dir(context);

	SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
	SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
	/* Many servers just close. WebSocket frames and HTTP bodies state their own length. */
	SSL_CTX_set_options(context, SSL_OP_IGNORE_UNEXPECTED_EOF);
	attempt->tls = allocated(SSL_new(context));
	SSL_CTX_free(context);
	expect_name(attempt->tls, attempt->url.host);
	return trusts ||
	       refuse(&attempt->error, "ca_file holds no certificate; give one in PEM form");
}

void connect_explain_tls(const SSL *tls, unsigned long failure, struct error *error)
{
	long verdict = SSL_get_verify_result(tls);
	const char *reason = ERR_reason_error_string(failure);
	const char *advice = "if it is from an authority of your own, give that as ca_file";

	if (verdict == X509_V_ERR_HOSTNAME_MISMATCH || verdict == X509_V_ERR_IP_ADDRESS_MISMATCH)
		advice = "write url with the name that is in the certificate";
	else if (verdict == X509_V_ERR_CERT_HAS_EXPIRED || verdict == X509_V_ERR_CERT_NOT_YET_VALID)
		advice = "renew it, or set this machine's clock";
	if (verdict != X509_V_OK)
		error_format(error, ERROR_BAD_ARGUMENT,
			     "its TLS certificate is not trusted: %s; %s",
			     X509_verify_cert_error_string(verdict), advice);
	else
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the TLS handshake failed: %s; check the port, and whether url "
			     "needs http:// in place of https://",
			     reason ? reason : "it closed the connection");
}

/* Returns the socket, or a negative errno. */
static int connect_to(const struct addrinfo *address, msec timeout)
{
	struct timeval limit = { (time_t)(timeout / SECOND),
				 (suseconds_t)(timeout % SECOND * 1000) };
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0), on = 1;
	unsigned give_up_after = 10 * SECOND;

	if (fd < 0)
		return -errno;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
	if (connect(fd, address->ai_addr, address->ai_addrlen) < 0) {
		int failure = errno == EINPROGRESS ? ETIMEDOUT : errno;

		close(fd);
		return -failure;
	}
	/* Without this, a request sent into a dead network could be delivered minutes later. */
	setsockopt(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &give_up_after, sizeof give_up_after);
	evutil_make_socket_nonblocking(fd);
	return fd;
}

int connect_blocking(const char *host, int port, msec timeout)
{
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV }, *found;
	char service[sizeof "65535"];
	int result = -EHOSTUNREACH;
	bool refused = false;

	snprintf(service, sizeof service, "%hu", (unsigned short)port);
	if (getaddrinfo(host, service, &hints, &found) != 0)
		return CONNECT_UNKNOWN_HOST;
	for (const struct addrinfo *address = found; address && result < 0 && result != -EINTR;
	     address = address->ai_next) {
		result = connect_to(address, timeout);
		refused = refused || result == -ECONNREFUSED;
	}
	freeaddrinfo(found);
	return result < 0 && refused ? -ECONNREFUSED : result;
}

static void explain_failure(const struct connect_attempt *attempt, struct error *error)
{
	bool needs_mdns = same_text(strrchr(attempt->url.host, '.'), ".local");

	if (attempt->fd == CONNECT_UNKNOWN_HOST)
		error_format(error, ERROR_NOT_FOUND,
			     "the name look-up failed; check url%s, or give an address",
			     needs_mdns ? ", install libnss-mdns for .local names" : "");
	else if (attempt->fd == -ECONNREFUSED)
		error_format(error, ERROR_NOT_FOUND, "the connection to port %d was refused; %s",
			     attempt->url.port, attempt->request.if_refused);
	else if (attempt->fd == -ETIMEDOUT)
		error_format(error, ERROR_NOT_FOUND, CONNECT_NO_ANSWER);
	else
		error_format(error, ERROR_NOT_FOUND, "%s; check url and the network",
			     strerror(-attempt->fd));
}

static void connect_on_thread(void *argument)
{
	struct connect_attempt *attempt = argument;

	if (attempt->url.tls && !prepare_tls(attempt))
		return;
	attempt->fd =
		connect_blocking(attempt->url.host, attempt->url.port, attempt->request.timeout);
	if (attempt->fd < 0)
		explain_failure(attempt, &attempt->error);
}

static void free_attempt(void *argument)
{
	struct connect_attempt *attempt = argument;

	if (attempt->fd >= 0)
		close(attempt->fd);
	SSL_free(attempt->tls);
	free(attempt->ca_file);
	free(attempt);
}

static void on_finished(void *argument)
{
	struct connect_attempt *attempt = argument;

	if (attempt->fd < 0) {
		attempt->request.failed(attempt->request.owner, &attempt->error);
	} else {
		attempt->request.connected(attempt->request.owner, attempt->fd, attempt->tls);
		attempt->fd = -1;
		attempt->tls = NULL;
	}
	free_attempt(attempt);
}

struct connect_attempt *connect_start(struct event_base *events, struct connect_request request,
				      struct error *error)
{
	struct connect_attempt *attempt = xcalloc(1, sizeof *attempt);

	attempt->request = request;
	attempt->url = *request.url;
	attempt->ca_file = xstrdup_or_null(request.ca_file);
	attempt->fd = -1;
	attempt->job = job_start(events, connect_on_thread, on_finished, attempt, error);
	if (attempt->job)
		return attempt;
	free_attempt(attempt);
	return NULL;
}

void connect_cancel(struct connect_attempt *attempt)
{
	if (attempt)
		job_abandon(attempt->job, free_attempt);
}
