/* Fetches the past of the histories that draw an entity's state, one history at a time.
 *
 * An answer has no limit of size, and a power meter may have a state a second. So where Home
 * Assistant keeps means that are fine enough, those come first, and states come a few hours at a
 * time. */
#include <math.h>
#include <stdio.h>

#include "proto/base/alloc.h"
#include "services/homeassistant/session/internal.h"
#include "store/backfill.h"

#define STATES_AT_ONCE (6 * HOUR)
#define OLDEST_STATES (31 * DAY)
#define SHORT_MEAN (5 * MINUTE)

static void end_fetch(struct api_session *session, msec now)
{
	backfill_apply(session->recorder.backfill, session->store, now);
	backfill_free(session->recorder.backfill);
	session->recorder = (struct recorder_fetch){ 0 };
}

static msec end_of_request(const struct recorder_fetch *fetch)
{
	return earliest(fetch->reached + STATES_AT_ONCE, fetch->started.wall);
}

static void ask_for_states(struct api_session *session)
{
	struct recorder_fetch *fetch = &session->recorder;

	fetch->reached = latest(fetch->reached, fetch->started.wall - OLDEST_STATES);
	fetch->asks_for_means = false;
	fetch->request = api_send(
		session->api, "{ss ss ss s[s] sb sb}", "type", "history/history_during_period",
		"start_time", api_time(fetch->reached).text, "end_time",
		api_time(end_of_request(fetch)).text, "entity_ids", fetch->backfill->entity->id,
		"minimal_response", true, "no_attributes", true);
}

static void start_fetch(struct api_session *session, struct instant now)
{
	struct recorder_fetch *fetch = &session->recorder;

	fetch->backfill = backfill_next(session->store, now);
	if (!fetch->backfill)
		return;

	msec span = fetch->backfill->history.span;

	fetch->started = now;
	fetch->answer_due = now.mono + LONGEST_ANSWER;
	fetch->reached = instant_at(fetch->backfill->from, now).wall;
	if (!fetch->backfill->is_measurement || span < SHORT_MEAN) {
		ask_for_states(session);
		return;
	}
	fetch->asks_for_means = true;
	fetch->request = api_send(session->api, "{ss ss s[s] ss s[s]}", "type",
				  "recorder/statistics_during_period", "start_time",
				  api_time(fetch->reached).text, "statistic_ids",
				  fetch->backfill->entity->id, "period",
				  span < HOUR ? "5minute" : "hour", "types", "mean");
}

/* A time that Home Assistant has sent, within what was asked for. */
static msec within_request(const struct recorder_fetch *fetch, double wall)
{
	return (msec)fmin(fmax(wall, (double)fetch->reached), (double)fetch->started.wall);
}

static void add_state(struct api_session *session, const char *state, double wall)
{
	const struct recorder_fetch *fetch = &session->recorder;

	backfill_add(fetch->backfill, session->store, state ? state : "unknown",
		     fetch->started.mono - (fetch->started.wall - within_request(fetch, wall)));
}

/* Each is {"start": milliseconds, "end": milliseconds, "mean": number}. */
static void take_means(struct api_session *session, struct json_walk walk)
{
	struct recorder_fetch *fetch = &session->recorder;

	while (json_walk_next(&walk)) {
		double mean = span_number(span_member(walk.value, "mean"));
		double end = span_number(span_member(walk.value, "end"));
		char state[32];

		snprintf(state, sizeof state, "%.9g", mean);
		add_state(session, isnan(mean) ? NULL : state,
			  span_number(span_member(walk.value, "start")));
		add_state(session, NULL, end);
		fetch->reached = within_request(fetch, end);
	}
}

/* Each is {"s": state, "lu": seconds}. The first is the state at the start, if one is known. */
static void take_states(struct api_session *session, struct json_walk walk)
{
	add_state(session, NULL, 0);
	while (json_walk_next(&walk)) {
		AUTO_FREE char *state = span_text(span_member(walk.value, "s"));

		add_state(session, state, span_number(span_member(walk.value, "lu")) * SECOND);
	}
	session->recorder.reached = end_of_request(&session->recorder);
}

/* A database that hangs must not keep a history pending, nor those that wait behind it. */
msec recorder_advance(struct api_session *session, struct instant now)
{
	struct recorder_fetch *fetch = &session->recorder;

	if (fetch->backfill && now.mono >= fetch->answer_due) {
		add_state(session, NULL, 0);
		end_fetch(session, now.mono);
	}
	if (!fetch->backfill && subscription_is_complete(session))
		start_fetch(session, now);
	return fetch->backfill ? fetch->answer_due : NEVER;
}

void recorder_receive(struct api_session *session, const struct api_message *message, msec now)
{
	struct recorder_fetch *fetch = &session->recorder;

	if (message->id != fetch->request)
		return;

	/* Without the integrations `history` and `recorder`, the commands are unknown. */
	bool is_last = message->type != API_RESULT && !fetch->asks_for_means;
	struct json_span items = span_member(message->body, fetch->backfill->entity->id);

	fetch->answer_due = now + LONGEST_ANSWER;
	(fetch->asks_for_means ? take_means : take_states)(session, json_walk_list(items));
	if (is_last || fetch->reached >= fetch->started.wall)
		end_fetch(session, now);
	else
		ask_for_states(session);
}
