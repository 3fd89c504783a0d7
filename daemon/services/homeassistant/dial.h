/* The part of connecting that blocks, for a thread of its own: the name look-up, TCP, and loading
 * what TLS trusts. The system's resolver is used because it alone knows .local names. */
#ifndef LCDMUX_HOMEASSISTANT_DIAL_H
#define LCDMUX_HOMEASSISTANT_DIAL_H

#include <openssl/ssl.h>

#include "config/sections/homeassistant.h"

#define NO_ANSWER_TO_DIAL \
	"no answer to the name look-up or the TCP connection; check url and any firewall"

/* It has its own copy of everything, since it may outlive the configuration. */
struct tcp_dial {
	struct websocket_url url;
	char *ca_file;
	msec patience; /* with each address */
	void *owner;

	/* The outcome. Whoever takes the first two sets them to -1 and NULL. */
	int fd;	  /* connected and not blocking, or -1 */
	SSL *tls; /* ready for its handshake; NULL for a plain connection */
	struct error error;
};

/* ca_file may be NULL. The other two take a struct tcp_dial, in the form that a job needs. */
struct tcp_dial *tcp_dial_new(const struct websocket_url *url, const char *ca_file, msec patience);
void tcp_dial_connect(void *argument);
void tcp_dial_free(void *argument);

#endif
