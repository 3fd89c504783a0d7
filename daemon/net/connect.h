/* Connects to a server without blocking the loop. The name look-up, TCP, and loading the
 * authorities that TLS trusts all run on a thread. Names go to the system's resolver, which blocks,
 * because it alone knows .local names. */
#pragma once

#include <openssl/types.h>

#include "net/url.h"
#include "proto/base/error.h"
#include "proto/base/msec.h"

/* The longest that a client waits for one step: a connection, a login, or the answer to a ping. */
#define LONGEST_STEP_TIMEOUT (10 * SECOND)

#define CONNECT_NO_ANSWER \
	"no answer to the name look-up or the TCP connection; check url and any firewall"

struct connect_attempt;
struct event_base;

struct connect_request {
	const struct url *url;
	const char *ca_file;	/* the authority to trust; NULL for the system's */
	msec timeout;		/* for each of the host's addresses */
	const char *if_refused; /* the advice for a closed port; a literal */

	/* Takes over the socket, which does not block, and tls, which is ready for its handshake.
	 * tls is NULL unless the URL asks for it. */
	void (*connected)(void *owner, int fd, SSL *tls);
	/* The error's advice speaks of the keys `url` and `ca_file`. */
	void (*failed)(void *owner, const struct error *error);
	void *owner;
};

/* Copies the URL and ca_file. The loop later calls connected() or failed(), and the attempt is then
 * gone. Returns NULL, and calls neither, if no thread can be had. */
struct connect_attempt *connect_start(struct event_base *events, struct connect_request request,
				      struct error *error);

/* Gives up on the attempt without waiting, and calls nothing. Accepts NULL. */
void connect_cancel(struct connect_attempt *attempt);

/* What connect_blocking() returns for a name that cannot be looked up. No errno is so large. */
enum { CONNECT_UNKNOWN_HOST = -10000 };

/* For a caller that is on a thread already. Tries each address of the host, for at most `timeout`.
 * Returns a socket for close(), a negative errno, or CONNECT_UNKNOWN_HOST. */
int connect_blocking(const char *host, int port, msec timeout);

/* Says why the handshake has failed, and what to try. failure is OpenSSL's error code, or 0. */
void connect_explain_tls(const SSL *tls, unsigned long failure, struct error *error);
