/* The modules that `model` can name. */
#ifndef LCDMUX_PANEL_MODULE_H
#define LCDMUX_PANEL_MODULE_H

#include "panel/settings.h"

/* Stands in where a virtual panel names no model. */
const struct module *module_generic(void);

/* Whether it has only the parallel bus, which a backpack or GPIO lines drive. */
bool module_is_parallel_only(const struct module *module);

#endif
