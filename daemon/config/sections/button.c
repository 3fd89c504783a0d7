/* The keys of [button NAME]. */
#include <stdlib.h>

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

/* clang-format off */
static const struct key keys[] = {
	{ "gpio", assign_button_pin, BUTTON(pin), KEY_REQUIRED,
	  "/dev/gpiochip0:17", "a line that the button closes to ground" },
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

static void release(struct config *config)
{
	for (size_t i = 0; i < config->button_count; i++) {
		free(config->buttons[i].name);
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
	.release = release,
};
