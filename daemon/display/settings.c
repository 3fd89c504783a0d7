#include "display/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "display/driver.h"
#include "display/light_device.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { MIN_BUS_HZ = 1000, MAX_BUS_HZ = 5000000, RATED_NATIVE_HZ = 400000 };

/* In the order of enum interface, from INTERFACE_I2C. */
static const char *const interface_names[] = { "i2c",  "pcf8574", "mcp23008", "mcp23017",
					       "gpio", "spi",	  "virtual",  NULL };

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
	AUTO_FREE char *copy = xstrdup(text);
	char *rest = copy;
	char *first = strsep(&rest, "xX");
	int cols, rows;

	if (!rest || !parse_integer(trim(first), 1, 999, &cols, error) ||
	    !parse_integer(trim(rest), 1, 999, &rows, error))
		return refuse(error,
			      "\"%.64s\" is not a size; write columns and rows, such as 20x4",
			      text);
	out->width = cols;
	out->height = rows;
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
	AUTO_FREE char *number = xstrndup(text, digits);
	double value;

	if (scale > 1)
		unit++;
	if (!parse_number(number, MIN_BUS_HZ / scale, MAX_BUS_HZ / scale, &value, error) ||
	    (*unit && strcasecmp(unit, "Hz") != 0))
		return refuse(error, "\"%.64s\" is not a bus speed; write 1k to 5M, such as 100k",
			      text);
	out->bus_hz = (int)(value * scale);
	return true;
}

static void fill_in_wiring(struct panel_settings *settings)
{
	if (!settings->device[0])
		settings->interface = INTERFACE_VIRTUAL;
	/* A controller that has I2C of its own has SPI too. */
	if (settings->interface == INTERFACE_UNSET && settings->model->interface == INTERFACE_I2C &&
	    strstr(settings->device, "/spidev"))
		settings->interface = INTERFACE_SPI;
	if (settings->interface == INTERFACE_UNSET)
		settings->interface = settings->model->interface;
	if (!settings->address && settings->interface == INTERFACE_I2C)
		settings->address = settings->model->address;
	if (!settings->address && settings->interface == INTERFACE_PCF8574)
		settings->address = ADDRESS_USUAL_BACKPACK;
	if (!settings->address && panel_is_on_i2c(settings))
		settings->address = ADDRESS_USUAL_MCP230XX;
	if (!settings->gpio_chip[0] && settings->interface == INTERFACE_SPI)
		snprintf(settings->gpio_chip, sizeof(settings->gpio_chip), "/dev/gpiochip0");
}

static bool check_device(const struct panel_settings *settings, struct error *error)
{
	enum interface interface = settings->interface, fitting = interface;

	if (strstr(settings->device, "/gpiochip"))
		fitting = INTERFACE_GPIO;
	else if (strstr(settings->device, "/spidev"))
		fitting = INTERFACE_SPI;
	else if (strstr(settings->device, "/i2c-") && !panel_is_on_i2c(settings))
		fitting = settings->model->interface;
	if (fitting != interface && interface != INTERFACE_VIRTUAL)
		return refuse(error, "interface %s cannot drive %s; set interface = %s",
			      panel_interface_name(interface), settings->device,
			      panel_interface_name(fitting));
	return true;
}

bool panel_settings_complete(struct panel_settings *settings, const char **key, struct error *error)
{
	bool has_model = settings->model != NULL;

	if (!has_model)
		settings->model = model_named("hd44780"); /* which suits a virtual panel */
	fill_in_wiring(settings);
	bool suits_driver = settings->model->driver->complete(settings, key, error);

	if (!has_model && settings->interface != INTERFACE_VIRTUAL) {
		*key = "device";
		return refuse(error, "a device needs a model; add e.g. model = amc2004a, or run "
				     "lcdmuxd --probe");
	}
	if (!check_device(settings, error)) {
		*key = "interface";
		return false;
	}
	return suits_driver && light_device_complete(settings, key, error);
}

bool panel_same_place(const struct panel_settings *a, const struct panel_settings *b)
{
	return (a->interface == INTERFACE_VIRTUAL) == (b->interface == INTERFACE_VIRTUAL) &&
	       strcmp(a->device, b->device) == 0 && a->address == b->address;
}

static bool same_wiring(const struct panel_settings *a, const struct panel_settings *b)
{
	return a->interface == b->interface && strcmp(a->gpio_chip, b->gpio_chip) == 0 &&
	       memcmp(a->pins.line, b->pins.line, sizeof(a->pins.line)) == 0 &&
	       a->pins.light_inverted == b->pins.light_inverted && a->light_chip == b->light_chip &&
	       a->light_address == b->light_address && strcmp(a->dimmer, b->dimmer) == 0;
}

/* OLEDs of different sizes can have room for the same text. */
static bool same_pixels(const struct panel_settings *a, const struct panel_settings *b)
{
	struct capabilities of_a = { 0 }, of_b = { 0 };

	panel_describe(a, &of_a);
	panel_describe(b, &of_b);
	return of_a.width == of_b.width && of_a.height == of_b.height;
}

static bool same_glass(const struct panel_settings *a, const struct panel_settings *b)
{
	return a->model == b->model && same_pixels(a, b) && a->cols == b->cols &&
	       a->rows == b->rows && a->split == b->split && a->supply == b->supply &&
	       a->contrast == b->contrast && a->font == b->font && a->flip == b->flip &&
	       a->column_offset == b->column_offset;
}

bool panel_settings_equal(const struct panel_settings *a, const struct panel_settings *b)
{
	return panel_same_place(a, b) && same_wiring(a, b) && same_glass(a, b) &&
	       a->bus_hz == b->bus_hz && a->slowdown == b->slowdown && a->heal == b->heal &&
	       a->reads_keys == b->reads_keys;
}

bool panel_is_on_i2c(const struct panel_settings *settings)
{
	return settings->interface == INTERFACE_I2C || panel_has_expander(settings);
}

bool panel_has_expander(const struct panel_settings *settings)
{
	return settings->interface == INTERFACE_PCF8574 ||
	       settings->interface == INTERFACE_MCP23008 ||
	       settings->interface == INTERFACE_MCP23017;
}

void panel_describe(const struct panel_settings *settings, struct capabilities *out)
{
	*out = (struct capabilities){ settings->cols, settings->rows, .charset = out->charset };
	settings->model->driver->describe(settings, out);
	light_device_describe(settings, out);
	out->can_switch_light |= settings->interface == INTERFACE_VIRTUAL;
}

const char *panel_settings_hint(const struct panel_settings *settings)
{
	if (settings->interface == INTERFACE_I2C && settings->bus_hz > RATED_NATIVE_HZ)
		return "this module is rated for an I2C clock of 400 kHz at most; slow the "
		       "bus down (dtparam=i2c_arm_baudrate=400000 on a Raspberry Pi)";
	return settings->model->driver->hint(settings);
}
