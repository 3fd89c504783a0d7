/* Completes and checks the `pins` of a character module. */
#include "display/hd44780/internal.h"

/* The common backpack, and Adafruit's two boards; on its plate these are bits of port B. */
static const struct pins usual_pins[] = {
	[INTERFACE_PCF8574] = { .line = { 0, 1, 2, -1, 3, -1, -1, -1, -1, 4, 5, 6, 7 } },
	[INTERFACE_MCP23008] = { .line = { 1, -1, 2, -1, 7, -1, -1, -1, -1, 3, 4, 5, 6 } },
	[INTERFACE_MCP23017] = { .line = { 7, 6, 5, -1, 0, -1, -1, -1, -1, 4, 3, 2, 1 },
				 .light_inverted = true },
};

static bool check_set(const struct panel_settings *settings, struct error *error)
{
	const struct pins *pins = &settings->pins;
	enum interface interface = settings->interface;
	const uint32_t low_data = 0x0fU << PIN_D0, high_data = 0x0fU << PIN_D4;
	uint32_t wired = pins_wired(pins);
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
	return pins_check_set(settings, needed, optional, example, error);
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

	if (pins_wired(pins) & ~(PIN_LEVEL(PIN_LIGHT) | enables))
		return;
	if (!pin_is_wired(pins, PIN_LIGHT))
		pins->light_inverted = usual->light_inverted;
	for (int pin = 0; pin < PIN_DC; pin++)
		if (!pin_is_wired(pins, pin) && usual->line[pin] != e && usual->line[pin] != e2)
			pins->line[pin] = usual->line[pin];
}

bool pins_complete(struct panel_settings *settings, struct error *error)
{
	enum interface interface = settings->interface;
	struct pins *pins = &settings->pins;

	if (!pins->given || interface == INTERFACE_I2C)
		pins_unwire(pins);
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
	       pins_check_numbers(settings, error);
}
