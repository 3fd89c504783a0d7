#include <assert.h>

#include "display/hd44780/batch.h"
#include "display/hd44780/internal.h"

enum {
	POWER_ON_NS = 50000000,
	/* The data sheet's 4.1 ms; it also covers a Home that half a byte may have completed. */
	FIRST_RESET_NS = 4200000,
	LATER_RESET_NS = 100000,
};

/* The controller's oscillator drifts. */
#define TIME_MARGIN 1.2

void batch_start(struct batch *batch, const struct panel_settings *settings, int controller)
{
	batch->settings = settings;
	batch->controller = controller;
	batch->count = 0;
}

static int32_t allowing_for_drift(const struct panel_settings *settings, int nominal_ns)
{
	return (int32_t)(nominal_ns * TIME_MARGIN * settings->slowdown);
}

int32_t batch_write_ns(const struct panel_settings *settings)
{
	return allowing_for_drift(settings, module_of(settings)->write_ns);
}

static void add(struct batch *batch, enum op_kind kind, uint8_t byte, int32_t at_least_ns)
{
	int32_t usual_ns = batch_write_ns(batch->settings);

	assert(batch->count < BATCH_MAX_OPS);
	batch->ops[batch->count++] =
		(struct op){ kind, byte, usual_ns > at_least_ns ? usual_ns : at_least_ns };
}

void batch_command(struct batch *batch, uint8_t command)
{
	add(batch, OP_COMMAND, command, 0);
}

void batch_data(struct batch *batch, uint8_t byte)
{
	add(batch, OP_DATA, byte, 0);
}

void batch_idle(struct batch *batch)
{
	add(batch, OP_IDLE, 0, 0);
}

void batch_wait(struct batch *batch, int32_t ns)
{
	struct op *last = &batch->ops[batch->count - 1];

	if (last->busy_ns < ns)
		last->busy_ns = ns;
}

/* Three times "8 bits" reach 8-bit mode from either width, even from halfway through a byte. */
static void reset_width(struct batch *batch, enum op_kind kind, uint8_t function)
{
	add(batch, kind, function | LCD_FUNCTION_8_BIT,
	    allowing_for_drift(batch->settings, FIRST_RESET_NS));
	add(batch, kind, function | LCD_FUNCTION_8_BIT, LATER_RESET_NS);
	add(batch, kind, function | LCD_FUNCTION_8_BIT, LATER_RESET_NS);
}

void batch_initialise(struct batch *batch, uint8_t display, bool cold)
{
	const struct panel_settings *settings = batch->settings;
	bool parallel = pin_is_wired(&settings->pins, PIN_E);
	bool four_bit = parallel && !pin_is_wired(&settings->pins, PIN_D0);
	uint8_t function = LCD_FUNCTION;

	if (settings->rows > 1 || settings->split)
		function |= LCD_FUNCTION_2_LINES;
	if (!four_bit)
		function |= LCD_FUNCTION_8_BIT;

	/* On I2C this wait starts when the module is known to be there. */
	if (cold)
		add(batch, OP_IDLE, 0, POWER_ON_NS);
	/* A backpack that has lost power comes back with E high. */
	if (settings->interface != INTERFACE_I2C)
		batch_idle(batch);
	if (four_bit) {
		/* The second half command leaves a healthy panel in one-line mode, so no long wait
		 * may come between it and the Function Set. */
		reset_width(batch, OP_HALF_COMMAND, LCD_FUNCTION);
		add(batch, OP_HALF_COMMAND, LCD_FUNCTION, LATER_RESET_NS);
	} else if (parallel) {
		reset_width(batch, OP_COMMAND, function);
	}
	if (module_of(settings)->set_up)
		module_of(settings)->set_up(batch, function, cold);
	batch_command(batch, function);
	batch_command(batch, display);
	batch_command(batch, LCD_ENTRY_MODE | LCD_ENTRY_RIGHTWARDS);
	/* Home undoes a shifted display. Clear would too, but it flickers. */
	add(batch, OP_COMMAND, LCD_HOME,
	    allowing_for_drift(settings, module_of(settings)->clear_ns));
}
