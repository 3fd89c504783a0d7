/* The `pins` key, which says which expander bit or GPIO line drives each input of a module. */
#include <string.h>

#include "display/driver.h"
#include "hw/gpio.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { EXPANDER_BITS = 8 };

/* In the order of enum pin. */
static const char *const pin_names[PIN_COUNT + 1] = {
	"rs", "rw", "e",  "e2", "light", "d0", "d1",	"d2",
	"d3", "d4", "d5", "d6", "d7",	 "dc", "reset", NULL,
};

void pins_unwire(struct pins *pins)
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
	AUTO_FREE char *copy = xstrdup(text);

	pins_unwire(&pins);
	for (char *rest = copy; rest;)
		if (!parse_pin(strsep(&rest, ","), &pins, error))
			return false;
	out->pins = pins;
	return true;
}

uint32_t pins_wired(const struct pins *pins)
{
	uint32_t wired = 0;

	for (int pin = 0; pin < PIN_COUNT; pin++)
		if (pin_is_wired(pins, pin))
			wired |= PIN_LEVEL(pin);
	return wired;
}

bool pins_check_set(const struct panel_settings *settings, uint32_t needed, uint32_t optional,
		    const char *example, struct error *error)
{
	enum interface interface = settings->interface;
	uint32_t wired = pins_wired(&settings->pins);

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

bool pins_check_numbers(const struct panel_settings *settings, struct error *error)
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
