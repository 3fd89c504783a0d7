/* The registers of the MCP23008 on Adafruit's backpack, and of the MCP23017 on its plate. */
#ifndef LCDMUX_DISPLAY_HD44780_MCP230XX_H
#define LCDMUX_DISPLAY_HD44780_MCP230XX_H

#include "display/hd44780/bus.h"

/* The register that holds the module's lines, or -1 if the expander is neither of these. */
int mcp230xx_port(const struct panel_settings *settings);

/* Brings the chip from any state to one in which a message is that register's number and then
 * any number of its values, of which port is the first. light is as in struct script. */
void mcp230xx_set_up(struct bus *bus, uint8_t port, unsigned light);

/* The rest is for the plate. */

/* Gives a bit for each enum plate_key that is held. */
enum transfer_result plate_read_keys(struct bus *bus, unsigned *keys, struct error *error);

/* Leaves the registers numbered as after power-on, which is what other programs expect. */
void plate_leave(struct bus *bus);

#endif
