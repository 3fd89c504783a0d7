/* The set-up's step that opens the web view to the local network, and offers ready pages. */
#include "setup/setup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "host/network.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "services/web/editor/editor.h"

enum { TOKEN_BYTES = 16, OFFERED_PAGES = 3 };

/* In a ready page, this starts the line that names the entity to replace. */
#define CHANGE_LINE "# Change "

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

static bool is_ipv6(const char *ip)
{
	return strchr(ip, ':');
}

/* The token follows the #, because a browser does not send that part. */
static void tell_address(struct setup *setup, const char *ip, int port, const char *token)
{
	strbuf_printf(
		&setup->closing,
		"\nNow open this address, and tick your sensors:\n\n  http://%s%s%s:%d/#token=%s\n",
		is_ipv6(ip) ? "[" : "", ip, is_ipv6(ip) ? "]" : "", port, token);
}

/* Saved pages lie beside the state file, and --check must find them without the service's
 * environment. */
static void set_state_file(const struct setup *setup)
{
	const char *instance = setup->instance;
	AUTO_FREE char *path = setup->unit
				       ? xasprintf("/var/lib/lcdmux%s%s/state", instance ? "-" : "",
						   instance ? instance : "")
				       : xstrdup("../state");

	if (!changeset_has(setup->changes, "server", "state_file"))
		changeset_set(setup->changes, "server", "state_file", path);
}

static void open_editor(struct setup *setup, const char *ip, const struct listen_settings *before)
{
	int port = before && before->count ? address_port(before->addresses)
					   : setup_free_port(setup->instance ? DEFAULT_WEB_PORT + 2
									     : DEFAULT_WEB_PORT);
	AUTO_FREE char *listen = xasprintf("%s:%d", is_ipv6(ip) ? "[::]" : "0.0.0.0", port);
	AUTO_FREE char *token = fresh_token();

	changeset_set(setup->changes, "web", "listen", listen);
	changeset_set(setup->changes, "web", "edit", "yes");
	changeset_set_secret(setup->changes, "web", "token_file", "web-token", token);
	set_state_file(setup);
	tell_address(setup, ip, port, token);
}

/* The page as it suits this house and display, for free(); NULL if the house lacks its entity. */
static char *fit_page(const struct setup *setup, const char *text, bool has_fonts)
{
	const char *change = strstr(text, CHANGE_LINE);
	const char *example = change ? change + strlen(CHANGE_LINE) : NULL;
	const char *own = example ? setup_entity_of(setup, example) : NULL;
	size_t length = example ? strcspn(example, " ") : 0;
	struct strbuf page = { 0 };

	if (example && !own)
		return NULL;
	while (*text) {
		if (text == change || (!has_fonts && has_prefix(text, "font ="))) {
			text += strcspn(text, "\n") + 1;
		} else if (own && strncmp(text, example, length) == 0) {
			strbuf_puts(&page, own);
			text += length;
		} else {
			strbuf_putc(&page, *text++);
		}
	}
	return strbuf_take(&page);
}

/* Whether the configuration has the screen of that ready page. */
static bool has_page(const struct config *config, struct ready_page ready)
{
	const char *name = strchr(ready.file, '-') + 1;
	size_t length = strcspn(name, ".");

	for (size_t i = 0; config && i < config->board.screen_count; i++) {
		const char *other = config->board.screens[i].name;

		if (strlen(other) == length && strncmp(other, name, length) == 0)
			return true;
	}
	return false;
}

/* Whoever has pages of their own is not asked. */
static void offer_pages(struct setup *setup)
{
	bool has_fonts = changeset_has(setup->changes, "display", "message_font");
	size_t taken = 0, asked = 0;

	for (size_t i = 0; i < OFFERED_PAGES; i++)
		taken += has_page(setup->before, ready_page_at(i));
	if (setup->was_faulty || (setup->before && setup->before->board.screen_count > taken))
		return;
	for (size_t i = 0; i < OFFERED_PAGES; i++) {
		struct ready_page ready = ready_page_at(i);
		AUTO_FREE char *page = fit_page(setup, ready.text, has_fonts);
		const char *title = ready.text + strlen("# ");
		AUTO_FREE char *file = xasprintf("page%s", strchr(ready.file, '-'));

		if (!page || has_page(setup->before, ready))
			continue;
		if (!asked++)
			puts("\nSome pages are ready to show. Each is a file in conf.d, to "
			     "change or delete.");
		if (ask_yes(true, "Add the page \"%.*s\"?", (int)strcspn(title, ":"), title))
			changeset_add_text(setup->changes, file, page);
	}
}

static void run(struct setup *setup)
{
	const struct web_settings *web = setup->before ? web_settings(setup->before) : NULL;
	char found[INET6_ADDRSTRLEN];
	const char *ip = host_ip_address(found, sizeof found) ? found : "127.0.0.1";

	if (web && web->listen.count && web->edit && web->token &&
	    !address_is_loopback(web->listen.addresses) &&
	    ask_yes(true, "Keep the web view and its token?"))
		tell_address(setup, ip, address_port(web->listen.addresses), web->token);
	else if (ask_yes(true, "Open the web view to the local network, with a new token?"))
		open_editor(setup, ip, web ? &web->listen : NULL);
	offer_pages(setup);
}

const struct setup_step web_setup_step = {
	.introduction =
		"In the web view you tick sensors to make pages. It is guarded by a token, but "
		"not\n"
		"encrypted, and whoever has the token can read all that the logins above can.",
	.run = run,
};
