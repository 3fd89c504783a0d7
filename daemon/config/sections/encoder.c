/* The keys of [encoder NAME]. */
#include <stdlib.h>

#include "config/loader.h"
#include "config/sections.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { MAX_ENCODERS = 16 };

#define ENCODER(member) offsetof(struct encoder_settings, member)

static bool assign_pins(const struct assignment *assignment)
{
	return encoder_parse_pins(assignment->value, assignment->field, assignment->error);
}

static bool assign_axis(const struct assignment *assignment)
{
	return evdev_parse_axis(assignment->value, assignment->field, assignment->error);
}

static bool assign_steps(const struct assignment *assignment)
{
	return parse_integer(assignment->value, 1, 2, assignment->field, assignment->error);
}

/* clang-format off */
static const struct key keys[] = {
	{ "gpio", assign_pins, ENCODER(pins), 0,
	  "/dev/gpiochip0:17,27", "the two lines that it closes to ground" },
	{ "evdev", assign_axis, ENCODER(axis), KEY_ALTERNATIVE,
	  "/dev/input/by-path/platform-rotary@11-event", "an input device, in place of gpio" },
	{ "reverse", assign_switch, ENCODER(reverse), KEY_DEFAULT,
	  "no", "swaps the two directions" },
	{ "steps_per_period", assign_steps, ENCODER(steps_per_period), KEY_DEFAULT,
	  "1", "with gpio; 2 for a knob that needs two clicks for a step" },
	{ 0 },
};
/* clang-format on */

static size_t add_encoder(struct config *config, const char *name)
{
	size_t index = config->encoder_count++;

	config->encoders = xreallocarray(config->encoders, index + 1, sizeof *config->encoders);
	config->encoders[index] = (struct encoder_settings){ .name = xstrdup(name) };
	return index;
}

static void *encoder_at(struct config *config, size_t index)
{
	return &config->encoders[index];
}

static void complete(const struct loader *loader)
{
	for (size_t i = 0; i < loader->config->encoder_count; i++) {
		const char *name = loader->config->encoders[i].name;
		const struct ini_line *gpio = loader_line_of(loader, "encoder", name, "gpio");
		const struct ini_line *evdev = loader_line_of(loader, "encoder", name, "evdev");
		const struct ini_line *steps =
			loader_line_of(loader, "encoder", name, "steps_per_period");

		if (!gpio == !evdev)
			mistakes_add(loader->mistakes,
				     loader_line_of(loader, "encoder", name, "")->at,
				     "[encoder %s] needs one of gpio and evdev, such as gpio = %s",
				     name, keys[0].example);
		else if (evdev && steps)
			mistakes_add(
				loader->mistakes, steps->at,
				"with evdev the kernel counts the steps; give steps-per-period "
				"to its overlay");
	}
}

static void release(struct config *config)
{
	for (size_t i = 0; i < config->encoder_count; i++) {
		free(config->encoders[i].name);
		free(config->encoders[i].axis.path);
	}
	free(config->encoders);
}

const struct section encoder_section = {
	.name = "encoder",
	.keys = keys,
	.limit = MAX_ENCODERS,
	.check_name = check_name,
	.add = add_encoder,
	.item = encoder_at,
	.complete = complete,
	.release = release,
};
