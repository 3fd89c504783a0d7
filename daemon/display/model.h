/* The displays that `model` can name. */
#ifndef LCDMUX_DISPLAY_MODEL_H
#define LCDMUX_DISPLAY_MODEL_H

#include "display/driver.h"

/* Stands in where a virtual panel names no model. */
const struct model *model_generic(void);

/* In any letter case; NULL if there is none. */
const struct model *model_named(const char *name);

#endif
