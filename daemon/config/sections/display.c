/* The keys of [display]. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"
#include "config/sections.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

static bool assign_model(const struct assignment *assignment)
{
	return panel_parse_model(assignment->value, assignment->field, assignment->error);
}

static bool assign_size(const struct assignment *assignment)
{
	return panel_parse_size(assignment->value, assignment->field, assignment->error);
}

static bool assign_interface(const struct assignment *assignment)
{
	return panel_parse_interface(assignment->value, assignment->field, assignment->error);
}

static bool assign_address(const struct assignment *assignment)
{
	return panel_parse_address(assignment->value, assignment->field, assignment->error);
}

static bool assign_bus_speed(const struct assignment *assignment)
{
	return panel_parse_bus_speed(assignment->value, assignment->field, assignment->error);
}

static bool assign_pins(const struct assignment *assignment)
{
	return panel_parse_pins(assignment->value, assignment->field, assignment->error);
}

static bool assign_device(const struct assignment *assignment)
{
	if (assignment->value[0] != '/' || strlen(assignment->value) >= DEVICE_PATH_SIZE)
		return refuse(assignment->error,
			      "\"%.60s\" is not a device; give its path, such as /dev/i2c-1",
			      assignment->value);
	snprintf(assignment->field, DEVICE_PATH_SIZE, "%s", assignment->value);
	return true;
}

static bool assign_fps(const struct assignment *assignment)
{
	return parse_number(assignment->value, 0.1, 1000, assignment->field, assignment->error);
}

static bool assign_slowdown(const struct assignment *assignment)
{
	return parse_number(assignment->value, 1, 100, assignment->field, assignment->error);
}

static bool assign_rom(const struct assignment *assignment)
{
	static const char *const names[] = { [ROM_A00] = "a00", [ROM_A02] = "a02", NULL };
	int choice;

	if (!parse_choice(assignment->value, names, &choice, assignment->error))
		return false;
	*(enum rom *)assignment->field = (enum rom)choice;
	return true;
}

/* clang-format off */
static const struct key keys[] = {
	{ "model", assign_model, CONFIG(panel), 0,
	  "amc2004a", "the module; needed with a device" },
	{ "size", assign_size, CONFIG(panel), 0,
	  "20x4", "columns and rows, where the model does not tell" },
	{ "split", assign_switch, CONFIG(panel.split), KEY_DEFAULT,
	  "yes", "whether a 16x1 is wired as 8x2" },
	{ "interface", assign_interface, CONFIG(panel), 0,
	  "i2c", "how it is attached, if not in the model's usual way" },
	{ "device", assign_device, CONFIG(panel.device), 0,
	  "/dev/i2c-1", "without one, the panel is virtual" },
	{ "gpio_chip", assign_device, CONFIG(panel.gpio_chip), 0,
	  "/dev/gpiochip0", "for the RS line of an SPI module" },
	{ "address", assign_address, CONFIG(panel), 0,
	  "0x3c", "on the I2C bus; 0x27 is the default for a backpack" },
	{ "bus_speed", assign_bus_speed, CONFIG(panel), 0,
	  "100k", "the bus clock, where the kernel does not tell" },
	{ "pins", assign_pins, CONFIG(panel), 0,
	  "rs=0, rw=1, e=2, light=3, d4=4, d5=5, d6=6, d7=7", "expander bits or GPIO lines" },
	{ "rom", assign_rom, CONFIG(panel.rom), KEY_DEFAULT,
	  "a00", "the character ROM: a00 or a02" },
	{ "slowdown", assign_slowdown, CONFIG(panel.slowdown), KEY_DEFAULT,
	  "1", "multiplies every wait, for slow clones" },
	{ "max_fps", assign_fps, CONFIG(max_fps), KEY_DEFAULT,
	  "10", "frames a second, at most" },
	{ "scroll_step", assign_duration, CONFIG(board.scroll_step), KEY_DEFAULT,
	  "350ms", "the time to scroll by one cell" },
	{ "heal", assign_period, CONFIG(panel.heal), KEY_DEFAULT,
	  "30s", "repaint everything this often, unseen; or off" },
	{ "saver", assign_period, CONFIG(board.saver), 0,
	  "30m", "sweep the glass after so long unchanged; or off" },
	{ "decimal_comma", assign_switch, CONFIG(board.decimal_comma), KEY_DEFAULT,
	  "no", "print 21,5 for 21.5" },
	{ "backlight_when", assign_condition, CONFIG(board.backlight_when), 0,
	  "now().hour >= 7", "the light is on while this holds" },
	{ "backlight_timeout", assign_period, CONFIG(board.backlight_timeout), KEY_DEFAULT,
	  "off", "the light goes off after so long without a message or button" },
	{ "brightness", assign_condition, CONFIG(board.brightness), KEY_LONG,
	  "100 if now().hour >= 7 else 10", "an expression from 0 to 100, for a light that dims" },
	{ "color", assign_color, CONFIG(board.color), KEY_DEFAULT,
	  "white", "of a light that has colours: a name or #rrggbb" },
	{ "alert_color", assign_color, CONFIG(board.alert_color), KEY_DEFAULT,
	  "red", "the same during an alert" },
	{ "goodbye", assign_shown_text, CONFIG(board.goodbye), KEY_MAY_BE_EMPTY,
	  "Back soon", "left on the glass at exit" },
	{ 0 },
};
/* clang-format on */

/* A key that was refused looks absent; a second mistake about that would only mislead. */
static void blame_panel(const struct loader *loader, const char *key, const char *text)
{
	const char *const suspects[] = { key, "model", "device", "interface", "size", "pins" };
	const struct ini_line *culprit = NULL;

	for (size_t i = 0; i < ARRAY_LEN(suspects); i++) {
		const struct ini_line *line = loader_given(loader, "display", suspects[i]);

		if (loader_has_mistake(loader, line))
			return;
		culprit = culprit ? culprit : line;
	}
	mistakes_add(loader->mistakes, (culprit ? culprit : loader->lines.items)->at, "%s", text);
}

static void complete(const struct loader *loader)
{
	struct panel_settings *panel = &loader->config->panel;
	struct board_settings *board = &loader->config->board;
	struct error error;
	const char *key;

	if (!loader_given(loader, "display", "column_offset"))
		panel->column_offset = -1;
	if (panel_settings_complete(panel, &key, &error))
		board->display.can_switch_light = panel_can_switch_light(panel);
	else
		blame_panel(loader, key, error.text);
	board->display.charset.rom = panel->rom;
	board->display.cols = panel->cols;
	board->display.rows = panel->rows;
	if (!loader_given(loader, "display", "saver"))
		board->saver = panel->model->saver;
}

static void release(struct config *config)
{
	free(config->board.backlight_when);
	free(config->board.brightness);
	free(config->board.goodbye);
}

const struct section display_section = {
	.name = "display",
	.keys = keys,
	.complete = complete,
	.release = release,
};
