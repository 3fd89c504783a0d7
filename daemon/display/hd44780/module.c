#include "display/hd44780/module.h"

#include "display/address.h"
#include "display/hd44780/pins.h"

enum { MIN_COLS = 8, MAX_COLS = 40, MAX_CELLS = 80, DEFAULT_COLS = 20, DEFAULT_ROWS = 4 };

#define MODULE(name, interface, saver, ...)                                    \
	{                                                                      \
		name, &hd44780_driver, interface, ADDRESS_USUAL_NATIVE, saver, \
			&(const struct module)                                 \
		{                                                              \
			__VA_ARGS__                                            \
		}                                                              \
	}

/* Times are from the makers' data sheets. */
const struct model hd44780_models[] = {
	MODULE("amc2004a", INTERFACE_I2C, NEVER, 20, 4, 48000, 1980000, true),
	MODULE("amc0802b", INTERFACE_I2C, NEVER, 8, 2, 48000, 1980000, true),
	MODULE("wh2004a2", INTERFACE_I2C, 30 * MINUTE, 20, 4, 18500, 760000, false),
	MODULE("mc20805a", INTERFACE_PCF8574, NEVER, 8, 2, 18500, 760000, true),
	MODULE("rw1063", INTERFACE_I2C, NEVER, 0, 0, 48000, 1980000, true),
	MODULE("hd44780", INTERFACE_PCF8574, NEVER, 0, 0, 37000, 1520000, true),
	{ 0 },
};

static bool complete_size(struct panel_settings *settings, struct error *error)
{
	const struct module *module = module_of(settings);
	const char *name = settings->model->name;
	int cols = settings->width, rows = settings->height;

	settings->cols = module->cols ? module->cols : DEFAULT_COLS;
	settings->rows = module->cols ? module->rows : DEFAULT_ROWS;
	if (!cols)
		return module->cols || settings->interface == INTERFACE_VIRTUAL ||
		       refuse(error, "model %s comes in many sizes; add e.g. size = 16x2", name);
	if (cols < MIN_COLS || cols > MAX_COLS || rows == 3 || rows > 4 || cols * rows > MAX_CELLS)
		return refuse(error,
			      "one controller cannot drive %dx%d; use 8 to 40 columns by 1 or 2 "
			      "rows, or 8 to 20 by 4, columns first",
			      cols, rows);
	if (module->cols && (cols != module->cols || rows != module->rows))
		return refuse(error,
			      "model %s is %dx%d, not %dx%d; remove size, or use model rw1063 or "
			      "hd44780",
			      name, module->cols, module->rows, cols, rows);
	settings->cols = cols;
	settings->rows = rows;
	return true;
}

static bool check_interface(const struct panel_settings *settings, struct error *error)
{
	bool serial = settings->interface == INTERFACE_I2C || settings->interface == INTERFACE_SPI;

	if (serial && settings->model->interface == INTERFACE_PCF8574)
		return refuse(error,
			      "model %s has only a parallel bus; use interface = pcf8574 for an "
			      "I2C backpack, or gpio",
			      settings->model->name);
	return true;
}

bool hd44780_complete(struct panel_settings *settings, const char **key, struct error *error)
{
	*key = settings->width ? "size" : "model";
	if (!complete_size(settings, error))
		return false;
	settings->split = settings->split && settings->cols == 16 && settings->rows == 1;
	*key = "interface";
	if (!check_interface(settings, error))
		return false;
	*key = settings->pins.given ? "pins" : "interface";
	return pins_complete(&settings->pins, settings->interface, error);
}

bool panel_can_switch_light(const struct panel_settings *settings)
{
	return settings->interface == INTERFACE_VIRTUAL ||
	       settings->model->driver != &hd44780_driver ||
	       (module_of(settings)->has_light && pin_is_wired(&settings->pins, PIN_LIGHT));
}

const char *hd44780_hint(const struct panel_settings *settings)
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
