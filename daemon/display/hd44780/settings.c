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

/* The common backpack, and Adafruit's two boards; on its plate these are bits of port B. */
static const struct pins usual_pins[] = {
	[INTERFACE_PCF8574] = { .line = { 0, 1, 2, -1, 3, -1, -1, -1, -1, 4, 5, 6, 7 } },
	[INTERFACE_MCP23008] = { .line = { 1, -1, 2, -1, 7, -1, -1, -1, -1, 3, 4, 5, 6 } },
	[INTERFACE_MCP23017] = { .line = { 7, 6, 5, -1, 0, -1, -1, -1, -1, 4, 3, 2, 1 },
				 .light_inverted = true },
};

static bool check_wired(const struct panel_settings *settings, struct error *error)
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

/* Fills in the interface's usual pins, and checks that no needed one is missing. */
static bool complete_pins(struct panel_settings *settings, struct error *error)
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
	return check_wired(settings, error) && check_second_enable(settings, error) &&
	       pins_check_numbers(settings, error);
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
	return complete_pins(settings, error);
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
