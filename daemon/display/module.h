/* The modules that `model` can name. */
#ifndef LCDMUX_DISPLAY_MODULE_H
#define LCDMUX_DISPLAY_MODULE_H

#include "display/settings.h"

/* Stands in where a virtual panel names no model. */
const struct module *module_generic(void);

/* Whether it has only the parallel bus, which a backpack or GPIO lines drive. */
bool module_is_parallel_only(const struct module *module);

#endif
