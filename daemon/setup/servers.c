/* The steps that log in to a server: the search for it, and the questions that they share. Anyone
 * can announce anything, so what the search finds is only suggested, and is sent no data. */
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "proto/base/alloc.h"
#include "setup/internal.h"

enum { MAX_SUGGESTIONS = 8, CONNECT_SECONDS = 2 };

/* avahi-browse has its answers within a second or two, but does not always end then. */
#define BROWSE_TIMEOUT (4 * SECOND)

/* The fields of a line of avahi-browse --parsable. */
enum { FIELD_EVENT, FIELD_HOST = 6, FIELD_ADDRESS, FIELD_PORT, FIELD_TXT };

/* The search for one kind of server. An array of them ends with a NULL server. */
struct search {
	const struct setup_server *server;
	const char *introduction;
	struct strings found; /* addresses */
};

static void suggest(struct search *search, struct found_server server)
{
	AUTO_FREE char *address = search->server->address_of(server);

	for (size_t i = 0; i < search->found.count; i++)
		if (strcmp(search->found.items[i], address) == 0)
			return;
	if (search->found.count < MAX_SUGGESTIONS && !strpbrk(address, " \"\\"))
		add_choice(&search->found, "%s", address);
}

static void browse(struct search *search)
{
	AUTO(strbuf) output = { 0 };

	READ_PROGRAM(&output, BROWSE_TIMEOUT, "avahi-browse", "--resolve", "--terminate",
		     "--parsable", search->server->dns_sd_type);
	/* A last line without its break was cut short. */
	for (char *rest = output.data; rest && strchr(rest, '\n');) {
		char *line = strsep(&rest, "\n"), *fields[FIELD_TXT];

		for (size_t i = 0; i < FIELD_TXT; i++)
			fields[i] = strsep(&line, ";");
		if (line && strcmp(fields[FIELD_EVENT], "=") == 0 &&
		    !strchr(fields[FIELD_ADDRESS], ':'))
			suggest(search,
				(struct found_server){ fields[FIELD_HOST], fields[FIELD_ADDRESS],
						       fields[FIELD_PORT], line });
	}
}

static bool is_listening(struct sockaddr_in address, int port)
{
	struct timeval timeout = { .tv_sec = CONNECT_SECONDS };
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return false;
	address.sin_port = htons((uint16_t)port);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);

	bool listens = connect(fd, (struct sockaddr *)&address, sizeof address) == 0;

	close(fd);
	return listens;
}

/* Looks at one host for the servers that have not been found yet. */
static void try_host(struct search *searches, const char *host)
{
	struct addrinfo hints = { .ai_family = AF_INET, .ai_socktype = SOCK_STREAM }, *resolved;
	struct sockaddr_in address;
	char port[16];

	while (searches->found.count)
		searches++;
	if (!searches->server || getaddrinfo(host, NULL, &hints, &resolved) != 0)
		return;
	memcpy(&address, resolved->ai_addr, sizeof address);
	freeaddrinfo(resolved);
	for (struct search *search = searches; search->server; search++) {
		snprintf(port, sizeof port, "%d", search->server->port);
		if (!search->found.count && is_listening(address, search->server->port))
			suggest(search, (struct found_server){ host, host, port, "" });
	}
}

static void offer_search(struct search *searches)
{
	/* Few servers announce themselves. A .local name that nobody has takes five seconds. */
	static const char usual_hosts[][20] = { "homeassistant.local", "homeassistant",
						"mqtt.local", "mqtt", "localhost" };
	AUTO(strbuf) names = { 0 };

	for (const struct search *search = searches; search->server; search++)
		strbuf_printf(&names, "%s%s%s", names.length ? " and " : "",
			      search->server->article, search->server->short_name);
	if (!ask_yes(true, "Look on the local network for %s?", strbuf_text(&names)))
		return;
	puts("Looking; this takes some seconds.");
	for (struct search *search = searches; search->server; search++)
		browse(search);
	for (size_t i = 0; i < ARRAY_LEN(usual_hosts); i++)
		try_host(searches, usual_hosts[i]);
	for (const struct search *search = searches; search->server; search++)
		if (!search->found.count)
			printf("No %s was found.\n", search->server->short_name);
}

/* Returns an address for free(), which is empty if the user wants none. */
static char *ask_address(const struct setup_server *server, const struct strings *found)
{
	struct strings choices = { 0 };
	size_t index = 0;

	if (found->count) {
		for (size_t i = 0; i < found->count; i++)
			add_choice(&choices, "%s", found->items[i]);
		add_choice(&choices, "another");
		index = ask_choice(&choices, 0, "Which is your %s?", server->name);
	}
	if (index < found->count)
		return xstrdup(found->items[index]);
	return ask_text(NULL, "Address of your %s, such as %s (or nothing, to skip it)",
			server->name, server->example);
}

enum login_outcome setup_report_login(bool works, const struct error *error)
{
	struct strings choices = { 0 };

	if (works) {
		puts("That works.");
		return LOGIN_KEEP;
	}
	printf("That failed: %s\n", error->text);
	add_choice(&choices, "keep it all the same");
	add_choice(&choices, "type the login again");
	add_choice(&choices, "try another address");
	add_choice(&choices, "skip this step");
	return (enum login_outcome)ask_choice(
		&choices, error->code == ERROR_DENIED ? LOGIN_AGAIN : LOGIN_OTHER_ADDRESS,
		"What now?");
}

/* Returns false if the user keeps the server that is configured, or wants none. */
static bool wants_new(const struct setup *setup, const struct setup_server *server)
{
	AUTO_FREE char *now = changeset_get(setup->changes, server->section, server->key);

	return now ? !ask_yes(true, "Keep the %s at %s?", server->name, now)
		   : ask_yes(true, "Connect to your %s?", server->name);
}

void setup_servers(struct setup *setup, const struct setup_step *const steps[])
{
	struct search searches[MAX_SETUP_STEPS + 1] = { 0 };
	bool has_offered_search = false;

	for (size_t i = 0, count = 0; steps[i]; i++)
		if (steps[i]->server)
			searches[count++] =
				(struct search){ steps[i]->server, steps[i]->introduction, { 0 } };
	for (struct search *search = searches; search->server; search++) {
		printf("\n%s\n", search->introduction);
		if (!wants_new(setup, search->server))
			continue;
		if (!has_offered_search)
			offer_search(searches);
		has_offered_search = true;
		for (bool again = true; again;) {
			AUTO_FREE char *address = ask_address(search->server, &search->found);

			again = *address &&
				search->server->log_in(setup, address) == LOGIN_OTHER_ADDRESS;
		}
	}
	for (struct search *search = searches; search->server; search++)
		strings_free(&search->found);
}
