/* The lives of the server and its clients, and the lines that are sent to them. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/parts.h"

struct lcdproc_server *lcdproc_server_new(struct hub *hub)
{
	struct lcdproc_server *server = xcalloc(1, sizeof *server);

	server->hub = hub;
	TAILQ_INIT(&server->screens);
	TAILQ_INIT(&server->reservations);
	return server;
}

void lcdproc_server_free(struct lcdproc_server *server)
{
	free(server);
}

void lcdproc_server_configure(struct lcdproc_server *server)
{
	lcdproc_schedule(server);
}

struct lcdproc_client *
lcdproc_client_new(struct lcdproc_server *server,
		   void (*send)(void *owner, const char *line, size_t length), void *owner)
{
	struct lcdproc_client *client = xcalloc(1, sizeof *client);

	*client = (struct lcdproc_client){ .server = server, .send = send, .owner = owner };
	return client;
}

void lcdproc_client_leave(struct lcdproc_client *client)
{
	struct lcdproc_server *server = client->server;

	client->state = LCDPROC_LEFT;
	for (struct lcdproc_screen *screen = TAILQ_FIRST(&server->screens), *next; screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (screen->client == client)
			lcdproc_screen_free(screen);
	}
	lcdproc_release_keys(client);
	lcdproc_end_menu(client);
	lcdproc_schedule(server);
}

void lcdproc_client_free(struct lcdproc_client *client)
{
	lcdproc_client_leave(client);
	free(client->name);
	free(client);
}

void lcdproc_send(const struct lcdproc_client *client, const char *format, ...)
{
	char line[1024];
	va_list arguments;

	if (client->state == LCDPROC_LEFT)
		return;
	va_start(arguments, format);
	vsnprintf(line, sizeof line, format, arguments);
	va_end(arguments);

	size_t length = strlen(line);

	/* An id must come back in the client's own encoding, but may not start another line. */
	for (char *at = line; (at = strpbrk(at, "\r\n"));)
		*at = ' ';
	line[length] = '\n';
	client->send(client->owner, line, length + 1);
}

void lcdproc_answer(const struct client_command *call, bool ok)
{
	if (ok)
		lcdproc_send(call->client, "success");
	else
		lcdproc_send(call->client, "huh? %s", call->error->text);
}

bool lcdproc_check_id(const struct client_command *call, const char *id)
{
	return strlen(id) <= LCDPROC_MAX_ID_BYTES ||
	       refuse(call->error, "the name is past the limit of %d bytes; use a shorter one",
		      LCDPROC_MAX_ID_BYTES);
}

bool lcdproc_exchange_memory(struct lcdproc_server *server, size_t released, size_t taken,
			     struct error *error)
{
	if (server->memory - released + taken > LCDPROC_MAX_MEMORY)
		return refuse(
			error,
			"all widgets and menus together are at the limit of %d MiB; delete some",
			LCDPROC_MAX_MEMORY >> 20);
	server->memory = server->memory - released + taken;
	return true;
}
