/* The sources whose templates Home Assistant renders. It sends each result that differs. */
#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/hash.h"
#include "services/homeassistant/session/internal.h"
#include "services/homeassistant/settings.h"

/* With a timeout, Home Assistant first tries a template in a thread. Without one, a slow template
 * would stop all of it. */
enum { TIMEOUT_SECONDS = 3 };
#define TIMED_OUT "Exceeded maximum execution time"
#define RETRY_REFUSED (10 * MINUTE) /* it may only have been busy */

/* Home Assistant reads a template's output as a Python literal, which turns 21,5 into a list and
 * 2024.10 into 2024.1. That is wanted only of lists, dictionaries and Python's three words. Any
 * other output is sent with TEXT_MARK before it, and so stays text. */
#define TEXT_MARK "="
#define WRAPPER_START "{% set output %}"
#define WRAPPER_END                                                            \
	"\n{% endset %}{% set output = output | trim %}"                       \
	"{{ '' if output[:1] in '[{(' or output in ['True', 'False', 'None'] " \
	"else '" TEXT_MARK "' }}{{ output }}"

struct template_source {
	const struct source_settings *settings;
	uint64_t identity; /* of the settings, which a reload replaces */
	api_id subscription;
	bool is_accepted;
	msec due;	 /* when to subscribe anew, or NEVER */
	uint64_t logged; /* a hash of its last warning */
};

static void subscribe(struct api_session *session, struct template_source *source)
{
	api_unsubscribe(session->api, &source->subscription);
	source->subscription =
		api_send(session->api, "{ss ss++ sb si}", "type", "render_template", "template",
			 WRAPPER_START, source->settings->address, WRAPPER_END, "report_errors",
			 true, "timeout", TIMEOUT_SECONDS);
	source->is_accepted = false;
	source->due = NEVER;
}

/* A source that is unchanged keeps its subscription. */
static struct template_source keep_or_start(struct template_sources *old,
					    const struct source_settings *settings)
{
	struct template_source source = { .identity = source_settings_identity(settings) };

	for (size_t i = 0; i < old->count; i++) {
		if (old->items[i].identity == source.identity) {
			source = old->items[i];
			old->items[i].subscription = 0;
		}
	}
	source.settings = settings;
	return source;
}

void api_session_configure(struct api_session *session, const struct source_settings *sources,
			   size_t count, struct instant now)
{
	struct template_sources *self = &session->sources, old = *self;

	self->items = NULL;
	self->count = 0;
	for (size_t i = 0; i < count; i++) {
		if (sources[i].kind != &template_source_kind)
			continue;

		struct template_source source = keep_or_start(&old, &sources[i]);

		if (!source.subscription && !source.due &&
		    !store_holds(session->store, sources[i].name, NULL))
			store_set_pending(session->store, sources[i].name, true, now);
		ARRAY_APPEND(self->items, self->count, source);
	}
	for (size_t i = 0; i < old.count; i++)
		api_unsubscribe(session->api, &old.items[i].subscription);
	free(old.items);
}

void api_session_retry_templates(struct api_session *session)
{
	for (size_t i = 0; i < session->sources.count; i++)
		if (!session->sources.items[i].subscription)
			session->sources.items[i].due = 0;
}

void template_sources_restart(struct api_session *session, struct instant now)
{
	for (size_t i = 0; i < session->sources.count; i++) {
		session->sources.items[i].due = now.mono;
		store_set_pending(session->store, session->sources.items[i].settings->name, true,
				  now);
	}
}

static void schedule_renewal(struct api_session *session, msec now)
{
	struct template_sources *self = &session->sources;

	if (self->count && self->renewal_due == NEVER)
		self->renewal_due =
			latest(now + GATHER_CHANGES, self->last_renewal + PAUSE_BETWEEN_CHANGES);
}

msec template_sources_advance(struct api_session *session, msec now)
{
	struct template_sources *self = &session->sources;
	bool renews = now >= self->renewal_due;
	msec next = NEVER;

	if (renews) {
		self->last_renewal = now;
		self->renewal_due = NEVER;
	}
	for (size_t i = 0; i < self->count; i++) {
		struct template_source *source = &self->items[i];

		if (now >= source->due || (renews && source->subscription))
			subscribe(session, source);
		next = earliest(next, source->due);
	}
	/* Home Assistant renders again for a new state, but not when an area gains an entity. */
	if (self->count)
		registry_follow_all(session);
	return earliest(next, self->renewal_due);
}

