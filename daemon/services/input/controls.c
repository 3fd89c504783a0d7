#include "services/input/controls.h"

#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"

/* No hand turns further between two reports, but a faulty device may say so. */
enum { MOST_STEPS_AT_ONCE = 256 };

static void run_line(struct hub *hub, const char *section, const char *name, const char *text)
{
	char *line = xstrdup(text);
	struct strbuf reply = { 0 };
	struct error error;

	if (!hub_run_line(hub, SENDER_LOCAL, line, &reply, &error))
		log_warning("%s %s: " REPLY_ERROR "%s: %s", section, name,
			    error_code_name(error.code), error.text);
	strbuf_free(&reply);
	free(line);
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
		run_line(control->hub, "button", settings->name,
			 line ? line : default_press(control->hub));
}

void button_control_set(struct button_control *control, bool down)
{
	enum button_event event = press_follow(&control->press, down, clock_mono());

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

void button_control_start(struct button_control *control, struct hub *hub,
			  const struct button_settings *settings)
{
	*control = (struct button_control){ .hub = hub,
					    .settings = settings,
					    .press.becomes_long = NEVER,
					    .timer = timer_new(hub->events, on_held, control) };
}

void button_control_stop(struct button_control *control)
{
	timer_free(control->timer);
}

void encoder_control_turn(struct hub *hub, const struct encoder_settings *settings, int steps)
{
	const char *line = (steps > 0) != settings->reverse ? "key cw" : "key ccw";

	for (int64_t left = earliest(llabs(steps), MOST_STEPS_AT_ONCE); left > 0; left--)
		run_line(hub, "encoder", settings->name, line);
}
