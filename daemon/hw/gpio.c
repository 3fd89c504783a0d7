#include "hw/gpio.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "hw/device.h"
#include "hw/kernel.h"

/* Returns the descriptor of the requested lines, or -1 with *error set. */
static int gpio_request(const char *chip, struct gpio_v2_line_request *request, struct error *error)
{
	int fd = device_open(DEVICE_GPIO, chip, error);

	if (fd < 0)
		return -1;
	snprintf(request->consumer, sizeof(request->consumer), "lcdmux");
	int result = kernel_ioctl(fd, GPIO_V2_GET_LINE_IOCTL, request);

	kernel_close(fd);
	if (result >= 0)
		return request->fd;
	if (result == -EBUSY)
		error_format(error, ERROR_BAD_ARGUMENT,
			     "a line of %s is in use; gpioinfo shows by whom", chip);
	else if (result == -EINVAL || result == -ENXIO)
		error_format(
			error, ERROR_BAD_ARGUMENT,
			"%s has no such line, or cannot use it that way; give the numbers that "
			"gpioinfo shows, not those of the header, and use Linux 5.10 or later",
			chip);
	else
		device_refuse(DEVICE_GPIO, chip, -result, error);
	return -1;
}

int gpio_inputs_open(const char *chip, struct gpio_v2_line_request *request, unsigned *levels,
		     struct error *error)
{
	request->config.flags |= GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
				 GPIO_V2_LINE_FLAG_EDGE_FALLING;
	int fd = gpio_request(chip, request, error);

	if (fd < 0 || !gpio_inputs_get(chip, fd, request->num_lines, levels, error)) {
		kernel_close(fd);
		return -1;
	}
	fcntl(fd, F_SETFL, O_NONBLOCK);
	return fd;
}

bool gpio_inputs_get(const char *chip, int fd, unsigned count, unsigned *levels,
		     struct error *error)
{
	struct gpio_v2_line_values values = { .mask = (1U << count) - 1 };
	int result = kernel_ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values);

	*levels = (unsigned)(values.bits & values.mask);
	return result >= 0 || device_refuse(DEVICE_GPIO, chip, -result, error);
}

int gpio_inputs_take_edges(const char *chip, int fd, struct gpio_v2_line_event *edges, size_t room,
			   struct error *error)
{
	ssize_t length = read(fd, edges, room * sizeof *edges);

	if (length > 0)
		return (int)((size_t)length / sizeof *edges);
	if (length < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	device_refuse(DEVICE_GPIO, chip, length ? errno : ENODEV, error);
	return -1;
}

/* The kernel numbers the lines of a request without gaps. */
static uint64_t packed(const struct gpio_outputs *outputs, uint32_t levels)
{
	uint64_t bits = 0;

	for (int i = outputs->count - 1; i >= 0; i--)
		if (outputs->lines[i] >= 0)
			bits = bits << 1 | (levels >> i & 1);
	return bits;
}

bool gpio_outputs_open(struct gpio_outputs *outputs, struct error *error)
{
	struct gpio_v2_line_request request = {
		.config = { .flags = GPIO_V2_LINE_FLAG_OUTPUT, .num_attrs = 1 },
	};

	if (outputs->pulled_up)
		request.config.flags |= GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
	request.config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
	request.config.attrs[0].attr.values = packed(outputs, outputs->levels);
	request.config.attrs[0].mask = packed(outputs, UINT32_MAX);
	for (int i = 0; i < outputs->count; i++)
		if (outputs->lines[i] >= 0)
			request.offsets[request.num_lines++] = (uint32_t)outputs->lines[i];
	outputs->fd = gpio_request(outputs->chip, &request, error);
	return outputs->fd >= 0;
}

bool gpio_outputs_set(struct gpio_outputs *outputs, uint32_t levels, struct error *error)
{
	struct gpio_v2_line_values values = {
		.bits = packed(outputs, levels),
		.mask = packed(outputs, levels ^ outputs->levels),
	};

	if (!values.mask)
		return true;
	int result = kernel_ioctl(outputs->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values);

	outputs->levels = levels;
	return result >= 0 || device_refuse(DEVICE_GPIO, outputs->chip, -result, error);
}
