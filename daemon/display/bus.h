/* A way to play scripts to a controller. Each kind of bus has a file, and embeds struct bus as
 * the first member of its own state. */
#ifndef LCDMUX_DISPLAY_BUS_H
#define LCDMUX_DISPLAY_BUS_H

#include "display/diff.h"

/* Assumed where neither the user nor the kernel tells: the fastest that the modules take. */
enum { ASSUMED_BUS_HZ = 400000 };

/* After any but the first, it is unknown how much of the script arrived. */
enum bus_result {
	BUS_DONE,
	BUS_ADAPTED, /* the adapter has a limit, which the bus will respect from now on */
	BUS_FAILED,  /* the error is set; close the bus */
};

struct bus {
	struct costs costs;
	/* Blocks until the controller is ready for another script. */
	enum bus_result (*play)(struct bus *bus, const struct script *script, struct error *error);
	void (*release)(struct bus *bus); /* the devices, not the memory */
	uint64_t bytes;			  /* sent so far */
};

/* Borrows the completed settings of a real panel. Returns a bus for bus_close(), or NULL with
 * *error set. Sends nothing. */
struct bus *bus_open(const struct panel_settings *settings, struct error *error);

/* Accepts NULL. */
void bus_close(struct bus *bus);

/* What bus_open() chooses from. */
struct bus *bus_i2c_open(const struct panel_settings *settings, struct error *error);
struct bus *bus_pcf8574_open(const struct panel_settings *settings, struct error *error);
struct bus *bus_gpio_open(const struct panel_settings *settings, struct error *error);
struct bus *bus_spi_open(const struct panel_settings *settings, struct error *error);

#endif
