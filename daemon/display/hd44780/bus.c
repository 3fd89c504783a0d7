#include "display/hd44780/bus.h"

#include "hw/kernel.h"

bool bus_open(struct bus *bus, const struct panel_settings *settings, struct error *error)
{
	*bus = (struct bus){ settings, .costs = { 1, 1 }, .lines.fd = -1, .spi.fd = -1 };
	switch (settings->interface) {
	case INTERFACE_I2C:
		return bus_open_native(bus, error);
	case INTERFACE_GPIO:
		return bus_open_gpio(bus, error);
	case INTERFACE_SPI:
		return bus_open_spi(bus, error);
	default:
		return bus_open_expander(bus, error);
	}
}

void bus_close(struct bus *bus)
{
	i2c_close(bus->i2c);
	kernel_close(bus->lines.fd);
	kernel_close(bus->spi.fd);
}

uint64_t bus_bytes_sent(const struct bus *bus)
{
	return bus->i2c ? i2c_bytes_sent(bus->i2c) : bus->ops_sent;
}

bool bus_open_i2c(struct bus *bus, size_t min_length, struct error *error)
{
	const struct panel_settings *settings = bus->settings;
	struct i2c_target target = { settings->device, settings->address, settings->bus_hz,
				     min_length };

	bus->i2c = i2c_open(target, error);
	return bus->i2c != NULL;
}
