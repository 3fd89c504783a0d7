/* LD_PRELOAD library: turns every /dev/gpiochipN into input lines that the model listening on
 * $RIG_GPIO_SOCKET drives. See buttons.py for the other end. */
#include "preload.h"

#include <linux/gpio.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum kind { OTHER, CHIP, LINE };
enum { MOST_LINES = 2 };

/* Each request is a connection, on which the model sends edges as the kernel would. While a
 * line is grounded, a file exists that is named after the socket and the line's number. */
static struct {
	enum kind kind;
	uint32_t offsets[MOST_LINES], count;
	uint64_t flags;
} files[MAX_FD];

static int request_line(struct gpio_v2_line_request *request)
{
	const char *rig = getenv("RIG_GPIO_SOCKET");

	if (!rig || request->num_lines > MOST_LINES ||
	    !(request->config.flags & GPIO_V2_LINE_FLAG_INPUT))
		return fail(EINVAL);
	int fd = connect_to_model(rig);

	if (fd < 0)
		return fail(ENODEV);
	if (send(fd, request->offsets, request->num_lines * sizeof(uint32_t), MSG_NOSIGNAL) < 0)
		return fail_closing(fd, ENODEV);
	files[fd].kind = LINE;
	files[fd].count = request->num_lines;
	memcpy(files[fd].offsets, request->offsets, sizeof(files[fd].offsets));
	files[fd].flags = request->config.flags;
	request->fd = fd;
	return 0;
}

static int read_line(int fd, struct gpio_v2_line_values *values)
{
	char path[256];
	uint64_t flags = files[fd].flags;

	values->bits = 0;
	for (uint32_t i = 0; i < files[fd].count; i++) {
		snprintf(path, sizeof(path), "%s.%u", getenv("RIG_GPIO_SOCKET"),
			 files[fd].offsets[i]);
		bool grounded = access(path, F_OK) == 0;
		bool high = !grounded && flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP;

		values->bits |= (uint64_t)(high != !!(flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW)) << i;
	}
	values->bits &= values->mask;
	return 0;
}

int ioctl(int fd, unsigned long request, ...)
{
	enum kind kind = fd >= 0 && fd < MAX_FD ? files[fd].kind : OTHER;
	va_list args;

	va_start(args, request);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the line above. */
	void *argument = va_arg(args, void *);

	va_end(args);
	if (kind == CHIP && request == GPIO_V2_GET_LINE_IOCTL)
		return request_line(argument);
	if (kind == LINE && request == GPIO_V2_LINE_GET_VALUES_IOCTL)
		return read_line(fd, argument);
	return NEXT(ioctl)(fd, request, argument);
}

int close(int fd)
{
	if (fd >= 0 && fd < MAX_FD)
		files[fd].kind = OTHER;
	return NEXT(close)(fd);
}

static int open_path(const char *path, int flags, mode_t mode)
{
	const char *rig = getenv("RIG_GPIO_SOCKET");

	if (!rig || strncmp(path, "/dev/gpiochip", 13) != 0)
		return NEXT(open64)(path, flags, mode);
	int fd = access(rig, F_OK) == 0 ? NEXT(open64)("/dev/null", flags) : -1;

	if (fd >= MAX_FD)
		return fail_closing(fd, EMFILE);
	if (fd >= 0)
		files[fd].kind = CHIP;
	return fd;
}
