#include "services/mqtt/outgoing/discovery.h"

#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "host/throttle.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"

/* Home Assistant can drop a removal that another announcement follows at once. */
#define AFTER_REMOVALS (2 * SECOND)
#define ECHO_TIMEOUT (5 * SECOND)
#define CHOICE_DELAY (5 * SECOND)
#define LONGEST_TTL_DELAY (10 * MINUTE)

/* The screens that Home Assistant's select offers. Each change is a new announcement, and Home
 * Assistant complains past 100 of those an hour, so short-lived screens are left out. */
struct choices {
	json_t *offered; /* their names, as keys */
	json_t *due;	 /* for each name that is about to be added or removed: when */
};

enum { MAX_WITHDRAWALS = 3 }; /* some brokers hang up over a topic that the login may not write */

struct announcer {
	struct hub *hub;
	struct broker *broker;
	char *topic, *broker_name;
	json_t *topics;	 /* borrowed; see announcer_new() */
	int withdrawal;	 /* the request that deletes an outdated announcement */
	int barrier;	 /* the request whose answer confirms that deletion */
	int withdrawals; /* tried so far */

	json_t *announced; /* by us or an earlier run; or NULL */
	struct choices choices;
	struct throttle choice_changes;
	bool choices_changed, may_differ, must_repeat;
	msec not_before;

	/* A 3.1.1 broker drops what its rules forbid without a word, so we listen for the echo. */
	int request;
	msec echo_due;
	char *problem;
};

/* How long a screen must exist before it is offered. A screen with a ttl must outlive it, which
 * shows that something keeps renewing the screen. */
static msec delay_of(const struct screen *screen, const struct board_status *board, bool is_first)
{
	if (screen == board->held || screen->origin == ORIGIN_CONFIGURATION)
		return 0;
	if (screen->options.ttl != NEVER)
		return CHOICE_DELAY + earliest(screen->options.ttl, LONGEST_TTL_DELAY);
	return is_first ? 0 : CHOICE_DELAY;
}

/* Whether the name has waited long enough. If not, its deadline is put into `waiting`. */
static bool is_due(const struct choices *choices, json_t *waiting, const char *name, msec delay,
		   msec now)
{
	const json_t *known = json_object_get(choices->due, name);
	msec due = earliest(known ? json_integer_value(known) : NEVER, now + delay);

	if (due > now)
		json_object_set_new(waiting, name, json_integer(due));
	return due <= now;
}

/* Returns whether `offered` has changed, and lowers *deadline to when it next may. */
static bool update_choices(struct choices *choices, const struct board_status *board, msec now,
			   msec *deadline)
{
	json_t *waiting = allocated(json_object()), *value;
	bool is_first = !choices->offered, changed = false;
	const struct screen *screen;
	size_t present = 0;
	const char *name;
	void *next;

	if (is_first)
		choices->offered = allocated(json_object());
	TAILQ_FOREACH(screen, &board->screens->list, link) {
		if (json_object_get(choices->offered, screen->name)) {
			present++;
		} else if (is_due(choices, waiting, screen->name, delay_of(screen, board, is_first),
				  now)) {
			json_object_set_new(choices->offered, screen->name, json_true());
			present++;
			changed = true;
		}
	}
	json_object_foreach_safe(choices->offered, next, name, value) {
		if (present < json_object_size(choices->offered) &&
		    !screens_find(board->screens, name) &&
		    is_due(choices, waiting, name, CHOICE_DELAY, now)) {
			json_object_del(choices->offered, name);
			changed = true;
		}
	}
	json_object_foreach(waiting, name, value)
		*deadline = earliest(*deadline, json_integer_value(value));
	json_decref(choices->due);
	choices->due = waiting;
	return changed;
}

/* Notes on which topic this broker has our announcement; NULL for none. */
static void remember_topic(const struct announcer *announcer, const char *topic)
{
	json_t *fresh = json_string(topic);

	if (!json_equal(fresh, json_object_get(announcer->topics, announcer->broker_name)))
		hub_announce(announcer->hub, &(struct notice){ .kind = NOTICE_MUST_SAVE });
	json_object_del(announcer->topics, announcer->broker_name);
	json_object_set_new(announcer->topics, announcer->broker_name, fresh);
}

/* Where an earlier configuration has left an announcement on this broker, or NULL. */
static const char *outdated_topic(const struct announcer *announcer)
{
	const char *topic =
		json_string_value(json_object_get(announcer->topics, announcer->broker_name));
	bool is_current = mqtt_settings(announcer->hub->config)->discovery &&
			  same_text(topic, announcer->topic);

	return is_current ? NULL : topic;
}

static void give_up_withdrawal(const struct announcer *announcer)
{
	log_warning("the MQTT broker does not let this login delete %.200s; delete the display's "
		    "old device in Home Assistant",
		    outdated_topic(announcer));
	remember_topic(announcer, NULL);
}

static void withdraw_outdated(struct announcer *announcer, msec now)
{
	if (announcer->withdrawals++ == MAX_WITHDRAWALS) {
		give_up_withdrawal(announcer);
		return;
	}
	announcer->withdrawal =
		broker_publish(announcer->broker, outdated_topic(announcer), "", 1, true);
	announcer->barrier = broker_send_barrier(announcer->broker);
	announcer->not_before = now + AFTER_REMOVALS;
}

