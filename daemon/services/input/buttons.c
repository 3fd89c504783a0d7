#include "services/input/buttons.h"

#include <event2/event.h>
#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"

#define RETRY (5 * SECOND)

struct input {
	struct hub *hub;
	const struct button_settings *settings;
	struct button *button; /* NULL while it cannot be had */
	struct event *changed;
	struct timer *timer;
	bool fault_logged;
};

struct buttons {
	struct hub *hub;
	struct input *inputs;
	size_t count;
};

static const char *default_press(const struct hub *hub)
{
	return board_status(hub->board).message_showing ? "dismiss" : "next";
}

static void run_line(const struct input *input, const char *configured)
{
	char *line = xstrdup(configured);
	struct strbuf reply = { 0 };
	struct error error;

	if (!hub_run_line(input->hub, SENDER_LOCAL, line, &reply, &error))
		log_warning("button %s: " REPLY_ERROR "%s: %s", input->settings->name,
			    error_code_name(error.code), error.text);
	strbuf_free(&reply);
	free(line);
}

static void act(const struct input *input, bool is_long)
{
	const struct button_settings *settings = input->settings;
	const char *line = is_long ? settings->long_press : settings->press;
	bool taken = false;
	struct notice notice = { .kind = NOTICE_BUTTON,
				 .button = settings->name,
				 .event = is_long ? "long_press" : "press",
				 .taken = is_long ? NULL : &taken };
	bool was_lit = board_press(input->hub->board, clock_now());

	hub_touch(input->hub);
	if (!was_lit)
		return;
	hub_announce(input->hub, &notice);
	if (!taken && (line || !is_long))
		run_line(input, line ? line : default_press(input->hub));
}

static void release(struct input *input)
{
	if (input->changed)
		event_free(input->changed);
	button_close(input->button);
	input->changed = NULL;
	input->button = NULL;
}

static void retry_later(struct input *input, const struct error *error)
{
	if (!input->fault_logged)
		log_warning("button %s: %s", input->settings->name, error->text);
	input->fault_logged = true;
	release(input);
	timer_set(input->timer, clock_mono() + RETRY);
}

static void poll_button(struct input *input)
{
	enum button_event event;
	struct error error;
	msec deadline;

	if (!button_poll(input->button, clock_mono(), &event, &deadline, &error)) {
		retry_later(input, &error);
		return;
	}
	timer_set(input->timer, deadline);
	if (event != BUTTON_NONE)
		act(input, event == BUTTON_LONG_PRESS);
}

static void on_changed(evutil_socket_t fd, short what, void *input)
{
	(void)fd, (void)what;
	poll_button(input);
}

static void acquire(struct input *input)
{
	struct error error;

	input->button = button_open(&input->settings->pin, &error);
	if (!input->button) {
		retry_later(input, &error);
		return;
	}
	if (input->fault_logged)
		log_info("button %s is back", input->settings->name);
	input->fault_logged = false;
	input->changed = allocated(event_new(input->hub->events, button_fd(input->button),
					     EV_READ | EV_PERSIST, on_changed, input));
	event_add(input->changed, NULL);
}

static void on_timer(void *owner)
{
	struct input *input = owner;

	if (input->button)
		poll_button(input);
	else
		acquire(input);
}

static void release_all(struct buttons *buttons)
{
	for (size_t i = 0; i < buttons->count; i++) {
		release(&buttons->inputs[i]);
		timer_free(buttons->inputs[i].timer);
	}
	free(buttons->inputs);
}

static void *create(struct service_context context)
{
	struct buttons *buttons = xcalloc(1, sizeof *buttons);

	buttons->hub = context.hub;
	return buttons;
}

static void configure(void *self, const struct config *before)
{
	struct buttons *buttons = self;
	const struct config *config = buttons->hub->config;

	(void)before;
	release_all(buttons);
	buttons->count = config->button_count;
	buttons->inputs = xcalloc(buttons->count, sizeof *buttons->inputs);
	for (size_t i = 0; i < buttons->count; i++) {
		struct input *input = &buttons->inputs[i];

		input->hub = buttons->hub;
		input->settings = &config->buttons[i];
		input->timer = timer_new(buttons->hub->events, on_timer, input);
		acquire(input);
	}
}

static void destroy(void *self)
{
	release_all(self);
	free(self);
}

const struct service buttons_service = {
	.name = "buttons",
	.create = create,
	.configure = configure,
	.destroy = destroy,
};
