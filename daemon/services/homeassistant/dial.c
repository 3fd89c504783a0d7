#include "services/homeassistant/dial.h"

#include <errno.h>
#include <event2/util.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/base/alloc.h"

struct tcp_dial *tcp_dial_new(const struct websocket_url *url, const char *ca_file, msec patience)
{
	struct tcp_dial *dial = xcalloc(1, sizeof *dial);

	dial->url = *url;
	dial->ca_file = ca_file ? xstrdup(ca_file) : NULL;
	dial->patience = patience;
	dial->fd = -1;
	return dial;
}

static void expect_name(SSL *tls, char *host)
{
	if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls), host))
		return;
	SSL_set_hostflags(tls, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
	if (!SSL_set1_host(tls, host) || !SSL_set_tlsext_host_name(tls, host))
		abort(); /* out of memory; going on would accept any name */
}

/* The system's authorities are read from their folder, which loads only the one that is needed. */
static bool prepare_tls(struct tcp_dial *dial)
{
	SSL_CTX *context = allocated(SSL_CTX_new(TLS_client_method()));
	bool trusts = dial->ca_file ? SSL_CTX_load_verify_file(context, dial->ca_file)
				    : SSL_CTX_set_default_verify_dir(context);

	SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
	SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
	SSL_CTX_set_options(context, SSL_OP_IGNORE_UNEXPECTED_EOF); /* frames know their length */
	dial->tls = allocated(SSL_new(context));
	SSL_CTX_free(context);
	expect_name(dial->tls, dial->url.host);
	return trusts || refuse(&dial->error, "ca_file holds no certificate; give one in PEM form");
}

/* Returns the socket, or a negative errno. */
static int connect_to(const struct addrinfo *address, msec patience)
{
	struct timeval timeout = { (time_t)(patience / SECOND),
				   (suseconds_t)(patience % SECOND * 1000) };
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0), on = 1;
	unsigned give_up_after = 10 * SECOND;

	if (fd < 0)
		return -errno;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
	if (connect(fd, address->ai_addr, address->ai_addrlen) < 0) {
		int failure = errno;

		close(fd);
		return -failure;
	}
	/* Or a call that met a dead network could be delivered minutes later. */
	setsockopt(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &give_up_after, sizeof give_up_after);
	evutil_make_socket_nonblocking(fd);
	return fd;
}

static void try_addresses(struct tcp_dial *dial, const struct addrinfo *address)
{
	int result = -EHOSTUNREACH;
	bool refused = false;

	for (; address && result < 0 && result != -EINTR; address = address->ai_next) {
		result = connect_to(address, dial->patience);
		refused = refused || result == -ECONNREFUSED;
	}
	if (result >= 0)
		dial->fd = result;
	else if (refused)
		error_format(
			&dial->error, ERROR_NOT_FOUND,
			"the connection to port %d was refused; check that Home Assistant is "
			"running, and that url has the port that your browser uses, often 8123",
			dial->url.port);
	else if (result == -EINPROGRESS)
		error_format(&dial->error, ERROR_NOT_FOUND, NO_ANSWER_TO_DIAL);
	else
		error_format(&dial->error, ERROR_NOT_FOUND, "%s; check url and the network",
			     strerror(-result));
}

void tcp_dial_connect(void *argument)
{
	struct tcp_dial *dial = argument;
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV }, *found;
	char port[sizeof "65535"];

	if (dial->url.tls && !prepare_tls(dial))
		return;
	snprintf(port, sizeof port, "%hu", (unsigned short)dial->url.port);
	if (getaddrinfo(dial->url.host, port, &hints, &found) != 0) {
		const char *suffix = strrchr(dial->url.host, '.');

		error_format(&dial->error, ERROR_NOT_FOUND,
			     "the name look-up failed; check url%s, or give an address",
			     suffix && strcmp(suffix, ".local") == 0
				     ? ", install libnss-mdns for .local names"
				     : "");
		return;
	}
	try_addresses(dial, found);
	freeaddrinfo(found);
}

void tcp_dial_free(void *argument)
{
	struct tcp_dial *dial = argument;

	if (dial->fd >= 0)
		close(dial->fd);
	SSL_free(dial->tls);
	free(dial->ca_file);
	free(dial);
}
