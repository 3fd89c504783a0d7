/* The [button] and [encoder] sections: the command that a press runs, how quick a turn is, and when
 * the value that it sets is sent. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "board/menu/knob.h"
#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/commands.h"
#include "hub/report.h"
#include "hub/service.h"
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

static void run_line(struct hub *hub, const char *name, const char *text)
{
	AUTO_FREE char *line = xstrdup(text);
	AUTO(strbuf) reply = { 0 };
	struct error error;

	if (!hub_run_line(hub, SENDER_BUTTON, line, &reply, &error))
		log_warning("button %s: " REPLY_ERROR "%s: %s", name, error_code_name(error.code),
			    error.text);
}

static const char *default_press(const struct hub *hub)
{
	return board_status(hub->board).message_showing ? "dismiss" : "next";
}

void button_control_act(const struct button_control *control, enum button_event event)
{
	if (event == BUTTON_NONE)
		return;

	const struct button_settings *settings = control->settings;
	bool is_long = event == BUTTON_LONG_PRESS, taken = false;
	const char *line = is_long ? settings->long_press : settings->press;
	struct notice notice = { .kind = NOTICE_BUTTON,
				 .button = settings->name,
				 .event = is_long ? "long_press" : "press",
				 .taken = is_long ? NULL : &taken };
	bool was_lit = board_press(control->hub->board, clock_now());

	hub_touch(control->hub);
	if (!was_lit)
		return;
	hub_announce(control->hub, &notice);
	if (!taken && (line || !is_long))
		run_line(control->hub, settings->name, line ? line : default_press(control->hub));
}

void button_control_set(struct button_control *control, bool down)
{
	enum button_event event = press_update(&control->press, down, clock_mono());

	timer_set(control->timer, control->press.becomes_long);
	button_control_act(control, event);
}

static void on_held(void *control)
{
	button_control_set(control, true);
}

void button_control_cancel(struct button_control *control)
{
	control->press = (struct press){ .becomes_long = NEVER };
	timer_set(control->timer, NEVER);
}

static void schedule_send(struct encoder_control *control)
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
	schedule_send(control);
}

static void send_waiting(void *owner)
{
	struct encoder_control *control = owner;
	AUTO(menu_choice) choice = control->waiting;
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
	schedule_send(control);
}

void encoder_control_rotate(struct encoder_control *control, int steps, msec at)
{
	int direction = (steps > 0) != control->settings->reverse ? 1 : -1;
	double speed = speed_of(control, direction, at ? at : clock_mono());

	for (int64_t left = earliest(llabs(steps), MOST_STEPS_AT_ONCE); left > 0; left--)
		click(control, direction, speed);
}

/* A panel that fails lets go of all its keys, which is no press. */
static void on_notice(void *owner, const struct notice *notice)
{
	const struct inputs *inputs = owner;

	for (size_t i = 0; notice->kind == NOTICE_PANEL_KEYS && i < inputs->settings.button_count;
	     i++) {
		struct button_control *button = &inputs->buttons[i];

		if (button->settings->plate_bit && hub_problem(inputs->hub, "panel"))
			button_control_cancel(button);
		else if (button->settings->plate_bit)
			button_control_set(button, notice->keys & button->settings->plate_bit);
	}
}

/* Finds or adds the control of that name. */
static struct encoder_control *encoder_named(struct inputs *inputs, const char *name)
{
	for (struct encoder_control *each = inputs->encoders; each; each = each->next)
		if (strcmp(each->name, name) == 0)
			return each;

	struct encoder_control *control = xcalloc(1, sizeof *control);

	*control = (struct encoder_control){
		.next = inputs->encoders,
		.hub = inputs->hub,
		.name = xstrdup(name),
		.timer = timer_new(inputs->hub->events, send_waiting, control),
	};
	inputs->encoders = control;
	return control;
}

static void open_all(struct inputs *inputs)
{
	struct hub *hub = inputs->hub;

	inputs->settings = input_settings(hub->config);
	inputs->buttons = xcalloc(inputs->settings.button_count, sizeof *inputs->buttons);
	for (size_t i = 0; i < inputs->settings.encoder_count; i++) {
		const struct encoder_settings *settings = &inputs->settings.encoders[i];
		struct encoder_control *encoder = encoder_named(inputs, settings->name);

		encoder->settings = settings;
		if (settings->has_target)
			encoder->knob = knob_new(hub->board, &settings->target, clock_now());
		devices_add_encoder(inputs, encoder);
	}
	for (size_t i = 0; i < inputs->settings.button_count; i++) {
		struct button_control *button = &inputs->buttons[i];

		*button =
			(struct button_control){ .hub = hub,
						 .settings = &inputs->settings.buttons[i],
						 .press.becomes_long = NEVER,
						 .timer = timer_new(hub->events, on_held, button) };
		if (!button->settings->plate_bit)
			devices_add_button(inputs, button);
	}
}

static void close_all(struct inputs *inputs)
{
	devices_close(inputs);
	for (size_t i = 0; i < inputs->settings.button_count; i++)
		timer_free(inputs->buttons[i].timer);
	free(inputs->buttons);
	for (struct encoder_control *each = inputs->encoders; each; each = each->next) {
		knob_free(each->knob);
		each->knob = NULL;
		each->settings = NULL;
	}
}

static void *create(struct service_context context)
{
	struct inputs *inputs = xcalloc(1, sizeof *inputs);

	inputs->hub = context.hub;
	inputs->observer = (struct observer){ .notify = on_notice, .owner = inputs };
	hub_add_observer(context.hub, &inputs->observer);
	return inputs;
}

static void configure(void *self, const struct config *before)
{
	(void)before;
	close_all(self);
	open_all(self);
}

static void destroy(void *self)
{
	struct inputs *inputs = self;

	close_all(inputs);
	hub_remove_observer(inputs->hub, &inputs->observer);
	/* No outcome can come any more, since every service has been stopped. */
	for (struct encoder_control *each = inputs->encoders, *next; each; each = next) {
		next = each->next;
		timer_free(each->timer);
		menu_choice_free(&each->waiting);
		free(each->name);
		free(each);
	}
	free(inputs);
}

static const char *problem(const void *self)
{
	return devices_problem(self);
}

static void report(const void *self, json_t *status)
{
	report_text(status, "input_problem", problem(self));
}

static const char *button_name(const void *self, size_t index)
{
	struct input_settings settings = input_settings(((const struct inputs *)self)->hub->config);

	return index < settings.button_count ? settings.buttons[index].name : NULL;
}

const struct service input_service = {
	.name = "input",
	.sections = { &button_section, &encoder_section },
	.create = create,
	.configure = configure,
	.destroy = destroy,
	.problem = problem,
	.report = report,
	.requests.button_name = button_name,
};
