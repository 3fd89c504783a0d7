#include "display/gpio_outputs.h"

#include "display/pins.h"
#include "hw/device.h"
#include "hw/gpio.h"
#include "hw/kernel.h"

/* The kernel numbers the lines of a request without gaps. */
static uint64_t packed(const struct pins *pins, uint32_t levels)
{
	uint64_t bits = 0;

	for (int pin = PIN_COUNT - 1; pin >= 0; pin--)
		if (pin_is_wired(pins, pin))
			bits = bits << 1 | (levels >> pin & 1);
	return bits;
}

bool gpio_outputs_open(struct gpio_outputs *outputs, const char *chip, const struct pins *pins,
		       struct error *error)
{
	uint32_t levels = pins_light_level(pins, true);
	struct gpio_v2_line_request request = {
		.config = { .flags = GPIO_V2_LINE_FLAG_OUTPUT, .num_attrs = 1 },
	};

	request.config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
	request.config.attrs[0].attr.values = packed(pins, levels);
	request.config.attrs[0].mask = packed(pins, UINT32_MAX);
	for (int pin = 0; pin < PIN_COUNT; pin++)
		if (pin_is_wired(pins, pin))
			request.offsets[request.num_lines++] = (uint32_t)pins->line[pin];

	*outputs = (struct gpio_outputs){ chip, pins, gpio_request(chip, &request, error), levels };
	return outputs->fd >= 0;
}

bool gpio_outputs_set(struct gpio_outputs *outputs, uint32_t levels, struct error *error)
{
	struct gpio_v2_line_values values = {
		.bits = packed(outputs->pins, levels),
		.mask = packed(outputs->pins, levels ^ outputs->levels),
	};

	if (!values.mask)
		return true;
	int result = kernel_ioctl(outputs->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values);

	outputs->levels = levels;
	return result >= 0 || device_refuse(DEVICE_GPIO, outputs->chip, -result, error);
}
