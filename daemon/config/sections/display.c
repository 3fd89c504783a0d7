/* The keys of [display]. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "board/explain.h"
#include "config/section.h"
#include "display/driver.h"
#include "host/time_zone.h"
#include "hw/i2c.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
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

static bool assign_light_address(const struct assignment *assignment)
{
	struct panel_settings parsed;

	if (!panel_parse_address(assignment->value, &parsed, assignment->error))
		return false;
	*(int *)assignment->field = parsed.address;
	return true;
}

static bool assign_dimmer(const struct assignment *assignment)
{
	const char *path = assignment->value;
	size_t length = strlen(path);

	while (length > 1 && path[length - 1] == '/')
		length--;
	if (path[0] != '/' || length >= DEVICE_PATH_SIZE)
		return refuse(assignment->error,
			      "\"%.60s\" is not a dimmer; give its folder, such as "
			      "/sys/class/pwm/pwmchip0/pwm0",
			      path);
	snprintf(assignment->field, length + 1, "%s", path);
	return true;
}

static bool assign_light_chip(const struct assignment *assignment)
{
	static const char *const names[] = { [LIGHT_CHIP_NONE] = "none",
					     [LIGHT_CHIP_PCA9633] = "pca9633",
					     [LIGHT_CHIP_KTD2026] = "ktd2026",
					     NULL };
	int choice;

	if (!parse_choice(assignment->value, names, &choice, assignment->error))
		return false;
	*(enum light_chip *)assignment->field = (enum light_chip)choice;
	return true;
}

static bool assign_supply(const struct assignment *assignment)
{
	char *unit;
	double volts = strtod(assignment->value, &unit);

	unit += strspn(unit, " ");
	if ((*unit && strcasecmp(unit, "V") != 0) || !((volts >= 3 && volts <= 3.5) || volts == 5))
		return refuse(assignment->error, "\"%.60s\" is not a supply; write 3.3 or 5",
			      assignment->value);
	*(enum supply *)assignment->field = volts == 5 ? SUPPLY_5V : SUPPLY_3V3;
	return true;
}

static bool assign_contrast(const struct assignment *assignment)
{
	return parse_integer(assignment->value, 0, 63, assignment->field, assignment->error);
}

static bool assign_message_font(const struct assignment *assignment)
{
	return parse_font(assignment->value, assignment->field, assignment->error);
}

static bool assign_font(const struct assignment *assignment)
{
	if (strcasecmp(assignment->value, "auto") == 0)
		return refuse(assignment->error,
			      "only a screen's font and message_font can be auto; write small, "
			      "medium, large or huge");
	return parse_font(assignment->value, assignment->field, assignment->error);
}

static bool assign_column_offset(const struct assignment *assignment)
{
	return parse_integer(assignment->value, 0, 127, assignment->field, assignment->error);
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

static bool assign_time_zone(const struct assignment *assignment)
{
	if (strcmp(assignment->value, HOMEASSISTANT_TIME_ZONE) != 0 &&
	    !time_zone_exists(assignment->value))
		return refuse(assignment->error,
			      "this machine has no time zone \"%.60s\"; write homeassistant, or a "
			      "name from timedatectl list-timezones, such as Europe/Berlin",
			      assignment->value);
	return assign_text(assignment);
}

#define CONFIG(member) offsetof(struct config, member)

/* clang-format off */
static const struct key keys[] = {
	{ "model", assign_model, CONFIG(panel), 0,
	  "amc2004a", "the module; needed with a device" },
	{ "size", assign_size, CONFIG(panel), 0,
	  "20x4", "columns and rows, or an OLED's pixels, where the model does not tell" },
	{ "split", assign_switch, CONFIG(panel.split), KEY_DEFAULT,
	  "yes", "whether a 16x1 is wired as 8x2" },
	{ "interface", assign_interface, CONFIG(panel), 0,
	  "i2c", "how it is attached, if not in the model's usual way" },
	{ "device", assign_device, CONFIG(panel.device), 0,
	  "/dev/i2c-1", "without one, the panel is virtual" },
	{ "gpio_chip", assign_device, CONFIG(panel.gpio_chip), 0,
	  "/dev/gpiochip0", "has the pins of an SPI module" },
	{ "address", assign_address, CONFIG(panel), 0,
	  "0x3c", "on the I2C bus, if not the usual one" },
	{ "bus_speed", assign_bus_speed, CONFIG(panel), 0,
	  "100k", "the bus clock, where the kernel does not tell" },
	{ "pins", assign_pins, CONFIG(panel), 0,
	  "rs=0, rw=1, e=2, light=3, d4=4, d5=5, d6=6, d7=7", "expander bits or GPIO lines" },
	{ "rom", assign_rom, CONFIG(panel.rom), KEY_DEFAULT,
	  "a00", "the character ROM: a00 or a02" },
	{ "supply", assign_supply, CONFIG(panel.supply), KEY_ALTERNATIVE,
	  "3.3", "the voltage of an ST7032: 3.3 or 5" },
	{ "contrast", assign_contrast, CONFIG(panel.contrast), KEY_ALTERNATIVE,
	  "35", "of an ST7032: 0 to 63" },
	{ "font", assign_font, CONFIG(panel.font), KEY_ALTERNATIVE,
	  "large", "on an OLED: small, medium, large or huge" },
	{ "message_font", assign_message_font, CONFIG(board.message_font), KEY_ALTERNATIVE,
	  "auto", "the same for messages; or auto, for the largest that fits, centred" },
	{ "flip", assign_switch, CONFIG(panel.flip), KEY_ALTERNATIVE,
	  "yes", "turn an OLED's picture upside down" },
	{ "column_offset", assign_column_offset, CONFIG(panel.column_offset), KEY_ALTERNATIVE,
	  "2", "where an OLED's glass starts in its memory" },
	{ "light_chip", assign_light_chip, CONFIG(panel.light_chip), KEY_DEFAULT,
	  "none", "what drives a coloured light: none, pca9633 or ktd2026" },
	{ "light_address", assign_light_address, CONFIG(panel.light_address), KEY_ALTERNATIVE,
	  "0x60", "of that chip, if not the usual one" },
	{ "dimmer", assign_dimmer, CONFIG(panel.dimmer), 0,
	  "/sys/class/pwm/pwmchip0/pwm0", "the PWM channel, LED or backlight that dims the light" },
	{ "slowdown", assign_slowdown, CONFIG(panel.slowdown), KEY_DEFAULT,
	  "1", "multiplies every wait, for slow clones" },
	{ "max_fps", assign_fps, CONFIG(max_fps), KEY_DEFAULT,
	  "10", "frames a second, at most" },
	{ "scroll_step", assign_duration, CONFIG(board.scroll_step), KEY_DEFAULT,
	  "350ms", "the time to scroll by one cell" },
	{ "heal", assign_period, CONFIG(panel.heal), KEY_DEFAULT,
	  "30s", "repaint everything this often, unseen; or off" },
	{ "saver", assign_period, CONFIG(board.saver), 0,
	  "30m", "sweep the glass, or move an OLED's picture, after so long; or off" },
	{ "decimal_comma", assign_switch, CONFIG(board.decimal_comma), KEY_DEFAULT,
	  "no", "print 21,5 for 21.5" },
	{ "timezone", assign_time_zone, CONFIG(time_zone), KEY_ALTERNATIVE,
	  "Europe/Berlin", "a name, or homeassistant; by default the machine's" },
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

/* Reports a mistake at the key, or else at the first given key that describes the panel. If one of
 * those was refused, it looks absent, and a second mistake about that would only mislead. */
static void blame_panel(const struct loader *loader, const char *key, const char *text)
{
	const char *const suspects[] = { key, "model", "device", "interface", "size", "pins" };
	const struct ini_line *culprit = NULL;

	for (size_t i = 0; i < ARRAY_LEN(suspects); i++) {
		const struct ini_line *line = loader_line(loader, suspects[i]);

		if (loader_has_mistake(loader, line))
			return;
		culprit = culprit ? culprit : line;
	}
	mistakes_add(loader->mistakes, (culprit ? culprit : loader->lines.items)->at, "%s", text);
}

static void blame_keys(const struct loader *loader, const char *names, const char *text)
{
	for (const struct key *key = keys; key->name; key++)
		if (name_is_among(key->name, names))
			loader_blame(loader, key->name, "%s", text);
}

/* Such a key would otherwise do nothing, and nobody would know why. */
static void blame_keys_of_other_models(const struct loader *loader)
{
	const struct config *config = loader->config;

	if (loader_has_mistake(loader, loader_line(loader, "model")))
		return;
	if (config->board.display.width)
		blame_keys(loader, "rom split",
			   "only a character module has this key, not an OLED; remove it");
	else
		blame_keys(loader, "font flip column_offset",
			   model_named("ssd1306")
				   ? "only an OLED has this key; remove it, or set e.g. "
				     "model = ssd1306"
				   : "only an OLED has this key, and OLEDs were left out "
				     "of this build; remove it");
	if (config->board.display.width && config->panel.light_chip)
		loader_blame(loader, "light_chip",
			     "an OLED has no backlight; remove it, and dim with brightness");
	if (config->panel.model != model_named("st7032")) {
		loader_blame(loader, "supply", "only model st7032 needs its supply; remove it");
		loader_blame(loader, "contrast",
			     "only model st7032 has this key; other character modules have a "
			     "potentiometer, and an OLED has brightness");
	} else {
		loader_blame(loader, "rom", "an ST7032 has a ROM of its own; remove it");
	}
}

static void check(const struct loader *loader, void *settings)
{
	struct config *config = settings;
	struct panel_settings *panel = &config->panel;
	struct board_settings *board = &config->board;
	struct error error;
	const char *key;

	if (!loader_line(loader, "column_offset"))
		panel->column_offset = -1;
	if (!loader_line(loader, "contrast"))
		panel->contrast = -1;
	if (!panel_settings_complete(panel, &key, &error))
		blame_panel(loader, key, error.text);
	panel_describe(panel, &board->display);
	blame_keys_of_other_models(loader);
	if (!loader_line(loader, "message_font"))
		board->message_font = panel->font;
	if (!loader_line(loader, "saver"))
		board->saver = panel->model->saver;
}

static const char *no_effect_on_wiring(const struct config *config, const char *key)
{
	const struct panel_settings *panel = &config->panel;
	bool is_oled = config->board.display.width,
	     is_virtual = panel->interface == INTERFACE_VIRTUAL;

	if (!panel->device[0] && same_text(key, "interface"))
		return "without a device the panel is virtual; for a real one, set device";
	if (is_virtual &&
	    name_is_among(key, "device gpio_chip address bus_speed pins split supply contrast flip "
			       "column_offset light_address slowdown heal goodbye"))
		return "the panel is virtual, and this is for a real one";
	if (is_virtual && (panel->light_chip || is_oled) && same_text(key, "dimmer"))
		return "the panel is virtual, and dims without it";
	if (!panel_is_on_i2c(panel) && same_text(key, "address"))
		return "this panel is not on an I2C bus; remove it";
	if (panel->interface != INTERFACE_SPI && same_text(key, "gpio_chip"))
		return "only interface spi needs it, and interface gpio takes its chip from "
		       "device; remove it";
	if (panel->interface == INTERFACE_GPIO && same_text(key, "bus_speed"))
		return "GPIO lines have no clock; for longer waits, use slowdown";
	if (panel->interface == INTERFACE_I2C && same_text(key, "pins"))
		return is_oled ? "an OLED on I2C has none; remove them, or for SPI set device = "
				 "/dev/spidev0.0"
			       : "interface i2c has no pins; remove them, or for a backpack set "
				 "interface = pcf8574";
	if (is_oled && same_text(key, "slowdown"))
		return "an OLED needs no waits between writes; remove it";
	if (is_oled && panel->interface == INTERFACE_I2C && same_text(key, "bus_speed"))
		return "an OLED needs no waits between writes, and lcdmux never sets the I2C "
		       "clock; remove it";
	if ((panel->cols != 16 || panel->rows != 1) && same_text(key, "split"))
		return "only a 16x1 can be wired as 8x2; remove it";
	return NULL;
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	const struct capabilities *display = &config->board.display;

	(void)settings;
	if (!display->width && same_text(key, "message_font"))
		return HAS_ONE_FONT;
	if (!display->can_switch_light && name_is_among(key, "backlight_when backlight_timeout"))
		return CANNOT_SWITCH_LIGHT;
	if (!display->can_dim && same_text(key, "brightness"))
		return CANNOT_DIM;
	if (!display->has_color && name_is_among(key, "color alert_color"))
		return HAS_NO_COLOR;
	if (same_text(config->time_zone, HOMEASSISTANT_TIME_ZONE) &&
	    !config->board.scope.has_entities && same_text(key, "timezone"))
		return "Home Assistant is off, so this machine's zone is used; set it up, or name "
		       "a zone";
	return no_effect_on_wiring(config, key);
}

/* A clock that is too fast deserves a note also when only the kernel knows of it. */
static void note(const struct loader *loader, void *settings)
{
	struct panel_settings panel = ((const struct config *)settings)->panel;

	if (!panel.bus_hz && panel_is_on_i2c(&panel))
		panel.bus_hz = i2c_stated_hz(panel.device);
	if (panel_settings_hint(&panel))
		loader_note(loader, NULL, "%s", panel_settings_hint(&panel));
}

const struct section display_section = {
	.name = "display",
	.keys = keys,
	.check = check,
	.no_effect = no_effect,
	.note = note,
};
