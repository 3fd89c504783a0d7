/* Parses, completes and checks the `pins` key. */
#include <stdlib.h>
#include <string.h>

#include "display/hd44780/internal.h"
#include "hw/gpio.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { EXPANDER_BITS = 8 };

/* In the order of enum pin. */
static const char *const pin_names[PIN_COUNT + 1] = {
	"rs", "rw", "e", "e2", "light", "d0", "d1", "d2", "d3", "d4", "d5", "d6", "d7", NULL,
};

/* The common backpack, and Adafruit's two boards; on its plate these are bits of port B. */
static const struct pins usual_pins[] = {
	[INTERFACE_PCF8574] = { .line = { 0, 1, 2, -1, 3, -1, -1, -1, -1, 4, 5, 6, 7 } },
	[INTERFACE_MCP23008] = { .line = { 1, -1, 2, -1, 7, -1, -1, -1, -1, 3, 4, 5, 6 } },
	[INTERFACE_MCP23017] = { .line = { 7, 6, 5, -1, 0, -1, -1, -1, -1, 4, 3, 2, 1 },
				 .light_inverted = true },
};

static void unwire(struct pins *pins)
{
	for (int pin = 0; pin < PIN_COUNT; pin++)
		pins->line[pin] = -1;
}

static bool parse_pin(char *item, struct pins *pins, struct error *error)
{
	char *number = strchr(item, '=');
	int pin;

	if (!number)
		return refuse(error, "\"%.64s\" is not NAME=NUMBER; write e.g. rs=0, e=2, light=!3",
			      trim(item));
	*number = '\0';
	number = trim(number + 1);
	if (!parse_choice(trim(item), pin_names, &pin, error))
		return false;
	if (pin_is_wired(pins, pin))
		return refuse(error, "pin %s is given twice; remove one", pin_names[pin]);
	if (*number == '!') {
		if (pin != PIN_LIGHT)
			return refuse(error, "only light can be inverted; remove the \"!\" from %s",
				      pin_names[pin]);
		pins->light_inverted = true;
		number++;
	}
	return parse_integer(number, 0, MAX_GPIO_LINE, &pins->line[pin], error);
}

bool panel_parse_pins(const char *text, struct panel_settings *out, struct error *error)
{
	struct pins pins = { .given = true };
	char *copy = xstrdup(text);
	char *rest = copy;
	bool ok = true;

	unwire(&pins);
	while (ok && rest)
		ok = parse_pin(strsep(&rest, ","), &pins, error);
	free(copy);
	if (ok)
		out->pins = pins;
	return ok;
}

static uint32_t wired_set(const struct pins *pins)
{
	uint32_t wired = 0;

	for (int pin = 0; pin < PIN_COUNT; pin++)
		if (pin_is_wired(pins, pin))
			wired |= PIN_LEVEL(pin);
	return wired;
}

static bool check_set(const struct panel_settings *settings, struct error *error)
{
	const struct pins *pins = &settings->pins;
	enum interface interface = settings->interface;
	const uint32_t low_data = 0x0fU << PIN_D0, high_data = 0x0fU << PIN_D4;
	uint32_t wired = wired_set(pins);
	uint32_t needed = PIN_LEVEL(PIN_RS), optional = PIN_LEVEL(PIN_LIGHT);
	const char *example = "rs=25";

	if (interface != INTERFACE_SPI) {
		needed |= PIN_LEVEL(PIN_E) | high_data;
		optional |= PIN_LEVEL(PIN_RW) | PIN_LEVEL(PIN_E2);
		example = "rs=0, rw=1, e=2, light=3, d4=4, d5=5, d6=6, d7=7";
	}
	if (interface == INTERFACE_GPIO) {
		needed |= wired & low_data ? low_data : 0;
		example = "rs=25, e=24, d4=23, d5=17, d6=18, d7=22, and d0 to d3 for eight bits";
	}
	for (int pin = 0; pin < PIN_COUNT; pin++) {
		if (needed & ~wired & PIN_LEVEL(pin))
			return refuse(error, "interface %s needs pin %s; write e.g. pins = %s",
				      panel_interface_name(interface), pin_names[pin], example);
		if (wired & ~(needed | optional) & PIN_LEVEL(pin))
			return refuse(error, "interface %s has no pin %s; remove it",
				      panel_interface_name(interface), pin_names[pin]);
	}
	return true;
}

static bool check_numbers(const struct panel_settings *settings, struct error *error)
{
	const struct pins *pins = &settings->pins;

	for (int pin = 0; pin < PIN_COUNT; pin++) {
		int line = pins->line[pin];

		if (panel_has_expander(settings) && line >= EXPANDER_BITS)
			return refuse(error, "the expander has no bit %d for %s; use 0 to 7", line,
				      pin_names[pin]);
		for (int other = 0; other < pin; other++)
			if (line >= 0 && line == pins->line[other])
				return refuse(error, "%s and %s are both on %d; give each its own",
					      pin_names[other], pin_names[pin], line);
	}
	return true;
}

static bool check_second_enable(const struct panel_settings *settings, struct error *error)
{
	bool needed = controller_count(settings) > 1;

	if (needed && !pin_is_wired(&settings->pins, PIN_E2))
		return refuse(
			error,
			"a %dx%d has two controllers; add the enable of rows 3 and 4 to pins, "
			"such as e2=1 on a backpack whose R/W is grounded",
			settings->cols, settings->rows);
	if (!needed && pin_is_wired(&settings->pins, PIN_E2))
		return refuse(error, "a %dx%d has one controller; remove e2, or set size = 40x4",
			      settings->cols, settings->rows);
	return true;
}

/* Many boards differ from the usual one only in their light, or have an enable in place of R/W. */
static void fill_in_usual(struct pins *pins, const struct pins *usual)
{
	uint32_t enables = pin_is_wired(pins, PIN_E2) ? PIN_LEVEL(PIN_E) | PIN_LEVEL(PIN_E2) : 0;
	int e = pins->line[PIN_E], e2 = pins->line[PIN_E2];

	if (wired_set(pins) & ~(PIN_LEVEL(PIN_LIGHT) | enables))
		return;
	if (!pin_is_wired(pins, PIN_LIGHT))
		pins->light_inverted = usual->light_inverted;
	for (int pin = 0; pin < PIN_COUNT; pin++)
		if (!pin_is_wired(pins, pin) && usual->line[pin] != e && usual->line[pin] != e2)
			pins->line[pin] = usual->line[pin];
}

bool pins_complete(struct panel_settings *settings, struct error *error)
{
	enum interface interface = settings->interface;
	struct pins *pins = &settings->pins;

	if (!pins->given || interface == INTERFACE_I2C)
		unwire(pins);
	if (interface == INTERFACE_I2C || interface == INTERFACE_VIRTUAL)
		return true;
	if (interface == INTERFACE_MCP23017 && controller_count(settings) > 1)
		return refuse(error,
			      "Adafruit's plate has no second enable for a %dx%d; use a "
			      "backpack or GPIO lines",
			      settings->cols, settings->rows);
	if (interface == INTERFACE_MCP23017 && pins->given)
		return refuse(error,
			      "interface mcp23017 is wired as Adafruit's plate; remove pins");
	if (panel_has_expander(settings))
		fill_in_usual(pins, &usual_pins[interface]);
	return check_set(settings, error) && check_second_enable(settings, error) &&
	       check_numbers(settings, error);
}
