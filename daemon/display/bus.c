#include "display/bus.h"

#include <assert.h>
#include <stdlib.h>

struct bus *bus_open(const struct panel_settings *settings, struct error *error)
{
	switch (settings->interface) {
	case INTERFACE_PCF8574:
		return bus_pcf8574_open(settings, error);
	case INTERFACE_GPIO:
		return bus_gpio_open(settings, error);
	case INTERFACE_SPI:
		return bus_spi_open(settings, error);
	default:
		assert(settings->interface == INTERFACE_I2C);
		return bus_i2c_open(settings, error);
	}
}

void bus_close(struct bus *bus)
{
	if (bus)
		bus->release(bus);
	free(bus);
}
