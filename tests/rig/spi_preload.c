/* LD_PRELOAD library: sends an unmodified program's use of any /dev/spidevN.N, and of the output
 * lines of any /dev/gpiochipN, to the model listening on $RIG_SOCKET. See spi_bus.py for the other
 * end. */
#include "preload.h"

#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

/* They follow those of i2c_preload.c. */
enum kind { OPEN_SPI = 4, SET_MODE, SET_SPEED, TRANSFER, REQUEST_LINES, SET_LINES, RELEASE_LINES };
enum { MAX_LENGTH = 4096 }; /* spidev's usual buffer */
enum file { OTHER, SPI, CHIP, LINES };

static enum file files[MAX_FD];

static enum file file_of(int fd)
{
	return fd >= 0 && fd < MAX_FD ? files[fd] : OTHER;
}

static int exchange(int fd, enum kind kind, uint32_t number, const void *bytes, size_t length)
{
	struct timespec now;
	struct {
		int64_t until;
		int32_t error;
	} reply = { .error = EIO };

	clock_gettime(CLOCK_MONOTONIC, &now);
	struct {
		int64_t now;
		uint32_t kind, number;
	} request = { now.tv_sec * 1000000000LL + now.tv_nsec, kind, number };

	char packet[sizeof request + MAX_LENGTH];

	if (length > MAX_LENGTH)
		return fail(EMSGSIZE);
	memcpy(packet, &request, sizeof request);
	memcpy(packet + sizeof request, bytes, length);
	if (send(fd, packet, sizeof request + length, MSG_NOSIGNAL) >= 0)
		while (recv(fd, &reply, sizeof reply, 0) < 0 && errno == EINTR)
			;
	return reply.error ? fail(reply.error) : 0;
}

static int connect_as(enum file file, enum kind kind, const void *bytes, size_t length)
{
	const char *rig = getenv("RIG_SOCKET");
	int fd = rig ? connect_to_model(rig) : fail(ENOENT);

	if (fd < 0)
		return -1;
	if (exchange(fd, kind, 0, bytes, length))
		return fail_closing(fd, errno);
	files[fd] = file;
	return fd;
}

static int use_spi(int fd, unsigned long request, void *argument)
{
	const struct spi_ioc_transfer *transfer = argument;

	if (request == SPI_IOC_WR_MODE)
		return exchange(fd, SET_MODE, *(uint8_t *)argument, "", 0);
	if (request == SPI_IOC_WR_MAX_SPEED_HZ)
		return exchange(fd, SET_SPEED, *(uint32_t *)argument, "", 0);
	if (_IOC_DIR(request) == _IOC_READ) {
		memset(argument, 0, _IOC_SIZE(request));
		return 0;
	}
	if (request != SPI_IOC_MESSAGE(1) || transfer->bits_per_word != 8 || transfer->cs_change)
		return fail(EINVAL);
	/* NOLINTNEXTLINE(performance-no-int-to-ptr): spidev passes pointers as integers. */
	return exchange(fd, TRANSFER, transfer->speed_hz, (const void *)(uintptr_t)transfer->tx_buf,
			transfer->len);
}

int ioctl(int fd, unsigned long request, ...)
{
	va_list args;

	va_start(args, request);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the line above. */
	void *argument = va_arg(args, void *);

	va_end(args);
	if (file_of(fd) == SPI)
		return use_spi(fd, request, argument);
	if (file_of(fd) == CHIP && request == GPIO_V2_GET_LINE_IOCTL) {
		struct gpio_v2_line_request *lines = argument;

		lines->fd = connect_as(LINES, REQUEST_LINES, lines, sizeof *lines);
		return lines->fd < 0 ? -1 : 0;
	}
	if (file_of(fd) == LINES && request == GPIO_V2_LINE_SET_VALUES_IOCTL)
		return exchange(fd, SET_LINES, 0, argument, sizeof(struct gpio_v2_line_values));
	return NEXT(ioctl)(fd, request, argument);
}

ssize_t write(int fd, const void *buf, size_t n)
{
	if (file_of(fd) != SPI)
		return NEXT(write)(fd, buf, n);
	return exchange(fd, TRANSFER, 0, buf, n) ? -1 : (ssize_t)n;
}

int close(int fd)
{
	if (file_of(fd) == LINES)
		exchange(fd, RELEASE_LINES, 0, "", 0);
	if (file_of(fd) != OTHER)
		files[fd] = OTHER;
	return NEXT(close)(fd);
}

static int open_path(const char *path, int flags, mode_t mode)
{
	if (strncmp(path, "/dev/spidev", 11) == 0)
		return connect_as(SPI, OPEN_SPI, "", 0);
	if (strncmp(path, "/dev/gpiochip", 13) != 0)
		return NEXT(open64)(path, flags, mode);
	int fd = NEXT(open64)("/dev/null", flags);

	if (fd >= MAX_FD)
		return fail_closing(fd, EMFILE);
	if (fd >= 0)
		files[fd] = CHIP;
	return fd;
}
