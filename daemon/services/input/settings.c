#include "services/input/settings.h"

#include <string.h>

#include "proto/base/suggest.h"
#include "proto/base/words.h"

enum { MAX_BUTTONS = 64, MAX_ENCODERS = 16 };

#define BUTTON(member) offsetof(struct button_settings, member)
#define ENCODER(member) offsetof(struct encoder_settings, member)

static bool assign_button_pin(const struct assignment *assignment)
{
	return button_parse_pin(assignment->value, assignment->field, assignment->error);
}

static bool assign_evdev_key(const struct assignment *assignment)
{
	struct evdev_control *key = assignment->field;

	return evdev_parse_key(assignment->value, key, assignment->error) &&
	       config_own(assignment->config, key->path);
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
static const struct key button_keys[] = {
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

static void check_button(const struct loader *loader, void *item)
{
	const struct button_settings *button = item;
	bool plate = loader_line(loader, "plate");
	enum interface interface = loader->config->panel.interface;
	int places = plate + !!loader_line(loader, "gpio") + !!loader_line(loader, "evdev");

	if (places != 1)
		loader_blame(
			loader, "",
			"[button %s] has %s gpio, evdev %s plate; give it one, such as gpio = %s",
			button->name, places ? "several of" : "no", places ? "and" : "or",
			button_keys[0].example);
	else if (plate && interface != INTERFACE_MCP23017 && interface != INTERFACE_VIRTUAL)
		loader_blame(
			loader, "plate",
			"only a display with interface = mcp23017 has keys; use gpio or evdev");
	loader->config->panel.reads_keys |= button->plate_bit != 0;
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	(void)settings;
	if (config->panel.interface == INTERFACE_VIRTUAL && strcmp(key, "plate") == 0)
		return "the panel is virtual, and has no keys";
	return NULL;
}

const struct section button_section = {
	.name = "button",
	.keys = button_keys,
	.listed_before = "action",
	.size = sizeof(struct button_settings),
	.limit = MAX_BUTTONS,
	.check_name = check_name,
	.check = check_button,
	.no_effect = no_effect,
};

static bool assign_pins(const struct assignment *assignment)
{
	return encoder_parse_pins(assignment->value, assignment->field, assignment->error);
}

static bool assign_axis(const struct assignment *assignment)
{
	struct evdev_control *axis = assignment->field;

	return evdev_parse_axis(assignment->value, axis, assignment->error) &&
	       config_own(assignment->config, axis->path);
}

static bool assign_steps(const struct assignment *assignment)
{
	int *steps = assignment->field;

	return (parse_integer(assignment->value, 1, 4, steps, assignment->error) && *steps != 3) ||
	       refuse(assignment->error, "a period has 1, 2 or 4 clicks; use one of those");
}

static bool assign_target(const struct assignment *assignment)
{
	const struct board_settings *board = &assignment->config->board;
	struct menu_target *target = assignment->field;
	const char *name = assignment->value;
	struct suggestion suggestion = { .typed = name };

	if (strchr(name, '.'))
		return assign_entity_target(assignment, CONTROL_ON_KNOB);
	for (target->index = 0; target->index < board->action_count; target->index++) {
		if (strcmp(board->actions[target->index].name, name) == 0)
			return true;
		suggestion_offer(&suggestion, board->actions[target->index].name);
	}
	if (suggestion.best)
		return refuse(assignment->error, "no action \"%.64s\"; did you mean \"%s\"?", name,
			      suggestion.best);
	return refuse(assignment->error,
		      "no action \"%.64s\"; add [action %.64s], or name an entity such as "
		      "climate.hall",
		      name, name);
}

/* clang-format off */
static const struct key encoder_keys[] = {
	{ "gpio", assign_pins, ENCODER(pins), 0,
	  "/dev/gpiochip0:17,27", "the two lines that it closes to ground" },
	{ "evdev", assign_axis, ENCODER(axis), KEY_ALTERNATIVE,
	  "/dev/input/by-path/platform-rotary@11-event", "an input device, in place of gpio" },
	{ "action", assign_target, ENCODER(target), KEY_ALTERNATIVE,
	  "climate.hall", "an entity, or an action, whose value it sets; by default it turns pages" },
	{ "reverse", assign_switch, ENCODER(reverse), KEY_DEFAULT,
	  "no", "swaps the two directions" },
	{ "steps_per_period", assign_steps, ENCODER(steps_per_period), KEY_DEFAULT,
	  "1", "with gpio; 2 or 4 for a knob that needs that many clicks for a step" },
	{ 0 },
};
/* clang-format on */

static void check_target(const struct loader *loader, struct encoder_settings *encoder)
{
	const struct ini_line *line = loader_line(loader, "action");
	struct board_settings *board = &loader->config->board;

	encoder->has_target = line && !loader_has_mistake(loader, line);
	board->controls_entities |= encoder->target.entity != NULL;
	if (!encoder->has_target || encoder->target.entity)
		return;

	struct action_spec *action = &board->actions[encoder->target.index];

	action->is_on_knob = true;
	if (!action_value_count(action))
		loader_blame(loader, "action",
			     "a knob needs values to choose from; add range or options under "
			     "[action %s]",
			     action->name);
}

static void check_encoder(const struct loader *loader, void *item)
{
	bool gpio = loader_line(loader, "gpio"), evdev = loader_line(loader, "evdev");

	check_target(loader, item);
	if (gpio == evdev)
		loader_blame(loader, "",
			     "[encoder %s] needs one of gpio and evdev, such as gpio = %s",
			     loader->name, encoder_keys[0].example);
	else if (evdev)
		loader_blame(loader, "steps_per_period",
			     "with evdev the kernel counts the steps; give steps-per-period to its "
			     "overlay");
}

const struct section encoder_section = {
	.name = "encoder",
	.keys = encoder_keys,
	.listed_before = "action",
	.size = sizeof(struct encoder_settings),
	.limit = MAX_ENCODERS,
	.check_name = check_name,
	.check = check_encoder,
};

struct input_settings input_settings(const struct config *config)
{
	struct input_settings settings;

	settings.buttons = config_items(config, &button_section, &settings.button_count);
	settings.encoders = config_items(config, &encoder_section, &settings.encoder_count);
	return settings;
}
