#include "display/link.h"

#include "hw/kernel.h"

void link_init(struct link *link, const struct panel_settings *settings, struct error *fault)
{
	*link = (struct link){ settings, fault, .lines.fd = -1, .spi.fd = -1 };
}

bool link_open_i2c(struct link *link, size_t min_length)
{
	const struct panel_settings *settings = link->settings;
	struct i2c_target target = { settings->device, settings->address, settings->bus_hz,
				     min_length };

	link->i2c = i2c_open(target, link->fault);
	return link->i2c != NULL;
}

bool link_open_spi(struct link *link, uint8_t mode, int usual_hz)
{
	const struct panel_settings *settings = link->settings;

	link->spi = (struct spi_device){ .path = settings->device,
					 .mode = mode,
					 .hz = settings->bus_hz ? settings->bus_hz : usual_hz };
	return spi_open(&link->spi, link->fault);
}

bool link_open_lines(struct link *link, uint32_t levels, bool pulled_up)
{
	const struct panel_settings *settings = link->settings;
	const char *chip =
		settings->interface == INTERFACE_SPI ? settings->gpio_chip : settings->device;

	link->lines = (struct gpio_outputs){ chip, settings->pins.line, PIN_COUNT, .levels = levels,
					     .pulled_up = pulled_up };
	return gpio_outputs_open(&link->lines, link->fault);
}

void link_close(struct link *link)
{
	uint64_t sent = link_bytes_sent(link);

	i2c_close(link->i2c);
	kernel_close(link->lines.fd);
	kernel_close(link->spi.fd);
	link_init(link, link->settings, link->fault);
	link->sent = sent;
}

static void flush_spi(struct link *link)
{
	if (link->gathered_count && !link->failed)
		link->failed =
			!spi_write(&link->spi, link->gathered, link->gathered_count, link->fault);
	if (!link->failed)
		link->sent += link->gathered_count;
	link->gathered_count = 0;
}

void link_set_lines(struct link *link, uint32_t levels)
{
	if (levels == link->lines.levels)
		return;
	flush_spi(link);
	if (!link->failed)
		link->failed = !gpio_outputs_set(&link->lines, levels, link->fault);
}

void link_put_spi(struct link *link, uint8_t byte)
{
	if (link->gathered_count == sizeof link->gathered)
		flush_spi(link);
	link->gathered[link->gathered_count++] = byte;
}

void link_count_byte(struct link *link)
{
	link->sent += !link->failed;
}

void link_pause(struct link *link, int32_t ns)
{
	if (link->i2c) {
		i2c_pause(link->i2c, ns);
		return;
	}
	flush_spi(link);
	if (!link->failed)
		pause_ns(ns);
}

enum transfer_result link_finish(struct link *link)
{
	if (link->i2c)
		return i2c_finish(link->i2c, link->fault);
	flush_spi(link);
	return link->failed ? TRANSFER_FAILED : TRANSFER_DONE;
}

uint64_t link_bytes_sent(const struct link *link)
{
	return link->sent + (link->i2c ? i2c_bytes_sent(link->i2c) : 0);
}
