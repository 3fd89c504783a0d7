#include "tests/display/model/machine.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "hw/kernel.h"

enum node { NODE_CLOSED, NODE_I2C, NODE_CHIP, NODE_LINES, NODE_SPI, NODE_OTHER };
enum { MAX_FD = 1024 };

struct machine machine;
pthread_mutex_t machine_lock = PTHREAD_MUTEX_INITIALIZER;
static enum node nodes[MAX_FD];

static int adopt(int fd, enum node node)
{
	nodes[fd] = node;
	machine.open_files++;
	return fd;
}

static int unlocking(int result)
{
	pthread_mutex_unlock(&machine_lock);
	return result;
}

int kernel_open(const char *path)
{
	enum node node = strstr(path, "/i2c-")	     ? NODE_I2C
			 : strstr(path, "/gpiochip") ? NODE_CHIP
			 : strstr(path, "/spidev")   ? NODE_SPI
						     : NODE_OTHER;

	pthread_mutex_lock(&machine_lock);
	machine.opens++;
	if (machine.open_error)
		return unlocking(-machine.open_error);
	return unlocking(adopt(open("/dev/null", O_RDONLY | O_CLOEXEC), node));
}

void kernel_close(int fd)
{
	if (fd < 0)
		return;
	pthread_mutex_lock(&machine_lock);
	if (nodes[fd] == NODE_CLOSED)
		lcd_fault("a descriptor was closed twice");
	if (nodes[fd] == NODE_LINES)
		close(machine.gpio.edge_fd);
	nodes[fd] = NODE_CLOSED;
	machine.open_files--;
	close(fd);
	pthread_mutex_unlock(&machine_lock);
}

static int request_lines(struct gpio_v2_line_request *request)
{
	int result = gpio_model_request(request);

	if (result == 0)
		adopt(request->fd, NODE_LINES);
	return result;
}

int kernel_ioctl(int fd, unsigned long request, void *argument)
{
	pthread_mutex_lock(&machine_lock);
	if (machine.before_ioctl)
		machine.before_ioctl();
	switch (nodes[fd]) {
	case NODE_I2C:
		return unlocking(i2c_model_ioctl(request, argument));
	case NODE_CHIP:
		return unlocking(request == GPIO_V2_GET_LINE_IOCTL ? request_lines(argument)
								   : -EINVAL);
	case NODE_LINES:
		return unlocking(gpio_model_ioctl(request, argument));
	case NODE_SPI:
		return unlocking(spi_model_ioctl(request, argument));
	default:
		return unlocking(-ENOTTY);
	}
}

int kernel_select_i2c_address(int fd, int address)
{
	pthread_mutex_lock(&machine_lock);
	if (nodes[fd] != NODE_I2C)
		return unlocking(-ENOTTY);
	if (address == machine.i2c.bound_address)
		return unlocking(-EBUSY);
	machine.i2c.selected = address;
	return unlocking(0);
}

int kernel_read_attribute(const char *path, void *buffer, size_t size)
{
	uint32_t hz = htobe32((uint32_t)machine.i2c.hz);

	if (machine.i2c.name && strcmp(basename(path), "name") == 0)
		return snprintf(buffer, size, "%s\n", machine.i2c.name);
	if (!machine.i2c.tells_clock || size < sizeof(hz) ||
	    strcmp(path, "/sys/class/i2c-dev/i2c-900/device/of_node/clock-frequency") != 0)
		return -ENOENT;
	memcpy(buffer, &hz, sizeof(hz));
	return sizeof(hz);
}

void pause_ns(int32_t duration)
{
	pthread_mutex_lock(&machine_lock);
	lcd.now += duration;
	pthread_mutex_unlock(&machine_lock);
}

void machine_drive_pins(bool (*level_of)(int line))
{
	const int *line = machine.wiring.line;
	bool level[PIN_COUNT];
	uint8_t data = 0;

	/* Data pins that are not wired have pull-ups; R/W is then tied to ground. */
	for (int pin = 0; pin < PIN_COUNT; pin++)
		level[pin] = line[pin] < 0 ? pin >= PIN_D0 : level_of(line[pin]);
	for (int bit = 0; bit < 8; bit++)
		data |= level[PIN_D0 + bit] << bit;
	lcd_drive((struct lcd_pins){ level[PIN_RS], level[PIN_RW], level[PIN_E],
				     level[PIN_LIGHT] != machine.wiring.light_inverted, data });
}
