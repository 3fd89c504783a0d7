/* Home Assistant's entities, `template` sources and services, over its WebSocket API.
 *
 *   connection/  keeps a logged-in WebSocket
 *   session/     what is asked on it, and what the answers do to the store
 *
 * This file joins the two, and decides what happens to the values while there is no connection. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "services/homeassistant/service.h"
#include "store/extras.h"

#define LONGEST_WAIT (5 * MINUTE) /* for values that have never come, if `stale` is longer */

static const char *problem_of(const void *argument)
{
	const struct homeassistant *self = argument;

	if (self->connected)
		return NULL;
	return !self->link ? SERVICE_OFF : *self->problem.text ? self->problem.text : "connecting";
}

static void explain_entity(const void *owner, const char *id, bool may_search, struct strbuf *out)
{
	const struct homeassistant *self = owner;
	const struct entities *entities = store_entities(self->store);

	if (entity_set_covers(&entities->table.fetched, id))
		unknown_entities_explain(&self->unknown, entities, id, may_search, out);
	else if (self->connected)
		strbuf_puts(out, "Home Assistant has not sent it yet");
	else
		strbuf_printf(out, HOMEASSISTANT_AWAY "%s", problem_of(self));
}

/* Without a session: tells the store why values are missing, and whether they are on their way. */
static void note_absence(struct homeassistant *self)
{
	const struct board_settings *board = &self->hub->config->board;
	AUTO_FREE char *note = xasprintf(HOMEASSISTANT_AWAY "%s", problem_of(self));
	struct instant now = clock_now();
	bool is_awaited = self->link && now.mono < self->awaited_until;

	entities_set_awaited(store_entities(self->store), is_awaited, now);
	for (size_t i = 0; i < board->source_count; i++) {
		const char *name = board->sources[i].name;

		if (board->sources[i].kind != &template_source_kind)
			continue;
		store_set_note(self->store, name, note);
		store_set_pending(self->store, name,
				  is_awaited && !store_holds(self->store, name, NULL), now);
	}
	hub_touch(self->hub);
}

static void follow_sources(const struct homeassistant *self)
{
	const struct board_settings *board = &self->hub->config->board;

	api_session_configure(self->session, board->sources, board->source_count, clock_now());
}

static void forget_values(struct homeassistant *self, struct instant now)
{
	const struct board_settings *board = &self->hub->config->board;

	entities_forget(store_entities(self->store), now);
	extras_forget(self->store, now);
	for (size_t i = 0; i < board->source_count; i++)
		if (board->sources[i].kind == &template_source_kind)
			store_forget(self->store, board->sources[i].name, now);
	self->down_since = NEVER;
	if (!self->session)
		note_absence(self);
}

static void check_connected(struct homeassistant *self)
{
	if (self->connected || !self->session || !api_session_is_current(self->session))
		return;
	self->connected = true;
	self->problem = (struct error){ 0 };
	self->down_since = NEVER;
	self->connects++;
	log_info("connected to Home Assistant at %s", settings_of(self)->url);
	hub_touch(self->hub);
}

/* Does whatever is due. It follows every event, so that no other place need know what that is. */
static void advance(void *owner)
{
	struct homeassistant *self = owner;
	struct instant now = clock_now();
	uint64_t stamp = store_stamp(self->store);

	check_connected(self);
	if (now.mono >= after(self->down_since, settings_of(self)->stale)) {
		forget_values(self, now);
		if (self->session) /* what it has brought so far would not be sent again */
			api_session_renew(self->session, now);
	}
	if (!self->session && self->awaited_until && now.mono >= self->awaited_until) {
		self->awaited_until = 0;
		note_absence(self);
	}

	msec next = self->session ? api_session_advance(self->session, now) : NEVER;

	check_connected(self);
	next = earliest(next, after(self->down_since, settings_of(self)->stale));
	timer_set(self->timer, self->session || !self->awaited_until
				       ? next
				       : earliest(next, self->awaited_until));
	if (stamp != store_stamp(self->store))
		hub_touch(self->hub);
}

/* A command may have loaded a template with new entities. */
static void on_notice(void *self, const struct notice *notice)
{
	if (notice->kind == NOTICE_COMPOSED)
		advance(self);
}