static void warn(struct api_session *session, struct template_source *source, const char *text,
		 msec now)
{
	uint64_t hash = hash_add(HASH_START, text, strlen(text));

	if (source->logged == hash || !throttle_allows(&session->warnings, now))
		return;
	log_warning("source %s: %s", source->settings->name, text);
	source->logged = hash;
}

static void fail(struct api_session *session, struct template_source *source, const char *why,
		 struct instant now)
{
	warn(session, source, why, now.mono);
	store_forget(session->store, source->settings->name, now);
	store_set_pending(session->store, source->settings->name, false, now);
	store_set_note(session->store, source->settings->name, why);
}

static void take_result(struct api_session *session, struct template_source *source,
			struct json_span result, struct instant now)
{
	AUTO_FREE char *text = span_text(result);
	struct arrival arrival = { .bytes = result.start, .length = result.length };
	struct error error;

	if (text) {
		arrival.bytes = text + (*text == *TEXT_MARK);
		arrival.length = strlen(arrival.bytes);
	}
	store_set_note(session->store, source->settings->name, NULL);
	if (store_feed(session->store, source->settings->name, NULL, &arrival, now, &error) ==
	    FEED_REFUSED)
		fail(session, source, error.text, now);
	store_set_pending(session->store, source->settings->name, false, now);
	arrival_end(&arrival);
}

/* After an error the subscription goes on, and a warning is followed by a result. */
static void take_error(struct api_session *session, struct template_source *source,
		       const struct api_message *message, struct instant now)
{
	bool is_warning = span_is(span_member(message->body, "level"), "WARNING");
	struct error error;

	api_quote(message, message->type == API_EVENT ? "error" : "message", &error);
	if (strstr(error.text, TIMED_OUT))
		error_format(
			&error, ERROR_TOO_LONG,
			"the template takes too long, over %d s in Home Assistant; simplify it",
			TIMEOUT_SECONDS);
	else if (message->type == API_FAILURE && source->is_accepted)
		error_format(&error, ERROR_BAD_ARGUMENT,
			     "Home Assistant cannot write the result as JSON; end the template in "
			     "| string, or leave out the odd value");
	else
		error_format(&error, ERROR_BAD_ARGUMENT,
			     "Home Assistant %s the template: %s; try it in its template editor",
			     is_warning ? "warns about" : "rejects", error.text);
	if (is_warning)
		warn(session, source, error.text, now.mono);
	else
		fail(session, source, error.text, now);
	if (message->type == API_FAILURE && !source->is_accepted) {
		source->subscription = 0;
		source->due = now.mono + RETRY_REFUSED;
	}
}

/* Home Assistant first tests a template against its timeout. A subscription that is ended during
 * that test starts all the same, and must be ended again. */
static void end_stray_subscription(struct api_session *session, const struct api_message *message)
{
	api_id id = message->id;

	if (message->type != API_EVENT || id == session->sources.last_stray ||
	    id == session->unsendable.subscription || id == session->lookup.list_request ||
	    !span_member(message->body, "listeners").length)
		return;
	session->sources.last_stray = id;
	api_unsubscribe(session->api, &id);
}

void template_sources_receive(struct api_session *session, const struct api_message *message,
			      struct instant now)
{
	for (size_t i = 0; i < session->sources.count; i++) {
		struct template_source *source = &session->sources.items[i];

		if (source->subscription != message->id)
			continue;

		struct json_span result = span_member(message->body, "result");

		if (message->type == API_RESULT)
			source->is_accepted = true;
		else if (result.length)
			take_result(session, source, result, now);
		else
			take_error(session, source, message, now);
		return;
	}
	if (message->type == API_EVENT && span_member(message->body, "event_type").length)
		schedule_renewal(session, now.mono); /* only registries are followed */
	end_stray_subscription(session, message);
}
