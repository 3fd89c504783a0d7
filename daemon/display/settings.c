#include "display/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "display/address.h"
#include "display/module.h"
#include "display/pins.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "text/frame.h"

enum { MIN_COLS = 8, DEFAULT_COLS = 20, DEFAULT_ROWS = 4 };
enum { MIN_BUS_HZ = 1000, MAX_BUS_HZ = 5000000, MAX_SLOWDOWN = 100 };

/* In the order of enum interface, from INTERFACE_I2C. */
static const char *const interface_names[] = { "i2c", "pcf8574", "gpio", "spi", "virtual", NULL };

const char *panel_interface_name(enum interface interface)
{
	return interface == INTERFACE_UNSET ? "unset" : interface_names[interface - INTERFACE_I2C];
}

bool panel_parse_interface(const char *text, struct panel_settings *out, struct error *error)
{
	int index;

	if (!parse_choice(text, interface_names, &index, error))
		return false;
	out->interface = INTERFACE_I2C + index;
	return true;
}

bool panel_parse_size(const char *text, struct panel_settings *out, struct error *error)
{
	char *copy = xstrdup(text);
	char *rest = copy;
	char *first = strsep(&rest, "xX");
	int cols, rows;
	bool readable = rest && parse_integer(trim(first), 1, 999, &cols, error) &&
			parse_integer(trim(rest), 1, 999, &rows, error);

	free(copy);
	if (!readable)
		return refuse(error,
			      "\"%.64s\" is not a size; write columns and rows, such as 20x4",
			      text);
	if (cols < MIN_COLS || cols > FRAME_MAX_COLS || rows == 3 || rows > FRAME_MAX_ROWS ||
	    cols * rows > FRAME_MAX_CELLS)
		return refuse(error,
			      "one controller cannot drive %dx%d; use 8 to 40 columns by 1 or 2 "
			      "rows, or 8 to 20 by 4, columns first",
			      cols, rows);
	out->cols = cols;
	out->rows = rows;
	return true;
}

bool panel_parse_address(const char *text, struct panel_settings *out, struct error *error)
{
	int address;

	if (!parse_integer(text, ADDRESS_FIRST, 0xff, &address, error) ||
	    address / 2 > ADDRESS_LAST)
		return refuse(error,
			      "\"%.64s\" is not an I2C address; write 0x03 to 0x77, such as 0x3c",
			      text);
	if (address > ADDRESS_LAST)
		return refuse(error,
			      "0x%02x includes the read/write bit, as data sheets print it; use "
			      "0x%02x",
			      (unsigned)address, (unsigned)address / 2);
	out->address = address;
	return true;
}

/* Takes 100k, 400kHz, 1M or 100000. */
bool panel_parse_bus_speed(const char *text, struct panel_settings *out, struct error *error)
{
	size_t digits = strspn(text, "0123456789.");
	const char *unit = text + digits + strspn(text + digits, " ");
	int prefix = tolower((unsigned char)*unit);
	double scale = prefix == 'k' ? 1e3 : prefix == 'm' ? 1e6 : 1;
	char *number = xstrndup(text, digits);
	double value;
	bool ok = parse_number(number, MIN_BUS_HZ / scale, MAX_BUS_HZ / scale, &value, error);

	free(number);
	if (scale > 1)
		unit++;
	if (!ok || (*unit && strcasecmp(unit, "Hz") != 0))
		return refuse(error, "\"%.64s\" is not a bus speed; write 1k to 5M, such as 100k",
			      text);
	out->bus_hz = (int)(value * scale);
	return true;
}

static bool complete_size(struct panel_settings *settings, struct error *error)
{
	const struct module *module = settings->module;
	int cols = settings->cols, rows = settings->rows;

	if (module->cols || !cols) {
		settings->cols = module->cols ? module->cols : DEFAULT_COLS;
		settings->rows = module->cols ? module->rows : DEFAULT_ROWS;
	}
	settings->split = settings->split && settings->cols == 16 && settings->rows == 1;

	if (cols && (cols != settings->cols || rows != settings->rows))
		return refuse(error,
			      "model %s is %dx%d, not %dx%d; remove size, or use model rw1063 or "
			      "hd44780",
			      module->name, module->cols, module->rows, cols, rows);
	if (!cols && !module->cols && settings->interface != INTERFACE_VIRTUAL)
		return refuse(error, "model %s comes in many sizes; add e.g. size = 16x2",
			      module->name);
	return true;
}

