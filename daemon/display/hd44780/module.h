/* The modules of the HD44780 family, and the checks of their settings. */
#ifndef LCDMUX_DISPLAY_HD44780_MODULE_H
#define LCDMUX_DISPLAY_HD44780_MODULE_H

#include "display/driver.h"

/* The details of a model. */
struct module {
	int cols, rows;		/* 0 if `size` must tell */
	int write_ns, clear_ns; /* nominal execution times */
	bool has_light;
};

static inline const struct module *module_of(const struct panel_settings *settings)
{
	return settings->model->details;
}

/* As in struct driver. */
extern const struct model hd44780_models[];
bool hd44780_complete(struct panel_settings *settings, const char **key, struct error *error);
const char *hd44780_hint(const struct panel_settings *settings);

#endif
