#include "hw/gpio.h"

#include <errno.h>
#include <stdio.h>

#include "hw/device.h"
#include "hw/kernel.h"

int gpio_request(const char *chip, struct gpio_v2_line_request *request, struct error *error)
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
