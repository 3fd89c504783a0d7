/* The [button] and [encoder] sections: opens their devices, and turns presses into commands. */
#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "host/timer.h"
#include "hub/commands.h"
#include "hub/report.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "services/input/internal.h"

static void run_line(struct hub *hub, const char *name, const char *text)
{
	char *line = xstrdup(text);
	struct strbuf reply = { 0 };
	struct error error;

	if (!hub_run_line(hub, SENDER_BUTTON, line, &reply, &error))
		log_warning("button %s: " REPLY_ERROR "%s: %s", name, error_code_name(error.code),
			    error.text);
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

static void button_control_start(struct button_control *control, struct hub *hub,
				 const struct button_settings *settings)
{
	*control = (struct button_control){ .hub = hub,
					    .settings = settings,
					    .press.becomes_long = NEVER,
					    .timer = timer_new(hub->events, on_held, control) };
}

static void button_control_stop(struct button_control *control)
{
	timer_free(control->timer);
}

struct inputs {
	struct hub *hub;
	struct observer observer;
	struct button_control *buttons; /* in the order of the configuration */
	size_t button_count;
	struct encoder_controls encoders;
	struct input_device **devices;
	size_t device_count;
};

/* A panel that fails lets go of all its keys, which is no press. */
static void on_notice(void *owner, const struct notice *notice)
{
	const struct inputs *inputs = owner;

	for (size_t i = 0; notice->kind == NOTICE_PANEL_KEYS && i < inputs->button_count; i++) {
		struct button_control *button = &inputs->buttons[i];

		if (button->settings->plate_bit && hub_problem(inputs->hub, "panel"))
			button_control_cancel(button);
		else if (button->settings->plate_bit)
			button_control_set(button, notice->keys & button->settings->plate_bit);
	}
}

static void add_device(struct inputs *inputs, struct input_device *device)
{
	inputs->devices = xreallocarray(inputs->devices, inputs->device_count + 1,
					sizeof(struct input_device *));
	inputs->devices[inputs->device_count++] = device;
}

/* Only one reader can have an input device, so its sections share it. */
static void add_evdev(struct inputs *inputs, json_t *opened, const char *path, const char *section,
		      const char *name)
{
	if (json_object_get(opened, path))
		return;
	json_object_set_new_nocheck(opened, path, json_true());
	add_device(inputs, evdev_device_new(inputs->hub, inputs->buttons, &inputs->encoders, path,
					    section, name));
}

static void open_all(struct inputs *inputs)
{
	struct input_settings settings = input_settings(inputs->hub->config);
	json_t *opened = json_object();

	inputs->button_count = settings.button_count;
	inputs->buttons = xcalloc(settings.button_count, sizeof *inputs->buttons);
	for (size_t i = 0; i < settings.encoder_count; i++) {
		const struct encoder_settings *encoder = &settings.encoders[i];
		struct encoder_control *control =
			encoder_control_start(&inputs->encoders, inputs->hub, encoder);

		if (encoder->axis.path)
			add_evdev(inputs, opened, encoder->axis.path, "encoder", encoder->name);
		else
			add_device(inputs, gpio_encoder_new(control));
	}
	for (size_t i = 0; i < settings.button_count; i++) {
		const struct button_settings *button = &settings.buttons[i];

		button_control_start(&inputs->buttons[i], inputs->hub, button);
		if (button->key.path)
			add_evdev(inputs, opened, button->key.path, "button", button->name);
		else if (!button->plate_bit)
			add_device(inputs, gpio_button_new(&inputs->buttons[i]));
	}
	json_decref(opened);
}

static void close_all(struct inputs *inputs)
{
	while (inputs->device_count)
		input_device_free(inputs->devices[--inputs->device_count]);
	while (inputs->button_count)
		button_control_stop(&inputs->buttons[--inputs->button_count]);
	free(inputs->buttons);
	encoder_controls_stop(&inputs->encoders);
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
	struct inputs *inputs = self;

	(void)before;
	close_all(inputs);
	open_all(inputs);
}

static void destroy(void *self)
{
	struct inputs *inputs = self;

	close_all(inputs);
	hub_remove_observer(inputs->hub, &inputs->observer);
	encoder_controls_free(&inputs->encoders);
	free(inputs->devices);
	free(inputs);
}

static const char *problem(const void *self)
{
	const struct inputs *inputs = self;
	const char *first = NULL;

	for (size_t i = 0; !first && i < inputs->device_count; i++)
		first = input_device_problem(inputs->devices[i]);
	return first;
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
