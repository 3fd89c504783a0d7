/* The modules of the HD44780 family. One whose controller needs more than the HD44780's own
 * instructions has a small file for its hooks. */
#ifndef LCDMUX_DISPLAY_HD44780_MODULE_H
#define LCDMUX_DISPLAY_HD44780_MODULE_H

#include "display/driver.h"
#include "display/hd44780/script.h"

enum { CONTROLLER_CELLS = 80, MAX_CONTROLLERS = 2 };

/* The details of a model. */
struct module {
	int write_ns, clear_ns; /* nominal execution times */
	int cols, rows;		/* the default; 0 if `size` must tell */
	bool has_one_size;
	bool lacks_light;
	bool has_own_rom;    /* so `rom` is no choice */
	bool has_own_supply; /* for its glass, which `supply` and `contrast` set up */

	/* Optional: sets its own defaults. */
	void (*complete)(struct panel_settings *settings);
	/* Optional: what comes before the Function Set, as in script_initialise(). */
	void (*set_up)(struct script *script, uint8_t function, bool cold);
};

static inline const struct module *module_of(const struct panel_settings *settings)
{
	return settings->model->details;
}

/* A 40x4 is two 40x2 that share every line but E. */
static inline int controller_count(const struct panel_settings *settings)
{
	return settings->cols * settings->rows > CONTROLLER_CELLS ? MAX_CONTROLLERS : 1;
}

extern const struct module aip31068_module, st7032_module;

/* As in struct driver. */
extern const struct model hd44780_models[];
extern const struct appearance hd44780_appearances[];
bool hd44780_complete(struct panel_settings *settings, const char **key, struct error *error);
const char *hd44780_hint(const struct panel_settings *settings);

#endif
