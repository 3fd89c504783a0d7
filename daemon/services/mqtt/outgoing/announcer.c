#include "services/mqtt/outgoing/announcer.h"

#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "host/throttle.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "services/mqtt/outgoing/choices.h"
#include "services/mqtt/outgoing/discovery.h"

/* Home Assistant can drop a removal that another description follows at once. */
#define AFTER_REMOVALS (2 * SECOND)
#define ECHO_PATIENCE (5 * SECOND)

struct announcer {
	struct hub *hub;
	struct broker *broker;
	char *topic;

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

static void publish(struct announcer *announcer, json_t *description, msec now)
{
	struct strbuf payload = { 0 };

	report_json(json_incref(description), &payload);
	announcer->request =
		broker_publish(announcer->broker, announcer->topic, payload.data, 1, true);
	if (announcer->request)
		announcer->echo_due = earliest(announcer->echo_due, now + ECHO_PATIENCE);
	strbuf_free(&payload);
}

static void complain(struct announcer *announcer, const char *what)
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
	json_t *fresh = discovery_describe(announcer->hub->config, announcer->choices.offered);
	json_t *removals = discovery_with_removals(fresh, announcer->announced);

	if (removals) {
		publish(announcer, removals, now);
		announcer->not_before = now + AFTER_REMOVALS;
	} else if (announcer->must_repeat || !json_equal(fresh, announcer->announced)) {
		publish(announcer, fresh, now);
	}
	announcer->must_repeat = removals;
	announcer->may_differ = announcer->choices_changed = false;
	json_decref(removals);
	json_decref(announcer->announced);
	announcer->announced = fresh;
}

msec announcer_update(struct announcer *announcer, msec now)
{
	struct board_status board = board_status(announcer->hub->board);
	msec deadline = NEVER;

	if (!announcer->hub->config->mqtt.discovery)
		return NEVER;
	if (now >= announcer->echo_due)
		complain(announcer, "does not pass on");
	if (now < announcer->not_before)
		return announcer->not_before;
	announcer->choices_changed |= choices_review(&announcer->choices, &board, now, &deadline);
	/* On a clock slowed so, the throttle lets ten through and then one a minute. */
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
	if (!announcer->hub->config->mqtt.discovery) {
		announcer_withdraw(announcer);
	} else if (is_replay) {
		json_decref(announcer->announced);
		announcer->announced = json_loadb(message->payload, message->length, 0, NULL);
	} else {
		announcer->echo_due = NEVER;
		free(announcer->problem);
		announcer->problem = NULL;
	}
}

void announcer_note_refusal(struct announcer *announcer, int request)
{
	if (request == announcer->request)
		complain(announcer, "refuses");
}

const char *announcer_problem(const struct announcer *announcer)
{
	return announcer->problem;
}

struct announcer *announcer_new(struct hub *hub, struct broker *broker)
{
	struct announcer *announcer = xcalloc(1, sizeof *announcer);

	*announcer = (struct announcer){ .hub = hub,
					 .broker = broker,
					 .topic = discovery_topic(&hub->config->mqtt),
					 .echo_due = NEVER };
	return announcer;
}

void announcer_free(struct announcer *announcer)
{
	choices_free(&announcer->choices);
	json_decref(announcer->announced);
	free(announcer->problem);
	free(announcer->topic);
	free(announcer);
}