static bool check_interface(const struct panel_settings *settings, struct error *error)
{
	enum interface interface = settings->interface;
	const char *fitting = NULL;

	if (interface == INTERFACE_VIRTUAL)
		return true;
	if (module_is_parallel_only(settings->module) &&
	    (interface == INTERFACE_I2C || interface == INTERFACE_SPI))
		return refuse(error,
			      "model %s has only a parallel bus; use interface = pcf8574 for an "
			      "I2C backpack, or gpio",
			      settings->module->name);

	if (strstr(settings->device, "/gpiochip") && interface != INTERFACE_GPIO)
		fitting = "gpio";
	else if (strstr(settings->device, "/spidev") && interface != INTERFACE_SPI)
		fitting = "spi";
	else if (strstr(settings->device, "/i2c-") &&
		 (interface == INTERFACE_GPIO || interface == INTERFACE_SPI))
		fitting = panel_interface_name(settings->module->interface);
	if (fitting)
		return refuse(error, "interface %s cannot drive %s; set interface = %s",
			      panel_interface_name(interface), settings->device, fitting);
	return true;
}

static void fill_in_wiring(struct panel_settings *settings)
{
	if (!settings->device[0])
		settings->interface = INTERFACE_VIRTUAL;
	if (settings->interface == INTERFACE_UNSET)
		settings->interface = settings->module->interface;
	if (!settings->address && settings->interface == INTERFACE_I2C)
		settings->address = ADDRESS_USUAL_NATIVE;
	if (!settings->address && settings->interface == INTERFACE_PCF8574)
		settings->address = ADDRESS_USUAL_BACKPACK;
	if (!settings->gpio_chip[0] && settings->interface == INTERFACE_SPI)
		snprintf(settings->gpio_chip, sizeof(settings->gpio_chip), "/dev/gpiochip0");
}

bool panel_settings_complete(struct panel_settings *settings, const char **key, struct error *error)
{
	bool has_model = settings->module != NULL;
	bool has_size = settings->cols != 0;

	if (!has_model)
		settings->module = module_generic();
	fill_in_wiring(settings);
	bool size_fits = complete_size(settings, error);

	*key = "device";
	if (!has_model && settings->interface != INTERFACE_VIRTUAL)
		return refuse(error, "a device needs a model; add e.g. model = amc2004a, or run "
				     "lcdmuxd --probe");
	*key = has_size ? "size" : "model";
	if (!size_fits)
		return false;
	*key = "interface";
	if (!check_interface(settings, error))
		return false;
	*key = "slowdown";
	if (settings->slowdown <= 0 || settings->slowdown > MAX_SLOWDOWN)
		return refuse(error, "slowdown is out of range; use 1 to %d", MAX_SLOWDOWN);
	*key = settings->pins.given ? "pins" : "interface";
	return pins_complete(&settings->pins, settings->interface, error);
}

bool panel_settings_equal(const struct panel_settings *a, const struct panel_settings *b)
{
	return a->module == b->module && a->cols == b->cols && a->rows == b->rows &&
	       a->split == b->split && a->interface == b->interface &&
	       strcmp(a->device, b->device) == 0 && strcmp(a->gpio_chip, b->gpio_chip) == 0 &&
	       a->address == b->address && a->bus_hz == b->bus_hz &&
	       memcmp(a->pins.line, b->pins.line, sizeof(a->pins.line)) == 0 &&
	       a->pins.light_inverted == b->pins.light_inverted && a->slowdown == b->slowdown &&
	       a->heal == b->heal;
}

bool panel_can_switch_light(const struct panel_settings *settings)
{
	return settings->interface == INTERFACE_VIRTUAL ||
	       (settings->module->has_light && pin_is_wired(&settings->pins, PIN_LIGHT));
}

const char *panel_settings_hint(const struct panel_settings *settings)
{
	bool native = address_fits_native(settings->address);

	if (settings->interface == INTERFACE_PCF8574 && native)
		return "modules with native I2C live at this address too; if the glass stays blank "
		       "and there is no backpack, try model = rw1063 with interface = i2c";
	if (settings->interface == INTERFACE_PCF8574 && !address_fits_backpack(settings->address))
		return "a PCF8574 answers at 0x20 to 0x27 or 0x38 to 0x3f, not at this address; "
		       "lcdmuxd --probe finds it";
	if (settings->interface == INTERFACE_I2C && settings->pins.given)
		return "interface i2c has no pins, so they are ignored; remove them, or for a "
		       "backpack set interface = pcf8574";
	if (settings->interface == INTERFACE_I2C && !native)
		return "modules with native I2C answer at 0x3c to 0x3f, not at this address; for a "
		       "backpack, set interface = pcf8574";
	return NULL;
}
