/* What a turn of a knob does: how quick it is, and when the value that it sets is sent. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "board/menu/knob.h"
#include "host/clock.h"
#include "host/timer.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "services/input/internal.h"

/* More than a person can turn between two reports; it bounds what a faulty device can cause. */
enum { MOST_STEPS_AT_ONCE = 256 };

/* A click is quick if it comes this soon after one in the same direction. The first few in a row
 * count singly, since a flick of the finger gives as many. Then the speed rises to 1. */
#define QUICK_CLICK (SECOND / 20)
enum { CAREFUL_CLICKS = 4, CLICKS_TO_FULL_SPEED = 8 };

#define SEND_INTERVAL (SECOND / 5)
/* Home Assistant runs calls side by side, so a value could overtake the one before. It therefore
 * waits for that one's outcome; but only so long, because it must not be late either. */
#define LONGEST_WAIT (2 * SECOND)

static void schedule(struct encoder_control *control)
{
	msec pause = control->running ? LONGEST_WAIT : SEND_INTERVAL;

	/* The clock counts whole milliseconds, so without the 1 a pause could fall short. */
	timer_set(control->timer, control->waiting.name ? control->sent_at + pause + 1 : NEVER);
}

static void on_outcome(void *owner, const struct error *error)
{
	struct encoder_control *control = owner;

	control->running--;
	if (control->knob)
		knob_note_outcome(control->knob, !error, clock_mono());
	if (error)
		hub_report_failure(control->hub, error);
	hub_touch(control->hub);
	schedule(control);
}

static void send_waiting(void *owner)
{
	struct encoder_control *control = owner;
	struct menu_choice choice = control->waiting;
	struct error error;

	control->waiting = (struct menu_choice){ 0 };
	control->sent_at = clock_mono();
	control->running++;
	/* The daemon itself may have been held up, as when the machine was suspended. */
	if (control->sent_at > control->chosen_at + 2 * LONGEST_WAIT && !choice.refusal)
		choice.refusal = xstrdup("the turn was too long ago, so nothing was sent");
	if (!hub_run_choice(control->hub, &choice, true, (struct completion){ on_outcome, control },
			    &error))
		on_outcome(control, &error);
	menu_choice_free(&choice);
}

static double speed_of(struct encoder_control *control, int direction, msec at)
{
	bool is_quick = direction == control->direction && at >= control->clicked_at &&
			at - control->clicked_at <= QUICK_CLICK;

	control->quick_clicks = is_quick ? (int)earliest(control->quick_clicks + 1,
							 CAREFUL_CLICKS + CLICKS_TO_FULL_SPEED)
					 : 0;
	control->direction = direction;
	control->clicked_at = at;
	return fmax(control->quick_clicks - CAREFUL_CLICKS, 0) / CLICKS_TO_FULL_SPEED;
}

static void click(struct encoder_control *control, int direction, double speed)
{
	struct hub *hub = control->hub;
	struct knob_turn turn = { direction, speed, control->running || control->waiting.name };
	struct notice notice = { .kind = NOTICE_ENCODER,
				 .button = control->name,
				 .event = direction > 0 ? "cw" : "ccw" };
	struct menu_choice choice;

	hub_count_command(hub);
	if (board_turn(hub->board, control->knob, turn, clock_now(), &choice))
		hub_announce(hub, &notice);
	hub_hurry(hub);
	if (!choice.name)
		return;
	menu_choice_free(&control->waiting);
	control->waiting = choice;
	control->chosen_at = clock_mono();
	schedule(control);
}

void encoder_control_rotate(struct encoder_control *control, int steps, msec at)
{
	int direction = (steps > 0) != control->settings->reverse ? 1 : -1;
	double speed = speed_of(control, direction, at ? at : clock_mono());

	for (int64_t left = earliest(llabs(steps), MOST_STEPS_AT_ONCE); left > 0; left--)
		click(control, direction, speed);
}

struct encoder_control *encoder_control_start(struct encoder_controls *all, struct hub *hub,
					      const struct encoder_settings *settings)
{
	struct encoder_control *control;

	SLIST_FOREACH(control, all, link)
	if (strcmp(control->name, settings->name) == 0)
		break;
	if (!control) {
		control = xcalloc(1, sizeof *control);
		*control = (struct encoder_control){
			.hub = hub,
			.name = xstrdup(settings->name),
			.timer = timer_new(hub->events, send_waiting, control),
		};
		SLIST_INSERT_HEAD(all, control, link);
	}
	control->settings = settings;
	if (settings->has_target)
		control->knob = knob_new(hub->board, &settings->target, clock_now());
	return control;
}

void encoder_controls_stop(struct encoder_controls *all)
{
	struct encoder_control *control;

	SLIST_FOREACH(control, all, link)
	{
		knob_free(control->knob);
		control->knob = NULL;
		control->settings = NULL;
	}
}

void encoder_controls_free(struct encoder_controls *all)
{
	for (struct encoder_control *control = SLIST_FIRST(all), *next; control; control = next) {
		next = SLIST_NEXT(control, link);
		timer_free(control->timer);
		menu_choice_free(&control->waiting);
		free(control->name);
		free(control);
	}
}
