/* A GPIO chip and a spidev. Their calls take no time beyond the SPI clock, so every wait that the
 * module needs has to be the driver's. */
#include <errno.h>
#include <linux/spi/spidev.h>
#include <unistd.h>

#include "tests/display/model/machine.h"

enum { CHIP_LINES = 54 };

static bool output_level(int line)
{
	for (uint32_t i = 0; i < machine.gpio.request.num_lines; i++)
		if (machine.gpio.request.offsets[i] == (uint32_t)line)
			return machine.gpio.outputs >> i & 1;
	lcd_fault("a wired line was left floating");
	return false;
}

static void set_outputs(uint64_t bits, uint64_t mask)
{
	machine.gpio.outputs = (machine.gpio.outputs & ~mask) | (bits & mask);
	machine_drive_pins(output_level);
}

int gpio_model_request(struct gpio_v2_line_request *request)
{
	const struct gpio_v2_line_config_attribute *initial = &request->config.attrs[0];
	int ends[2];

	if (machine.gpio.request_error)
		return -machine.gpio.request_error;
	for (uint32_t i = 0; i < request->num_lines; i++)
		if (request->offsets[i] >= CHIP_LINES)
			return -EINVAL;
	if (request->num_lines == 0 || pipe(ends) != 0)
		return -EINVAL;
	request->fd = ends[0];
	machine.gpio.edge_fd = ends[1];
	machine.gpio.request = *request;
	machine.gpio.outputs = 0;
	if (request->config.flags & GPIO_V2_LINE_FLAG_OUTPUT) {
		bool given = request->config.num_attrs == 1 &&
			     initial->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;

		set_outputs(initial->attr.values, given ? initial->mask : 0);
	}
	return 0;
}

int gpio_model_ioctl(unsigned long request, void *argument)
{
	struct gpio_v2_line_values *values = argument;
	uint64_t flags = machine.gpio.request.config.flags;

	if (machine.gpio.io_error)
		return -machine.gpio.io_error;
	if (request == GPIO_V2_LINE_GET_VALUES_IOCTL && values->mask) {
		values->bits = machine.gpio.input_high != !!(flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW);
		return 0;
	}
	if (request != GPIO_V2_LINE_SET_VALUES_IOCTL || !values->mask)
		return -EINVAL;
	if (!(flags & GPIO_V2_LINE_FLAG_OUTPUT))
		return -EPERM;
	set_outputs(values->bits, values->mask);
	return 0;
}

void machine_set_input(bool high)
{
	uint64_t flags = machine.gpio.request.config.flags;
	bool active = high != !!(flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW);
	struct gpio_v2_line_event edge = {
		.id = active ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE,
	};

	machine.gpio.input_high = high;
	if (flags & (active ? GPIO_V2_LINE_FLAG_EDGE_RISING : GPIO_V2_LINE_FLAG_EDGE_FALLING) &&
	    write(machine.gpio.edge_fd, &edge, sizeof(edge)) != sizeof(edge))
		lcd_fault("an edge was lost");
}

int spi_model_ioctl(unsigned long request, void *argument)
{
	const struct spi_ioc_transfer *transfer = argument;

	if (machine.spi.error)
		return -machine.spi.error;
	if (request == SPI_IOC_WR_MODE) {
		machine.spi.mode = *(uint8_t *)argument;
		return 0;
	}
	if (request != SPI_IOC_MESSAGE(1) || !transfer->speed_hz)
		return -EINVAL;
	if (machine.spi.mode != SPI_MODE_3 || transfer->bits_per_word != 8 || transfer->rx_buf)
		lcd_fault("SPI was not written in mode 3, eight bits a word");

	/* NOLINTNEXTLINE(performance-no-int-to-ptr): spidev passes pointers as integers. */
	const uint8_t *bytes = (const uint8_t *)(uintptr_t)transfer->tx_buf;

	machine.spi.hz = transfer->speed_hz;
	for (uint32_t i = 0; i < transfer->len; i++) {
		lcd.now += 8 * 1000000000LL / transfer->speed_hz;
		lcd_execute(lcd.pins.rs, bytes[i]);
	}
	return (int)transfer->len;
}
