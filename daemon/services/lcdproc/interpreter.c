/* Splits a client's line into words, and runs it through the table of commands. Clients count
 * replies, so each command gives as many as LCDd does, of the same kinds, however odd. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "services/lcdproc/internal.h"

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

struct lcdproc_client *
lcdproc_client_new(struct lcdproc_server *server,
		   void (*send)(void *owner, const char *line, size_t length), void *owner)
{
	struct lcdproc_client *client = xcalloc(1, sizeof *client);

	*client = (struct lcdproc_client){ .server = server, .send = send, .owner = owner };
	return client;
}

/* Ends its screens, keys and menu; nothing more is sent to it. */
static void leave(struct lcdproc_client *client)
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
	leave(client);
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

bool lcdproc_account_memory(struct lcdproc_server *server, size_t released, size_t taken,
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

static void tolerate_arguments(const struct client_command *call)
{
	if (call->count)
		lcdproc_send_error(call, "this command takes no arguments; they are ignored");
}

/* Clients match the greeting word for word, version included. */
static bool hello(const struct client_command *call)
{
	const struct capabilities *panel = panel_of(call);

	tolerate_arguments(call);
	call->client->state = LCDPROC_GREETED;
	lcdproc_send(call->client,
		     "connect LCDproc 0.5.9 protocol 0.3 lcd wid %d hgt %d cellwid %d cellhgt %d",
		     panel->cols, panel->rows, cell_width(panel), cell_height(panel));
	return true;
}

static bool bye(const struct client_command *call)
{
	leave(call->client);
	return true;
}

static bool noop(const struct client_command *call)
{
	lcdproc_send(call->client, "noop complete");
	return true;
}

static bool info(const struct client_command *call)
{
	tolerate_arguments(call);
	lcdproc_send(call->client, "lcdmux " LCDMUX_VERSION);
	return true;
}

static bool test_func(const struct client_command *call)
{
	for (int i = 0; i <= call->count; i++)
		lcdproc_send(call->client, "test_func_func:  %d -> %s", i,
			     i ? call->args[i - 1] : "test_func");
	return true;
}

static bool client_set(const struct client_command *call)
{
	if (token_is_option(call->args[0], "name")) {
		replace_text(&call->client->name, xstrndup(call->args[1], LCDPROC_MAX_ID_BYTES));
		return true;
	}
	lcdproc_send_error(call, "no option \"%.64s\"; there is only -name", call->args[0]);
	return refuse(call->error, "its value is ignored");
}

static bool backlight(const struct client_command *call)
{
	struct error ignored;

	backlight_request_set(&call->client->backlight, call->args[0], &ignored);
	return true;
}

static bool read_whole_number(const struct client_command *call, long long *out)
{
	char *end;

	errno = 0;
	*out = strtoll(call->args[0], &end, 0);
	return (end != call->args[0] && !*end && !errno) ||
	       refuse(call->error, "\"%.64s\" is no usable number; try one such as 5 or 0x1f",
		      call->args[0]);
}

/* Our panels have no outputs to switch. */
static bool output(const struct client_command *call)
{
	long long bits;

	return strcmp(call->args[0], "on") == 0 || strcmp(call->args[0], "off") == 0 ||
	       read_whole_number(call, &bits);
}

static bool pretend_to_sleep(const struct client_command *call)
{
	long long seconds;

	if (!read_whole_number(call, &seconds))
		return false;
	lcdproc_send(call->client, "sleeping %d seconds", (int)latest(1, earliest(seconds, 60)));
	return refuse(call->error, "the server does not sleep; wait in the client");
}

enum { ANY = MAX_TOKENS };
enum { OWN_REPLY = 1 << 0 /* no "success" follows */, BEFORE_HELLO = 1 << 1, FOR_MENU = 1 << 2 };

static const struct lcdproc_command {
	const char *name, *usage;
	int fewest, most; /* arguments */
	bool (*run)(const struct client_command *call);
	unsigned flags;
} commands[] = {
	{ "widget_set", "SCREEN WIDGET DATA...", 3, ANY, lcdproc_widget_set, 0 },
	{ "widget_add", "SCREEN WIDGET TYPE [-in FRAME]", 3, 5, lcdproc_widget_add, 0 },
	{ "widget_del", "SCREEN WIDGET", 2, 2, lcdproc_widget_del, 0 },
	{ "screen_set", "SCREEN -OPTION VALUE...", 2, ANY, lcdproc_screen_set, OWN_REPLY },
	{ "screen_add", "SCREEN", 1, 1, lcdproc_screen_add, 0 },
	{ "screen_del", "SCREEN", 1, 1, lcdproc_screen_del, 0 },
	{ "client_set", "-name NAME", 2, 2, client_set, 0 },
	{ "client_add_key", "[-exclusively|-shared] KEY...", 1, ANY, lcdproc_add_keys, 0 },
	{ "client_del_key", "KEY...", 1, ANY, lcdproc_del_keys, 0 },
	{ "backlight", "MODE", 1, 1, backlight, 0 },
	{ "output", "on|off|NUMBER", 1, 1, output, 0 },
	{ "sleep", "SECONDS", 1, 1, pretend_to_sleep, 0 },
	{ "hello", "", 0, ANY, hello, OWN_REPLY | BEFORE_HELLO },
	{ "bye", "", 0, ANY, bye, OWN_REPLY | BEFORE_HELLO },
	{ "test_func", "", 0, ANY, test_func, OWN_REPLY | BEFORE_HELLO },
	{ "noop", "", 0, ANY, noop, OWN_REPLY },
	{ "info", "", 0, ANY, info, OWN_REPLY },
	{ "menu_add_item", "MENU ITEM TYPE [TEXT] [-OPTION VALUE]...", 3, ANY,
	  lcdproc_menu_add_item, FOR_MENU },
	{ "menu_set_item", "MENU ITEM -OPTION VALUE...", 3, ANY, lcdproc_menu_set_item, FOR_MENU },
	{ "menu_del_item", "MENU ITEM", 2, 2, lcdproc_menu_del_item, FOR_MENU },
	{ "menu_goto", "ITEM [PREVIOUS]", 1, 2, lcdproc_menu_goto, FOR_MENU },
	{ "menu_set_main", "MENU", 1, 1, lcdproc_menu_set_main, FOR_MENU },
};

static const char blanks[] = " \t";

static char unescape(char byte)
{
	static const char letters[] = "nrt", controls[] = "\n\r\t";
	const char *letter = strchr(letters, byte);

	return *(letter ? &controls[letter - letters] : &byte);
}

/* Decodes the word at *rest where it stands, and moves *rest past it. A quote may open inside a
 * word, and ends the word when it closes. */
static bool take_word(char **rest, struct error *error)
{
	char *in = *rest, *out = *rest;
	char closer = '\0';

	for (; *in && (closer ? *in != closer : !strchr(blanks, *in)); in++) {
		if (*in == '\\' && !in[1])
			return refuse(error, "the line ends in a backslash; write \\\\ for one");
		if (*in == '\\')
			*out++ = unescape(*++in);
		else if (!closer && (*in == '"' || *in == '{'))
			closer = *in == '"' ? '"' : '}';
		else
			*out++ = *in;
	}
	if (closer && !*in)
		return refuse(error,
			      "a closing %c is missing; write \\ before a quote that is text",
			      closer);
	*rest = *in ? in + 1 : in;
	*out = '\0';
	return true;
}

bool tokens_split(char *line, struct tokens *out, struct error *error)
{
	out->count = 0;
	for (line += strspn(line, blanks); *line; line += strspn(line, blanks)) {
		if (out->count == MAX_TOKENS)
			return refuse(
				error,
				"the line is past the limit of %d words; put text in {braces}",
				MAX_TOKENS);
		out->words[out->count++] = line;
		if (!take_word(&line, error))
			return false;
	}
	return true;
}

int token_number(const char *word)
{
	long number = strtol(word, NULL, 10);

	return (int)latest(-WIDGET_NUMBER_LIMIT, earliest(number, WIDGET_NUMBER_LIMIT));
}

bool token_is_option(const char *word, const char *name)
{
	return strcmp(word + (*word == '-'), name) == 0;
}

int token_index(const char *word, const char *const list[])
{
	for (int i = 0; list[i]; i++)
		if (strcmp(list[i], word) == 0)
			return i;
	return -1;
}

static const struct lcdproc_command *find_command(const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; i < ARRAY_LEN(commands); i++)
		if (strcmp(commands[i].name, name) == 0)
			return &commands[i];
	for (size_t i = 0; i < ARRAY_LEN(commands); i++)
		suggestion_offer(&suggestion, commands[i].name);
	if (suggestion.best)
		error_format(error, ERROR_UNKNOWN_COMMAND, "no command \"%.64s\"; did you mean %s?",
			     name, suggestion.best);
	else
		error_format(error, ERROR_UNKNOWN_COMMAND,
			     "no command \"%.64s\"; this port speaks LCDproc's protocol 0.3", name);
	return NULL;
}