static void on_online(void *owner)
{
	struct homeassistant *self = owner;

	api_send(api_link_api(self->link), "{ss}", "type", "get_config");
}

/* Home Assistant lets clients in long before all its entities exist, and a count of open windows
 * would then be 0. So until it runs, it counts as away. In recovery mode it runs, but with almost
 * no entity. */
static bool begin_session(struct homeassistant *self, struct json_span its_config,
			  struct error *error)
{
	struct json_span state = span_member(its_config, "state");

	if (state.length && !span_is(state, "RUNNING"))
		return refuse(error, "it is starting up or shutting down");
	if (span_is_true(span_member(its_config, "recovery_mode")))
		return refuse(error, "it is in recovery mode; correct the mistake in its "
				     "configuration that its log names, and restart it");
	self->session = api_session_new(api_link_api(self->link), self->store, &self->unknown);
	entities_set_awaited(store_entities(self->store), true, clock_now());
	locale_begin(self, its_config);
	follow_sources(self);
	advance(self);
	return true;
}

static bool on_message(void *owner, const struct api_message *message, struct error *error)
{
	struct homeassistant *self = owner;
	uint64_t stamp = store_stamp(self->store);

	if (!self->session)
		return message->type == API_OTHER || begin_session(self, message->body, error);
	if (!locale_receive(self, message) &&
	    !api_session_receive(self->session, message, clock_now(), error))
		return false;
	if (stamp != store_stamp(self->store))
		hub_touch(self->hub);
	advance(self);
	return true;
}

/* During an outage, a value that has never arrived stays pending for `stale`, as an old value would
 * stay. So after a power cut, no sensor is called lost while Home Assistant boots. */
static void start_waiting(struct homeassistant *self)
{
	self->awaited_until = earliest(clock_mono(), self->down_since) +
			      earliest(settings_of(self)->stale, LONGEST_WAIT);
}

static void end_session(struct homeassistant *self)
{
	if (self->connected)
		start_waiting(self);
	api_session_free(self->session, clock_mono());
	self->session = NULL;
	/* A session that never caught up may still have brought results for sources. */
	self->down_since = earliest(self->down_since, clock_mono());
	self->connected = false;
}

/* Logs each cause once, however often the attempt is repeated. */
static void on_offline(void *owner, const struct error *error)
{
	struct homeassistant *self = owner;
	bool for_good = error->code == ERROR_DENIED;

	if (self->session)
		end_session(self);
	if (strcmp(self->problem.text, error->text) != 0)
		log_warning("Home Assistant at %s: %s (%s)", settings_of(self)->url, error->text,
			    for_good ? "not tried again before a reload" : "retrying");
	if (for_good)
		self->awaited_until = 0;
	self->problem = *error;
	note_absence(self);
	advance(self);
}

static void switch_on(struct homeassistant *self)
{
	self->link =
		api_link_new(self->hub->events, settings_of(self),
			     (struct api_link_listener){ on_online, on_message, on_offline, self });
	self->timer = timer_new(self->hub->events, advance, self);
	self->problem = (struct error){ 0 };
	start_waiting(self);
	hub_add_observer(self->hub, &self->observer);
}

static void switch_off(struct homeassistant *self)
{
	if (!self->link)
		return;
	hub_remove_observer(self->hub, &self->observer);
	if (self->session)
		end_session(self);
	api_link_free(self->link);
	timer_free(self->timer);
	self->link = NULL;
	self->timer = NULL;
	note_absence(self);
}

static void *create(struct service_context context)
{
	struct homeassistant *self = xcalloc(1, sizeof *self);

	self->hub = context.hub;
	self->search.service = self;
	self->store = board_store(context.hub->board);
	self->observer = (struct observer){ .notify = on_notice, .owner = self };
	self->down_since = NEVER;
	entities_set_explainer(store_entities(self->store), explain_entity, self);
	return self;
}

static bool same_connection(const struct homeassistant_settings *a,
			    const struct homeassistant_settings *b)
{
	return same_text(a->url, b->url) && same_text(a->token, b->token) &&
	       same_text(a->ca_file, b->ca_file) && a->keepalive == b->keepalive;
}

