/* The chips that drive a coloured light, beside the display on its I2C bus. */
#ifndef LCDMUX_DISPLAY_LIGHT_CHIP_H
#define LCDMUX_DISPLAY_LIGHT_CHIP_H

#include "display/settings.h"

/* Its default. */
int light_chip_address(enum light_chip chip);

/* Gives a share, from 0 to 1, of a colour's light. Writes every register that matters. */
bool light_chip_set(const struct panel_settings *settings, uint32_t color, double share,
		    struct error *error);

#endif
