/* The AiP31068 of Grove's, Waveshare's and DFRobot's modules: an HD44780 with its own I2C. */
#include "display/hd44780/module.h"

enum { WAKE_UP_NS = 5000000, WAKE_UP_CALLS = 2 };

/* Those makers all repeat the Function Set after power-on. */
static void set_up(struct script *script, uint8_t function, bool cold)
{
	for (int i = 0; cold && i < WAKE_UP_CALLS; i++) {
		script_command(script, function);
		script_wait(script, WAKE_UP_NS);
	}
}

const struct module aip31068_module = { 37000, 1520000, 16, 2, .set_up = set_up };