static void publish(struct announcer *announcer, json_t *announcement, msec now)
{
	AUTO(strbuf) payload = { 0 };

	remember_topic(announcer, announcer->topic);
	report_json(json_incref(announcement), &payload);
	announcer->request =
		broker_publish(announcer->broker, announcer->topic, payload.data, 1, true);
	if (announcer->request)
		announcer->echo_due = earliest(announcer->echo_due, now + ECHO_TIMEOUT);
}

static void set_problem(struct announcer *announcer, const char *what)
{
	announcer->echo_due = NEVER;
	if (announcer->problem)
		return;
	announcer->problem =
		xasprintf("the MQTT broker %s Home Assistant's discovery; add the access rule "
			  "\"topic readwrite %s\", or set discovery = no",
			  what, announcer->topic);
	log_warning("%s", announcer->problem);
}

static void announce(struct announcer *announcer, msec now)
{
	json_t *fresh = discovery_announcement(announcer->hub, announcer->choices.offered);
	json_auto_t *removals = discovery_with_removals(fresh, announcer->announced);

	if (removals) {
		publish(announcer, removals, now);
		announcer->not_before = now + AFTER_REMOVALS;
	} else if (announcer->must_repeat || !json_equal(fresh, announcer->announced)) {
		publish(announcer, fresh, now);
	}
	announcer->must_repeat = removals;
	announcer->may_differ = announcer->choices_changed = false;
	json_decref(announcer->announced);
	announcer->announced = fresh;
}

msec announcer_update(struct announcer *announcer, msec now)
{
	struct board_status board = board_status(announcer->hub->board);
	msec deadline = NEVER;

	/* The old device must go first, or it keeps the entity ids that the new one asks for. */
	if (outdated_topic(announcer) && !announcer->barrier)
		withdraw_outdated(announcer, now);
	if (outdated_topic(announcer))
		return now + AFTER_REMOVALS;
	if (!mqtt_settings(announcer->hub->config)->discovery)
		return NEVER;
	if (now >= announcer->echo_due)
		set_problem(announcer, "does not pass on");
	if (now < announcer->not_before)
		return announcer->not_before;
	announcer->choices_changed |= update_choices(&announcer->choices, &board, now, &deadline);
	/* Given minutes for seconds, the throttle allows ten changes and then one a minute. */
	if (announcer->must_repeat || announcer->may_differ ||
	    (announcer->choices_changed &&
	     throttle_allows(&announcer->choice_changes, now / (MINUTE / SECOND))))
		announce(announcer, now);
	if (announcer->choices_changed)
		deadline = earliest(deadline, now + MINUTE);
	if (announcer->must_repeat)
		deadline = earliest(deadline, announcer->not_before);
	return earliest(deadline, announcer->echo_due);
}

void announcer_note_reload(struct announcer *announcer)
{
	announcer->may_differ = true;
}

void announcer_repeat(struct announcer *announcer)
{
	announcer->must_repeat = true;
	announcer->withdrawal = announcer->barrier = 0;
	announcer->echo_due = NEVER;
}

void announcer_withdraw(struct announcer *announcer)
{
	broker_publish(announcer->broker, announcer->topic, "", 0, true);
}

void announcer_note_message(struct announcer *announcer, const struct mqtt_message *message,
			    bool is_replay)
{
	if (!message->length || strcmp(message->topic, announcer->topic) != 0)
		return;
	if (!mqtt_settings(announcer->hub->config)->discovery) {
		/* That one is about to be withdrawn, and Home Assistant warns of a repeat. */
		if (!same_text(outdated_topic(announcer), announcer->topic))
			announcer_withdraw(announcer);
	} else if (is_replay) {
		json_decref(announcer->announced);
		announcer->announced = json_loadb(message->payload, message->length, 0, NULL);
	} else {
		announcer->echo_due = NEVER;
		replace_text(&announcer->problem, NULL);
	}
}

void announcer_note_answer(struct announcer *announcer, int request)
{
	if (request == announcer->barrier && outdated_topic(announcer))
		remember_topic(announcer, NULL);
}

void announcer_note_refusal(struct announcer *announcer, int request)
{
	if (request == announcer->withdrawal && outdated_topic(announcer))
		give_up_withdrawal(announcer);
	if (request == announcer->request)
		set_problem(announcer, "refuses");
}

const char *announcer_problem(const struct announcer *announcer)
{
	return announcer->problem;
}

struct announcer *announcer_new(struct hub *hub, struct broker *broker, json_t *topics)
{
	const struct mqtt_settings *settings = mqtt_settings(hub->config);
	struct announcer *announcer = xcalloc(1, sizeof *announcer);

	*announcer = (struct announcer){ .hub = hub,
					 .broker = broker,
					 .topic = discovery_topic(settings),
					 .broker_name =
						 xasprintf("%s:%d", settings->host, settings->port),
					 .topics = topics,
					 .echo_due = NEVER };
	return announcer;
}

void announcer_free(struct announcer *announcer)
{
	json_decref(announcer->choices.offered);
	json_decref(announcer->choices.due);
	json_decref(announcer->announced);
	free(announcer->problem);
	free(announcer->topic);
	free(announcer->broker_name);
	free(announcer);
}
