/* The HD44780 family of character modules: what this folder's files share about its models. */
#pragma once

#include "display/driver.h"
#include "display/hd44780/batch.h"

enum { CONTROLLER_CELLS = 80, MAX_CONTROLLERS = 2 };

/* What `details` points to in a character module's struct model. */
struct module {
	int write_ns, clear_ns; /* nominal execution times */
	int cols, rows;		/* the default; 0 if `size` must tell */
	bool has_one_size;
	bool lacks_light;
	bool has_own_rom;    /* so the `rom` key does not apply */
	bool has_own_supply; /* it makes its own LCD voltage; see `supply` and `contrast` */

	/* Optional: fills in the model's own defaults. */
	void (*complete)(struct panel_settings *settings);
	/* Optional: adds the commands that go before the Function Set. cold is as in
	 * batch_initialise(). */
	void (*set_up)(struct batch *batch, uint8_t function, bool cold);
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

/* Members of struct driver, which describes them. */
extern const struct model hd44780_models[];
extern const struct appearance hd44780_appearances[];
bool hd44780_complete(struct panel_settings *settings, const char **key, struct error *error);
const char *hd44780_hint(const struct panel_settings *settings);
