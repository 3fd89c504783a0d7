#include "hw/kernel.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static int or_errno(int result)
{
	return result < 0 ? -errno : result;
}

int kernel_open(const char *path)
{
	/* The last two flags matter only if the path names a serial port or FIFO by mistake. */
	return or_errno(open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
}

int kernel_ioctl(int fd, unsigned long request, void *argument)
{
	return or_errno(ioctl(fd, request, argument));
}

int kernel_select_i2c_address(int fd, int address)
{
	return or_errno(ioctl(fd, I2C_SLAVE, (unsigned long)address));
}

void kernel_close(int fd)
{
	if (fd >= 0)
		close(fd);
}

int kernel_read_attribute(const char *path, void *buffer, size_t size)
{
	int fd = or_errno(open(path, O_RDONLY | O_CLOEXEC));

	if (fd < 0)
		return fd;
	int length = or_errno((int)read(fd, buffer, size));

	close(fd);
	return length;
}

/* Going to sleep and waking up takes about this long by itself. */
enum { SPIN_BELOW_NS = 120000 };

static int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

void pause_ns(int32_t duration)
{
	struct timespec left = { duration / NS_PER_SECOND, duration % NS_PER_SECOND };

	if (duration < SPIN_BELOW_NS) {
		for (int64_t until = now_ns() + duration; now_ns() < until;)
			continue;
		return;
	}
	while (clock_nanosleep(CLOCK_MONOTONIC, 0, &left, &left) == EINTR)
		continue;
}
