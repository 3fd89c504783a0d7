/* The sources whose templates Home Assistant renders. It sends each result that differs. */
#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "services/homeassistant/parts.h"

void renders_configure(struct api_session *session, const struct source_settings *sources,
		       size_t count)
{
	while (session->render_count)
		api_unsubscribe(&session->api,
				&session->renders[--session->render_count].subscription);
	for (size_t i = 0; i < count; i++) {
		if (!sources[i].remote_template)
			continue;
		session->renders = xreallocarray(session->renders, session->render_count + 1,
						 sizeof *session->renders);
		session->renders[session->render_count++] = (struct remote_render){
			.source = &sources[i],
			.subscription = api_send(&session->api, "{ss ss sb}", "type",
						 "render_template", "template",
						 sources[i].remote_template, "report_errors", true),
		};
	}
}

static void complain(struct api_session *session, struct remote_render *render, const char *text,
		     msec now)
{
	uint64_t hash = hash_add(HASH_START, text, strlen(text));

	if (render->logged == hash || !throttle_allows(&session->complaints, now))
		return;
	log_warning("source %s: %s", render->source->name, text);
	render->logged = hash;
}

static void fail(struct api_session *session, struct remote_render *render, const char *why,
		 struct instant now)
{
	complain(session, render, why, now.mono);
	store_forget(session->store, render->source->name, now);
	store_set_note(session->store, render->source->name, why);
}

static void take_result(struct api_session *session, struct remote_render *render,
			struct json_span result, struct instant now)
{
	char *text = span_text(result);
	struct arrival arrival = { .bytes = text ? text : result.start,
				   .length = text ? strlen(text) : result.length };
	struct error error;

	store_set_note(session->store, render->source->name, NULL);
	if (store_feed(session->store, render->source->name, NULL, &arrival, now, &error) ==
	    FEED_REFUSED)
		fail(session, render, error.text, now);
	arrival_end(&arrival);
	free(text);
}

/* After an error the subscription goes on, and a warning is followed by a result. */
static void take_complaint(struct api_session *session, struct remote_render *render,
			   const struct api_message *message, struct instant now)
{
	bool is_warning = span_is(span_member(message->body, "level"), "WARNING");
	struct error error;

	api_quote(message, message->type == API_EVENT ? "error" : "message", &error);
	error_format(&error, ERROR_BAD_ARGUMENT,
		     "Home Assistant %s the template: %s; try it in its template editor",
		     is_warning ? "warns about" : "rejects", error.text);
	if (is_warning)
		complain(session, render, error.text, now.mono);
	else
		fail(session, render, error.text, now);
}

void renders_receive(struct api_session *session, const struct api_message *message,
		     struct instant now)
{
	for (size_t i = 0; i < session->render_count; i++) {
		struct remote_render *render = &session->renders[i];

		if (render->subscription != message->id ||
		    (message->type != API_EVENT && message->type != API_FAILURE))
			continue;

		struct json_span result = span_member(message->body, "result");

		if (result.length)
			take_result(session, render, result, now);
		else
			take_complaint(session, render, message, now);
		if (message->type == API_FAILURE)
			render->subscription = 0;
	}
}
