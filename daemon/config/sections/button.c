/* The keys of [button NAME]. */
#include <stdlib.h>

#include "config/loader.h"
#include "config/sections.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { MAX_BUTTONS = 64 };

#define BUTTON(member) offsetof(struct button_settings, member)

static bool assign_button_pin(const struct assignment *assignment)
{
	return button_parse_pin(assignment->value, assignment->field, assignment->error);
}

static bool assign_evdev_key(const struct assignment *assignment)
{
	return evdev_parse_key(assignment->value, assignment->field, assignment->error);
}

static bool assign_plate_key(const struct assignment *assignment)
{
	static const char *const names[] = {
		[PLATE_SELECT] = "select", [PLATE_RIGHT] = "right", [PLATE_DOWN] = "down",
		[PLATE_UP] = "up",	   [PLATE_LEFT] = "left",   NULL,
	};
	int key;

	if (!parse_choice(assignment->value, names, &key, assignment->error))
		return false;
	*(unsigned *)assignment->field = 1U << key;
	return true;
}

/* clang-format off */
static const struct key keys[] = {
	{ "gpio", assign_button_pin, BUTTON(pin), 0,
	  "/dev/gpiochip0:17", "a line that the button closes to ground" },
	{ "evdev", assign_evdev_key, BUTTON(key), KEY_ALTERNATIVE,
	  "/dev/input/by-path/platform-button@16-event:KEY_ENTER",
	  "a key of an input device, in place of gpio" },
	{ "plate", assign_plate_key, BUTTON(plate_bit), KEY_ALTERNATIVE,
	  "select", "a key of Adafruit's plate, in place of gpio; or up, down, left, right" },
	{ "press", assign_command, BUTTON(press), 0,
	  "next", "a protocol line; by default dismiss a message, else next" },
	{ "long_press", assign_command, BUTTON(long_press), 0,
	  "hold", "a protocol line" },
	{ 0 },
};
/* clang-format on */

static size_t add_button(struct config *config, const char *name)
{
	size_t index = config->button_count++;

	config->buttons = xreallocarray(config->buttons, index + 1, sizeof *config->buttons);
	config->buttons[index] = (struct button_settings){ .name = xstrdup(name) };
	return index;
}

static void *button_at(struct config *config, size_t index)
{
	return &config->buttons[index];
}

static void check_place(const struct loader *loader, const char *name)
{
	const struct ini_line *plate = loader_line_of(loader, "button", name, "plate");
	enum interface interface = loader->config->panel.interface;
	int places = !!plate + !!loader_line_of(loader, "button", name, "gpio") +
		     !!loader_line_of(loader, "button", name, "evdev");

	if (places != 1)
		mistakes_add(
			loader->mistakes, loader_line_of(loader, "button", name, "")->at,
			"[button %s] has %s gpio, evdev %s plate; give it one, such as gpio = %s",
			name, places ? "several of" : "no", places ? "and" : "or", keys[0].example);
	else if (plate && interface != INTERFACE_MCP23017 && interface != INTERFACE_VIRTUAL)
		mistakes_add(
			loader->mistakes, plate->at,
			"only a display with interface = mcp23017 has keys; use gpio or evdev");
}

static void complete(const struct loader *loader)
{
	struct config *config = loader->config;

	for (size_t i = 0; i < config->button_count; i++) {
		check_place(loader, config->buttons[i].name);
		config->panel.reads_keys |= config->buttons[i].plate_bit != 0;
	}
}

static void release(struct config *config)
{
	for (size_t i = 0; i < config->button_count; i++) {
		free(config->buttons[i].name);
		free(config->buttons[i].key.path);
		free(config->buttons[i].press);
		free(config->buttons[i].long_press);
	}
	free(config->buttons);
}

const struct section button_section = {
	.name = "button",
	.keys = keys,
	.limit = MAX_BUTTONS,
	.check_name = check_name,
	.add = add_button,
	.item = button_at,
	.complete = complete,
	.release = release,
};
