/* Looks for brokers and Home Assistant. Anyone can announce anything, so these are suggestions
 * only: nothing is sent to them here. */
#include <netdb.h>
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

static bool is_listening(const char *host, const char *port)
{
	struct addrinfo hints = { .ai_family = AF_INET, .ai_socktype = SOCK_STREAM }, *address;
	struct timeval patience = { .tv_sec = KNOCK_SECONDS };

	if (getaddrinfo(host, port, &hints, &address) != 0)
		return false;

	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
	bool listens = fd >= 0 &&
		       setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) == 0 &&
		       connect(fd, address->ai_addr, address->ai_addrlen) == 0;

	if (fd >= 0)
		close(fd);
	freeaddrinfo(address);
	return listens;
}

/* Few brokers announce themselves. */
static void try_usual_names(struct setup *setup)
{
	static const char names[][20] = { "homeassistant.local", "homeassistant", "mqtt.local",
					  "mqtt", "localhost" };

	for (size_t i = 0; i < ARRAY_LEN(names); i++) {
		if (!setup->brokers.count && is_listening(names[i], "1883"))
			suggest(&setup->brokers, xasprintf("%s:1883", names[i]));
		if (!setup->homeassistants.count && is_listening(names[i], "8123"))
			suggest(&setup->homeassistants, xasprintf("http://%s:8123", names[i]));
	}
}

void setup_offer_search(struct setup *setup)
{
	if (setup->has_searched)
		return;
	setup->has_searched = true;
	if (!ask_yes(true, "Look on the local network for a broker and Home Assistant?"))
		return;
	browse("_mqtt._tcp", announced_broker, &setup->brokers);
	browse("_home-assistant._tcp", announced_homeassistant, &setup->homeassistants);
	try_usual_names(setup);
	printf("Found %zu broker(s) and %zu Home Assistant(s).\n", setup->brokers.count,
	       setup->homeassistants.count);
}
