/* Carries commands and data to an OLED: on I2C with control bytes, or on SPI with a DC line. Bytes
 * are gathered into few system calls. After a failure the rest is dropped, until oled_bus_finish()
 * reports it. */
#pragma once

#include "display/settings.h"

/* The values are I2C's control bytes. */
enum oled_byte { OLED_COMMAND = 0x00, OLED_DATA = 0x40 };

struct oled_bus;

/* Borrows the settings, and sends nothing. Returns a bus for oled_bus_close(), or NULL with *error
 * set. */
struct oled_bus *oled_bus_open(const struct panel_settings *settings, struct error *error);
void oled_bus_close(struct oled_bus *bus);

/* Resets the controller, if its reset pin is wired. The glass goes dark. */
void oled_bus_reset(struct oled_bus *bus);

void oled_bus_put(struct oled_bus *bus, enum oled_byte kind, uint8_t byte);

/* Sends the gathered bytes, and then waits. */
void oled_bus_pause(struct oled_bus *bus, int ms);

/* Sends the gathered bytes, and says how everything since the last call went. */
enum transfer_result oled_bus_finish(struct oled_bus *bus, struct error *error);

/* Counts since the bus was opened. */
uint64_t oled_bus_bytes_sent(const struct oled_bus *bus);
