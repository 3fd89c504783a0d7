#include "services/web/controls.h"

#include <stdlib.h>
#include <string.h>

#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

static bool take_text(const char *body, struct command *command, struct error *error)
{
	command->text = body;
	return *body || command_refuse_usage(command->verb, "missing", "TEXT", error);
}

static bool take_name(const char *body, struct command *command, struct error *error)
{
	command->name = body;
	return check_name(body, error);
}

static const struct control {
	enum verb verb;
	bool (*take_body)(const char *body, struct command *command, struct error *error);
} controls[] = {
	{ VERB_SAY, take_text }, { VERB_SHOW, take_name }, { VERB_DISMISS, NULL },
	{ VERB_NEXT, NULL },	 { VERB_PREV, NULL },	   { VERB_HOLD, NULL },
	{ VERB_RESUME, NULL },
};

static void run(const struct exchange *exchange, const struct control *control)
{
	struct command command = { .verb = control->verb };
	struct strbuf reply = { 0 };
	struct error error;
	char *body = http_body(exchange->request);
	bool ok = (!control->take_body || control->take_body(body, &command, &error)) &&
		  hub_run(exchange->hub, SENDER_NETWORK, &command, NULL, &error);

	hub_close_reply(exchange->hub, ok ? NULL : &error, &reply);
	http_reply(exchange->request, ok ? HTTP_OK : HTTP_BADREQUEST, PLAIN_TEXT, reply.data,
		   reply.length);
	strbuf_free(&reply);
	free(body);
}

void controls_serve(const struct exchange *exchange)
{
	for (size_t i = 0; i < ARRAY_LEN(controls); i++) {
		if (strcmp(exchange->rest, command_specs[controls[i].verb].name) == 0) {
			run(exchange, &controls[i]);
			return;
		}
	}
	http_refuse(exchange->request, HTTP_NOTFOUND, ERROR_NOT_FOUND,
		    "the web view has no such control; post other commands to /v1/cmd");
}
