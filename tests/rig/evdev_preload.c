/* LD_PRELOAD library: turns /dev/input/NAME into the device that the model listening on
 * $RIG_EVDEV_FOLDER/NAME plays. See evdev_device.py for the other end. */
#include "preload.h"

#include <linux/input.h>
#include <stdio.h>
#include <stdlib.h>

/* Each open device is a connection, on which the model sends events as the kernel would. Files
 * beside its socket hold the bits of the keys that it has, and of those that are held. */
static char *sockets[MAX_FD];

static int read_bits(int fd, const char *suffix, void *bits, size_t size)
{
	char path[256];

	snprintf(path, sizeof(path), "%s.%s", sockets[fd], suffix);
	int file = NEXT(open64)(path, O_RDONLY);

	if (file < 0)
		return fail(ENODEV);
	int length = (int)read(file, bits, size);

	NEXT(close)(file);
	return length;
}

int ioctl(int fd, unsigned long request, ...)
{
	size_t size = _IOC_SIZE(request);
	va_list args;

	va_start(args, request);
	/* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it misses the line above. */
	void *argument = va_arg(args, void *);

	va_end(args);
	if (fd < 0 || fd >= MAX_FD || !sockets[fd])
		return NEXT(ioctl)(fd, request, argument);
	if (request == EVIOCGRAB && argument)
		return send(fd, "grab", 4, MSG_NOSIGNAL) < 0 ? fail(ENODEV) : 0;
	if (request == EVIOCGBIT(EV_KEY, size))
		return read_bits(fd, "keys", argument, size);
	if (request == EVIOCGKEY(size))
		return read_bits(fd, "held", argument, size);
	return fail(EINVAL);
}

int close(int fd)
{
	if (fd >= 0 && fd < MAX_FD) {
		free(sockets[fd]);
		sockets[fd] = NULL;
	}
	return NEXT(close)(fd);
}

static int open_path(const char *path, int flags, mode_t mode)
{
	const char *rig = getenv("RIG_EVDEV_FOLDER");
	char socket_path[sizeof(struct sockaddr_un)];

	if (!rig || strncmp(path, "/dev/input/", 11) != 0)
		return NEXT(open64)(path, flags, mode);
	snprintf(socket_path, sizeof(socket_path), "%s%s", rig, strrchr(path, '/'));
	int fd = connect_to_model(socket_path);

	if (fd >= 0) {
		sockets[fd] = strdup(socket_path);
		fcntl(fd, F_SETFL, flags & O_NONBLOCK);
	}
	return fd;
}