static void configure_sources(void *argument)
{
	struct homeassistant *self = argument;

	if (!self->link)
		return;
	if (self->session)
		follow_sources(self);
	else
		note_absence(self);
	advance(self);
}

static void configure(void *argument, const struct config *before)
{
	struct homeassistant *self = argument;
	const struct homeassistant_settings *settings = settings_of(self);
	bool token_refused = self->problem.code == ERROR_DENIED;

	entity_search_stop(&self->search);
	locale_apply_time_zone(self);
	store_entities(self->store)->longest_hold = settings->stale;
	entities_allow(store_entities(self->store), settings->entities.items,
		       settings->entities.count);
	if (before && (token_refused || !same_connection(homeassistant_settings(before), settings)))
		switch_off(self);
	/* At the start, the store may have restored sources whose age is unknown here. */
	if (before ? homeassistant_identity(homeassistant_settings(before)) !=
			     homeassistant_identity(settings)
		   : self->down_since == NEVER) {
		forget_values(self, clock_now());
		unknown_entities_free(&self->unknown);
		if (self->session)
			api_session_renew(self->session, clock_now());
	}
	if (!settings->url)
		return;
	if (self->link)
		api_link_hurry(self->link);
	else
		switch_on(self);
	if (self->session)
		api_session_retry_templates(self->session);
	configure_sources(self);
}

static void stop(void *argument)
{
	struct homeassistant *self = argument;

	entity_search_stop(&self->search);
	switch_off(self);
}

static void destroy(void *argument)
{
	struct homeassistant *self = argument;

	entities_set_explainer(store_entities(self->store), NULL, NULL);
	unknown_entities_free(&self->unknown);
	locale_free(&self->locale);
	free(self);
}

static void report(const void *argument, json_t *status)
{
	const struct homeassistant *self = argument;
	const struct entities *entities = store_entities(self->store);

	if (!self->link) {
		report_text(status, "homeassistant", SERVICE_OFF);
		return;
	}

	AUTO_FREE char *absent = unknown_entities_list(&self->unknown);
	AUTO_FREE char *time_zones = locale_describe_time_zone(self);

	report_text(status, "homeassistant", self->connected ? "connected" : "offline");
	report_text(status, "homeassistant_problem", self->problem.text);
	report_text(status, "homeassistant_url", settings_of(self)->url);
	report_count(status, "homeassistant_connects", self->connects);
	report_count(status, "homeassistant_entities", entities->table.count);
	report_text(status, "homeassistant_absent", absent);
	report_text(status, "homeassistant_time_zone", time_zones);
}

static void summarize(const void *argument, struct strbuf *out)
{
	const struct homeassistant *self = argument;

	if (self->connected)
		strbuf_puts(out, "Home Assistant connected; ");
	else if (self->link)
		strbuf_printf(out, "Home Assistant offline: %s; ", problem_of(self));
}

bool homeassistant_check_on(const struct homeassistant *self, struct error *error)
{
	return self->link || refuse_as(error, ERROR_UNSUPPORTED,
				       "Home Assistant is not set up; add url and token_file under "
				       "[homeassistant]");
}

static bool call(void *argument, const struct call_request *request, struct completion completion,
		 struct error *error)
{
	struct homeassistant *self = argument;

	if (!homeassistant_check_on(self, error))
		return false;
	if (!self->connected)
		return refuse_as(error, ERROR_NOT_FOUND, HOMEASSISTANT_AWAY "%s", problem_of(self));
	if (!api_session_call(self->session, request, completion, clock_mono(), error))
		return false;
	advance(self);
	return true;
}

const struct service homeassistant_service = {
	.name = "homeassistant",
	.sections = { &homeassistant_section },
	.source_keys = { &template_source_key },
	.preview = &homeassistant_preview,
	.create = create,
	.configure = configure,
	.configure_sources = configure_sources,
	.stop = stop,
	.destroy = destroy,
	.problem = problem_of,
	.report = report,
	.summarize = summarize,
	.save = homeassistant_save,
	.restore = homeassistant_restore,
	.requests = { .call = call,
		      .search[SEARCH_ENTITIES] = homeassistant_search,
		      .fetch_for_preview = homeassistant_fetch_for_preview },
};
