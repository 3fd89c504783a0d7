#include "services/web/controls.h"

#include <stdlib.h>
#include <string.h>

#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "proto/quote.h"

static const enum verb offered[] = { VERB_SAY,	VERB_DISMISS, VERB_SHOW,  VERB_NEXT,
				     VERB_PREV, VERB_HOLD,    VERB_RESUME };

/* Text is quoted and a name is checked, so that neither can become an option or a command. */
static bool build_line(enum verb verb, const char *argument, struct strbuf *line,
		       struct error *error)
{
	strbuf_puts(line, command_specs[verb].name);
	if (!*argument)
		return true;
	if (verb == VERB_SAY) {
		strbuf_puts(line, " -- ");
		quote(argument, line);
		return true;
	}
	strbuf_printf(line, " %s", argument);
	return check_name(argument, error);
}

static void run(struct hub *hub, struct evhttp_request *request, enum verb verb)
{
	struct strbuf line = { 0 }, reply = { 0 };
	struct error error;
	char *argument = http_body(request);
	bool ok = build_line(verb, argument, &line, &error);

	if (ok)
		ok = hub_run_line(hub, SENDER_NETWORK, line.data, &reply, &error);
	else
		hub_close_reply(hub, &error, &reply);
	http_reply(request, ok ? HTTP_OK : HTTP_BADREQUEST, PLAIN_TEXT, reply.data, reply.length);
	strbuf_free(&line);
	strbuf_free(&reply);
	free(argument);
}

void controls_serve(struct hub *hub, struct evhttp_request *request, const char *name)
{
	for (size_t i = 0; i < ARRAY_LEN(offered); i++) {
		if (strcmp(name, command_specs[offered[i]].name) == 0) {
			run(hub, request, offered[i]);
			return;
		}
	}
	http_refuse(request, HTTP_NOTFOUND,
		    "the web view has no such control; use the line protocol for other commands");
}
