/* Graphic OLEDs on I2C: the SSD1306 and its kin. */
#ifndef LCDMUX_DISPLAY_OLED_OLED_H
#define LCDMUX_DISPLAY_OLED_OLED_H

#include "display/driver.h"

extern const struct driver oled_driver;

#endif
