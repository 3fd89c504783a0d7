/* The set-up's step for Home Assistant. */
#include "setup/setup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/homeassistant/link.h"
#include "services/homeassistant/settings.h"

enum { HOMEASSISTANT_PORT = 8123 };

/* Prefers the URL that it announces, and then its IP address, since its host name is a UUID. */
static char *address_of(struct found_server found)
{
	const char *url = strstr(found.txt, "\"internal_url=http");

	if (!url)
		return xasprintf("http://%s:%s", found.address, found.port);
	url = strchr(url, '=') + 1;
	return xstrndup(url, strcspn(url, "\""));
}

/* May shorten the path of url. */
static enum login_outcome ask_token(struct setup *setup, char *url, bool tls)
{
	char *answer = ask_secret("Token to send to %s (or nothing, to skip it)", url);
	struct homeassistant_settings settings = {
		.url = url,
		.token = trim(answer),
		.ca_file = setup->before && tls ? homeassistant_settings(setup->before)->ca_file
						: NULL,
	};
	enum login_outcome outcome = LOGIN_SKIP;
	struct error error;

	if (*settings.token)
		outcome = setup_report_login(api_link_check_login(settings, &error), &error);
	if (outcome == LOGIN_KEEP) {
		changeset_set(setup->changes, "homeassistant", "url", url);
		changeset_set_secret(setup->changes, "homeassistant", "token_file",
				     "homeassistant-token", settings.token);
		if (!tls)
			changeset_set(setup->changes, "homeassistant", "ca_file", NULL);
	}
	free(answer);
	return outcome;
}

/* Makes a URL, for free(), of a bare name or of what is in a browser's address bar. */
static char *complete_url(char *address)
{
	struct url parts;
	struct error unused;

	address[strcspn(address, "?#")] = '\0';

	char *url = strstr(address, "://") ? xstrdup(address)
		    : strpbrk(address, ":/")
			    ? xasprintf("http://%s", address)
			    : xasprintf("http://%s:%d", address, HOMEASSISTANT_PORT);

	/* The path of a page may have characters that the path of a proxy may not. */
	while (!strchr(url, '@') && !websocket_url_parse(url, &parts, &unused) &&
	       url_shorten_path(url))
		continue;
	return url;
}

static enum login_outcome log_in(struct setup *setup, char *address)
{
	char *url = complete_url(address);
	struct url parts;
	enum login_outcome outcome = LOGIN_AGAIN;
	struct error error;

	if (websocket_url_parse(url, &parts, &error)) {
		puts("Create a long-lived access token there: your profile, then Security.");
	} else {
		printf("That failed: %s\n", error.text);
		outcome = LOGIN_OTHER_ADDRESS;
	}
	while (outcome == LOGIN_AGAIN)
		outcome = ask_token(setup, url, parts.tls);
	free(url);
	return outcome;
}

static const struct setup_server homeassistant = {
	.name = "Home Assistant",
	.article = "",
	.short_name = "Home Assistant",
	.section = "homeassistant",
	.key = "url",
	.example = "http://homeassistant.local:8123",
	.dns_sd_type = "_home-assistant._tcp",
	.port = HOMEASSISTANT_PORT,
	.address_of = address_of,
	.log_in = log_in,
};

const struct setup_step homeassistant_setup_step = {
	.introduction = "With a token of Home Assistant's, pages can show any of its entities.",
	.server = &homeassistant,
};
