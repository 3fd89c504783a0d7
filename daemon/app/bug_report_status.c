/* The running daemon's status as --report shows it: every number and switch, and the texts that
 * quote no template, payload or URL. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "app/bug_report.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "proto/command.h"
#include "proto/quote.h"

enum { PATIENCE_SECONDS = 5, MAX_REPLY_BYTES = 16 * 1024 * 1024 };

/* The name of the current screen is not listed, because a script may have pushed it. */
static const char *const harmless_texts[] = {
	"version",	 "panel",	   "panel_problem",
	"light_problem", "input_problem",  "model",
	"interface",	 "device",	   "size",
	"backlight",	 "backlight_mode", "power",
	"color",	 "mqtt",	   "mqtt_protocol",
	"mqtt_problem",	 "homeassistant",  "homeassistant_problem",
};

/* How many bytes at the start of that text may be shown. */
static size_t harmless_length(const char *name, const char *text)
{
	static const char before_url[] = "a redirect to ";
	const char *redirect = strstr(text, before_url);

	for (size_t i = 0; i < ARRAY_LEN(harmless_texts); i++)
		if (strcmp(name, harmless_texts[i]) == 0)
			return redirect ? (size_t)(redirect - text) + strlen(before_url)
					: strlen(text);
	return 0;
}

static void hide_secrets(json_t *status)
{
	const char *name;
	json_t *value;

	json_object_foreach(status, name, value) {
		const char *text = json_string_value(value);
		size_t shown = text ? harmless_length(name, text) : 0;

		if (json_is_number(value) || json_is_boolean(value) || (text && !text[shown]))
			continue;
		json_object_set_new(status, name,
				    json_sprintf("%.*s" HIDDEN, (int)shown, text ? text : ""));
	}
}

/* Appends the replies, and returns 0 or an errno value. To Linux, 0.0.0.0 and :: are loopback. */
static int ask(const union address *address, const char *token, struct strbuf *replies)
{
	struct timeval patience = { .tv_sec = PATIENCE_SECONDS };
	struct strbuf lines = { 0 };
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
	char chunk[4096];
	ssize_t got = -1;

	if (fd < 0)
		return errno;
	if (token) {
		strbuf_puts(&lines, "auth ");
		quote(token, &lines);
		strbuf_putc(&lines, '\n');
	}
	strbuf_puts(&lines, "status json\n");
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
	if (connect(fd, &address->any, address_size(address)) == 0 &&
	    send(fd, lines.data, lines.length, MSG_NOSIGNAL) >= 0 && shutdown(fd, SHUT_WR) == 0)
		while ((got = read(fd, chunk, sizeof chunk)) > 0 &&
		       replies->length < MAX_REPLY_BYTES)
			strbuf_add(replies, chunk, (size_t)got);

	int failure = got >= 0 ? 0 : errno == EAGAIN ? ETIMEDOUT : errno;

	close(fd);
	strbuf_free(&lines);
	return failure;
}

static void print_status(json_t *status)
{
	const char *name;
	json_t *value;
	struct strbuf text = { 0 };

	hide_secrets(status);
	json_object_foreach(status, name, value) {
		strbuf_clear(&text);
		if (json_is_string(value))
			strbuf_puts(&text, json_string_value(value));
		else
			report_json(json_incref(value), &text);
		printf("%s: %s\n", name, strbuf_text(&text));
	}
	strbuf_free(&text);
}

void bug_report_print_status(const struct server_settings *server)
{
	if (!server->listen.count) {
		puts("Unknown, because listen is off under [server].");
		return;
	}

	struct strbuf replies = { 0 };
	int failure = ask(server->listen.addresses, server->token, &replies);
	const char *data = strstr(strbuf_text(&replies), REPLY_DATA "{");
	json_t *status =
		data ? json_loads(data + strlen(REPLY_DATA), JSON_DISABLE_EOF_CHECK, NULL) : NULL;

	if (status)
		print_status(status);
	else
		printf("Unknown, because no daemon gave it at %s: %s.\n",
		       address_format(server->listen.addresses).text,
		       failure ? strerror(failure) : "it refused; restart it if the token is new");
	json_decref(status);
	strbuf_free(&replies);
}