static bool run(struct client_command call, char *line)
{
	struct tokens tokens;

	if (!line)
		return refuse_long_line(call.error);
	if (!tokens_split(line, &tokens, call.error))
		return false;

	const struct lcdproc_command *command =
		find_command(tokens.count ? tokens.words[0] : "", call.error);

	if (!command)
		return false;
	if (call.client->state == LCDPROC_NEW && !(command->flags & BEFORE_HELLO))
		return refuse(call.error, "%s came too early; send hello first", command->name);
	call.args = tokens.words + 1;
	call.count = tokens.count - 1;
	if (call.count < command->fewest || call.count > command->most)
		return refuse(call.error, "wrong number of arguments; write %s %s", command->name,
			      command->usage);
	if (command->flags & FOR_MENU)
		hub_touch(call.client->server->hub);
	if (!command->run(&call))
		return false;
	if (!(command->flags & OWN_REPLY))
		lcdproc_answer(&call, true);
	return true;
}

enum lcdproc_state lcdproc_client_run(struct lcdproc_client *client, char *line, struct instant now)
{
	struct hub *hub = client->server->hub;
	struct error error;
	struct client_command call = { .client = client, .now = now, .error = &error };

	if (client->state == LCDPROC_LEFT || (line && !*line))
		return client->state;
	hub_count_command(hub);
	if (!run(call, line)) {
		hub_count_refusal(hub);
		lcdproc_answer(&call, false);
	}
	/* Whatever can affect a screen that is out of view goes through lcdproc_schedule(). */
	if (client->server->in_view && client->server->in_view->client == client)
		hub_touch(hub);
	return client->state;
}
