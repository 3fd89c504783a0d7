/* The web view for the local network, and a port of its own for a further panel. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "app/setup/ask.h"
#include "app/setup/steps.h"
#include "host/clock.h"
#include "host/facts.h"
#include "proto/base/alloc.h"
#include "services/web/settings.h"

enum { WEB_PORT = 4479, TOKEN_BYTES = 16, PORTS_TRIED = 100 };

static bool is_free(int port)
{
	union address address = { .v4 = { .sin_family = AF_INET,
					  .sin_port = htons((uint16_t)port) } };
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
	bool bound = fd >= 0 && bind(fd, &address.any, sizeof address.v4) == 0;

	if (fd >= 0)
		close(fd);
	return bound;
}

/* Each panel takes two ports in a row: an even one for commands, an odd one for the web view. */
static int free_port(int first)
{
	for (int port = first; port < first + PORTS_TRIED; port += 2)
		if (is_free(port))
			return port;
	return first;
}

static char *fresh_token(void)
{
	unsigned char bytes[TOKEN_BYTES];
	struct strbuf token = { 0 };

	if (getentropy(bytes, sizeof bytes) != 0)
		abort(); /* a token that can be guessed is worse than none */
	for (size_t i = 0; i < sizeof bytes; i++)
		strbuf_printf(&token, "%02x", bytes[i]);
	return strbuf_take(&token);
}

/* A browser keeps what follows the # to itself. */
static char *address_of_page(int port, const char *token)
{
	struct facts facts = { 0 };
	struct machine machine = facts_machine(&facts);
	struct fact ip = machine.read(machine.owner, FACT_IP, clock_now().mono);

	return xasprintf("http://%s:%d/#token=%s", ip.known ? ip.text : "127.0.0.1", port, token);
}

/* Saved pages lie beside it, and --check must find them without the service's environment. */
static void set_state_file(const struct setup *setup)
{
	const char *instance = setup->instance;
	char *path = setup->unit ? xasprintf("/var/lib/lcdmux%s%s/state", instance ? "-" : "",
					     instance ? instance : "")
				 : xstrdup("../state");

	if (!draft_has(setup->draft, "server", "state_file"))
		draft_set(setup->draft, "server", "state_file", path);
	free(path);
}

static void open_editor(struct setup *setup, const struct listen_settings *before)
{
	int port = before && before->count ? address_port(before->addresses)
					   : free_port(setup->instance ? WEB_PORT + 2 : WEB_PORT);
	char *listen = xasprintf("0.0.0.0:%d", port), *token = fresh_token();

	draft_set(setup->draft, "web", "listen", listen);
	draft_set(setup->draft, "web", "edit", "yes");
	draft_set_secret(setup->draft, "web", "token_file", "web-token", token);
	set_state_file(setup);
	setup->web_address = address_of_page(port, token);
	free(listen);
	free(token);
}

void setup_listeners(struct setup *setup)
{
	const struct web_settings *web = setup->before ? web_settings(setup->before) : NULL;

	if (setup->instance && !draft_has(setup->draft, "server", "listen")) {
		char *listen = xasprintf("127.0.0.1:%d", free_port(WEB_PORT + 1));

		draft_set(setup->draft, "server", "listen", listen);
		free(listen);
	}
	puts("\nIn the web view you tick sensors to make pages. It is guarded by a token, but not\n"
	     "encrypted, and whoever has the token can read all that the logins above can.");
	if (web && web->listen.count && web->edit && web->token &&
	    !address_is_loopback(web->listen.addresses) &&
	    ask_yes(true, "Keep the web view and its token?"))
		setup->web_address =
			address_of_page(address_port(web->listen.addresses), web->token);
	else if (ask_yes(true, "Open the web view to the local network, with a new token?"))
		open_editor(setup, web ? &web->listen : NULL);
}
