#include "services/input/input.h"

#include <stdlib.h>

#include "hub/report.h"
#include "proto/base/alloc.h"
#include "services/input/device.h"

struct inputs {
	struct hub *hub;
	struct observer observer;
	struct button_control *buttons; /* in the order of the configuration */
	size_t button_count;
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
	add_device(inputs, evdev_device_new(inputs->hub, inputs->buttons, path, section, name));
}

static void acquire_all(struct inputs *inputs, const struct config *config)
{
	json_t *opened = json_object();

	inputs->button_count = config->button_count;
	inputs->buttons = xcalloc(config->button_count, sizeof *inputs->buttons);
	for (size_t i = 0; i < config->encoder_count; i++) {
		const struct encoder_settings *encoder = &config->encoders[i];

		if (encoder->axis.path)
			add_evdev(inputs, opened, encoder->axis.path, "encoder", encoder->name);
		else
			add_device(inputs, gpio_encoder_new(inputs->hub, encoder));
	}
	for (size_t i = 0; i < config->button_count; i++) {
		const struct button_settings *button = &config->buttons[i];

		button_control_start(&inputs->buttons[i], inputs->hub, button);
		if (button->key.path)
			add_evdev(inputs, opened, button->key.path, "button", button->name);
		else if (!button->plate_bit)
			add_device(inputs, gpio_button_new(&inputs->buttons[i]));
	}
	json_decref(opened);
}

static void release_all(struct inputs *inputs)
{
	while (inputs->device_count)
		input_device_free(inputs->devices[--inputs->device_count]);
	while (inputs->button_count)
		button_control_stop(&inputs->buttons[--inputs->button_count]);
	free(inputs->buttons);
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
	release_all(inputs);
	acquire_all(inputs, inputs->hub->config);
}

static void destroy(void *self)
{
	struct inputs *inputs = self;

	release_all(inputs);
	hub_remove_observer(inputs->hub, &inputs->observer);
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

const struct service input_service = {
	.name = "input",
	.create = create,
	.configure = configure,
	.destroy = destroy,
	.problem = problem,
	.report = report,
};
