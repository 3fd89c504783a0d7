/* Completes and checks the settings of a character module. */
#include "display/hd44780/internal.h"

enum { MIN_COLS = 8, MAX_COLS = 40, DEFAULT_COLS = 20, DEFAULT_ROWS = 4 };
enum { RATED_PCF8574_HZ = 100000, RATED_MCP230XX_HZ = 1700000 };

static bool is_serial(const struct panel_settings *settings)
{
	return settings->interface == INTERFACE_I2C || settings->interface == INTERFACE_SPI;
}

static bool check_size(const struct panel_settings *settings, struct error *error)
{
	const struct module *module = module_of(settings);
	const char *name = settings->model->name;
	int cols = settings->width, rows = settings->height;

	if (!cols)
		return module->cols || settings->interface == INTERFACE_VIRTUAL ||
		       refuse(error, "model %s comes in many sizes; add e.g. size = 16x2", name);
	if (cols < MIN_COLS || cols > MAX_COLS || rows == 3 || rows > 4)
		return refuse(
			error,
			"no character module is %dx%d; use 8 to 40 columns by 1, 2 or 4 rows, "
			"columns first",
			cols, rows);
	if (module->has_one_size && (cols != module->cols || rows != module->rows))
		return refuse(error,
			      "model %s is %dx%d, not %dx%d; remove size, or use model rw1063 or "
			      "hd44780",
			      name, module->cols, module->rows, cols, rows);
	if (cols * rows > CONTROLLER_CELLS && is_serial(settings))
		return refuse(
			error,
			"one controller cannot drive %dx%d; use model hd44780 on a backpack or "
			"GPIO lines",
			cols, rows);
	return true;
}

static bool complete_size(struct panel_settings *settings, struct error *error)
{
	const struct module *module = module_of(settings);
	bool fits = check_size(settings, error);

	if (fits && settings->width) {
		settings->cols = settings->width;
		settings->rows = settings->height;
	} else {
		settings->cols = module->cols ? module->cols : DEFAULT_COLS;
		settings->rows = module->cols ? module->rows : DEFAULT_ROWS;
	}
	settings->split = settings->split && settings->cols == 16 && settings->rows == 1;
	return fits;
}

static bool check_interface(const struct panel_settings *settings, struct error *error)
{
	const struct model *model = settings->model;

	if (is_serial(settings) && model->interface == INTERFACE_PCF8574)
		return refuse(error,
			      "model %s has only a parallel bus; use interface = pcf8574 for an "
			      "I2C backpack, or gpio",
			      model->name);
	return true;
}

bool hd44780_complete(struct panel_settings *settings, const char **key, struct error *error)
{
	if (module_of(settings)->complete)
		module_of(settings)->complete(settings);
	*key = settings->width ? "size" : "model";
	if (!complete_size(settings, error))
		return false;
	*key = "interface";
	if (!check_interface(settings, error))
		return false;
	*key = settings->pins.given		? "pins"
	       : controller_count(settings) > 1 ? "size"
						: "interface";
	return pins_complete(settings, error);
}

static const char *address_hint(const struct panel_settings *settings)
{
	bool native = address_fits_native(settings->address);

	if (settings->interface == INTERFACE_PCF8574 && native)
		return "modules with native I2C live at this address too; if the glass stays blank "
		       "and there is no backpack, try model = rw1063 with interface = i2c";
	if (settings->interface == INTERFACE_PCF8574 && !address_fits_backpack(settings->address))
		return "a PCF8574 answers at 0x20 to 0x27 or 0x38 to 0x3f, not at this address; "
		       "lcdmuxd --probe finds it";
	if (settings->interface == INTERFACE_I2C && settings->model->address == ADDRESS_AIP31068 &&
	    settings->address != ADDRESS_AIP31068)
		return "this controller answers only at 0x3e, or 0x7c as data sheets print it; "
		       "remove address. That of a coloured light is light_address";
	if (settings->interface == INTERFACE_I2C && !native)
		return "modules with native I2C answer at 0x3c to 0x3f, not at this address; for a "
		       "backpack, set interface = pcf8574";
	if (panel_has_expander(settings) && settings->interface != INTERFACE_PCF8574 &&
	    !address_fits_mcp230xx(settings->address))
		return "an MCP23008 or MCP23017 answers at 0x20 to 0x27, not at this address; "
		       "lcdmuxd --probe finds it";
	return NULL;
}

static const char *rating_hint(const struct panel_settings *settings)
{
	bool parallel = panel_has_expander(settings) || settings->interface == INTERFACE_GPIO;

	if (parallel && module_of(settings)->has_one_size &&
	    settings->model->interface == INTERFACE_I2C)
		return "this model has its own I2C interface, rated for 400 kHz, and no "
		       "parallel bus; remove interface, or on a backpack set model = hd44780";
	if (settings->interface == INTERFACE_PCF8574 && settings->bus_hz > RATED_PCF8574_HZ)
		return "a PCF8574 is rated for an I2C clock of 100 kHz at most; if letters go "
		       "wrong, slow the bus down (dtparam=i2c_arm_baudrate=100000 on a Pi)";
	if (panel_has_expander(settings) && settings->bus_hz > RATED_MCP230XX_HZ)
		return "an MCP23008 or MCP23017 is rated for an I2C clock of 1.7 MHz at most; slow "
		       "the bus down";
	if (module_of(settings)->has_own_supply && !settings->supply &&
	    settings->interface != INTERFACE_VIRTUAL)
		return "the ST7032 is taken to run on 3.3 V; say so with supply = 3.3, or set "
		       "supply = 5, at which its booster must be off";
	return NULL;
}

const char *hd44780_hint(const struct panel_settings *settings)
{
	const char *hint = address_hint(settings);

	return hint ? hint : rating_hint(settings);
}
