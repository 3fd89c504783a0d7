#include "display/hd44780/script.h"

#include <assert.h>

#include "display/hd44780/module.h"
#include "display/hd44780/pins.h"

enum {
	POWER_ON_NS = 50000000,
	/* The data sheet's 4.1 ms; it also covers a Home that half a byte may have completed. */
	FIRST_RESET_NS = 4200000,
	LATER_RESET_NS = 100000,
};

/* The controller's oscillator drifts. */
#define TIME_MARGIN 1.2

void script_start(struct script *script, const struct panel_settings *settings, int controller)
{
	script->settings = settings;
	script->controller = controller;
	script->count = 0;
}

static int32_t allowing_for_drift(const struct panel_settings *settings, int nominal_ns)
{
	return (int32_t)(nominal_ns * TIME_MARGIN * settings->slowdown);
}

int32_t script_write_ns(const struct panel_settings *settings)
{
	return allowing_for_drift(settings, module_of(settings)->write_ns);
}

static void add(struct script *script, enum op_kind kind, uint8_t byte, int32_t at_least_ns)
{
	int32_t usual_ns = script_write_ns(script->settings);

	assert(script->count < SCRIPT_MAX_OPS);
	script->ops[script->count++] =
		(struct op){ kind, byte, usual_ns > at_least_ns ? usual_ns : at_least_ns };
}

void script_command(struct script *script, uint8_t command)
{
	add(script, OP_COMMAND, command, 0);
}

void script_data(struct script *script, uint8_t byte)
{
	add(script, OP_DATA, byte, 0);
}

void script_rest(struct script *script)
{
	add(script, OP_REST, 0, 0);
}

void script_wait(struct script *script, int32_t ns)
{
	struct op *last = &script->ops[script->count - 1];

	if (last->busy_ns < ns)
		last->busy_ns = ns;
}

/* Three times "8 bits" reach 8-bit mode from either width, even from halfway through a byte. */
static void reset_width(struct script *script, enum op_kind kind, uint8_t function)
{
	add(script, kind, function | LCD_FUNCTION_8_BIT,
	    allowing_for_drift(script->settings, FIRST_RESET_NS));
	add(script, kind, function | LCD_FUNCTION_8_BIT, LATER_RESET_NS);
	add(script, kind, function | LCD_FUNCTION_8_BIT, LATER_RESET_NS);
}

void script_initialise(struct script *script, uint8_t display, bool cold)
{
	const struct panel_settings *settings = script->settings;
	bool parallel = pin_is_wired(&settings->pins, PIN_E);
	bool four_bit = parallel && !pin_is_wired(&settings->pins, PIN_D0);
	uint8_t function = LCD_FUNCTION;

	if (settings->rows > 1 || settings->split)
		function |= LCD_FUNCTION_2_LINES;
	if (!four_bit)
		function |= LCD_FUNCTION_8_BIT;

	/* On I2C this wait starts when the module is known to be there. */
	if (cold)
		add(script, OP_REST, 0, POWER_ON_NS);
	/* A backpack that has lost power comes back with E high. */
	if (settings->interface != INTERFACE_I2C)
		script_rest(script);
	if (four_bit) {
		/* The second of these leaves a healthy panel in one-line mode, so no long wait may
		 * come between it and the Function Set. */
		reset_width(script, OP_HALF_COMMAND, LCD_FUNCTION);
		add(script, OP_HALF_COMMAND, LCD_FUNCTION, LATER_RESET_NS);
	} else if (parallel) {
		reset_width(script, OP_COMMAND, function);
	}
	if (module_of(settings)->set_up)
		module_of(settings)->set_up(script, function, cold);
	script_command(script, function);
	script_command(script, display);
	script_command(script, LCD_ENTRY_MODE | LCD_ENTRY_RIGHTWARDS);
	/* Home undoes a shifted display. Clear would too, but it flickers. */
	add(script, OP_COMMAND, LCD_HOME,
	    allowing_for_drift(settings, module_of(settings)->clear_ns));
}
