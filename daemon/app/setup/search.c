/* Looks for brokers and Home Assistant. Anyone can announce anything, so these are suggestions
 * only: nothing is sent to them here. */
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/setup/ask.h"
#include "app/setup/programs.h"
#include "app/setup/steps.h"
#include "proto/base/alloc.h"

enum { MAX_SUGGESTIONS = 8, KNOCK_SECONDS = 2 };

/* The fields of a line of avahi-browse --parsable. */
enum { EVENT, HOST = 6, ADDRESS, PORT, TEXTS, FIELD_COUNT };

/* Takes over text. */
static void suggest(struct strings *found, char *text)
{
	bool wanted = found->count < MAX_SUGGESTIONS && !strpbrk(text, " \"\\");

	for (size_t i = 0; i < found->count; i++)
		wanted = wanted && strcmp(found->items[i], text) != 0;
	if (wanted)
		add_choice(found, "%s", text);
	free(text);
}

static char *announced_broker(char *const fields[])
{
	return xasprintf("%s:%s", fields[HOST], fields[PORT]);
}

/* Its host name is a UUID, so without a URL of its own the address says more. */
static char *announced_homeassistant(char *const fields[])
{
	const char *url = strstr(fields[TEXTS], "\"internal_url=http");

	if (!url)
		return xasprintf("http://%s:%s", fields[ADDRESS], fields[PORT]);
	url = strchr(url, '=') + 1;
	return xstrndup(url, strcspn(url, "\""));
}

static void browse(const char *type, char *(*describe)(char *const fields[]), struct strings *found)
{
	struct strbuf output = { 0 };

	RUN_PROGRAM(&output, "avahi-browse", "--resolve", "--terminate", "--parsable", type);
	for (char *rest = output.data; rest;) {
		char *line = strsep(&rest, "\n"), *fields[FIELD_COUNT];

		for (size_t i = 0; i < TEXTS; i++)
			fields[i] = strsep(&line, ";");
		fields[TEXTS] = line;
		if (line && strcmp(fields[EVENT], "=") == 0 && !strchr(fields[ADDRESS], ':'))
			suggest(found, describe(fields));
	}
	strbuf_free(&output);
}

static bool is_listening(struct sockaddr_in address, uint16_t port)
{
	struct timeval patience = { .tv_sec = KNOCK_SECONDS };
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return false;
	address.sin_port = htons(port);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);

	bool listens = connect(fd, (struct sockaddr *)&address, sizeof address) == 0;

	close(fd);
	return listens;
}

static void try_name(struct setup *setup, const char *name)
{
	struct addrinfo hints = { .ai_family = AF_INET, .ai_socktype = SOCK_STREAM }, *found;
	struct sockaddr_in address;

	if (getaddrinfo(name, NULL, &hints, &found) != 0)
		return;
	memcpy(&address, found->ai_addr, sizeof address);
	freeaddrinfo(found);
	if (!setup->brokers.count && is_listening(address, BROKER_PORT))
		suggest(&setup->brokers, xasprintf("%s:%d", name, BROKER_PORT));
	if (!setup->homeassistants.count && is_listening(address, HOMEASSISTANT_PORT))
		suggest(&setup->homeassistants,
			xasprintf("http://%s:%d", name, HOMEASSISTANT_PORT));
}

/* Few brokers announce themselves. A .local name that nobody has takes five seconds. */
static void try_usual_names(struct setup *setup)
{
	static const char names[][20] = { "homeassistant.local", "homeassistant", "mqtt.local",
					  "mqtt", "localhost" };

	for (size_t i = 0; i < ARRAY_LEN(names); i++)
		if (!setup->brokers.count || !setup->homeassistants.count)
			try_name(setup, names[i]);
}

void setup_offer_search(struct setup *setup)
{
	if (setup->has_searched)
		return;
	setup->has_searched = true;
	if (!ask_yes(true, "Look on the local network for a broker and Home Assistant?"))
		return;
	puts("Looking; this takes some seconds.");
	browse("_mqtt._tcp", announced_broker, &setup->brokers);
	browse("_home-assistant._tcp", announced_homeassistant, &setup->homeassistants);
	try_usual_names(setup);
	if (!setup->brokers.count)
		puts("No broker was found.");
	if (!setup->homeassistants.count)
		puts("No Home Assistant was found.");
}
