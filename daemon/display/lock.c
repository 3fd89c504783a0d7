#include "display/lock.h"

#include <errno.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "proto/base/alloc.h"

/* A longer path is cut at its start, because paths differ most at their ends. */
enum { MAX_PATH_IN_NAME = 80 };

/* What tells this panel from others on the same device. */
static void describe_place(const struct panel_settings *settings, char *out, size_t size)
{
	if (settings->interface == INTERFACE_GPIO)
		snprintf(out, size, " with e=%d", settings->pins.line[PIN_E]);
	else if (settings->interface == INTERFACE_SPI)
		out[0] = '\0';
	else
		snprintf(out, size, " at 0x%02x", (unsigned)settings->address);
}

/* The lock is a socket name in Linux's abstract namespace. Such a name starts with a zero byte, and
 * is released when its socket closes. */
static socklen_t name_socket(const char *device, const char *place, struct sockaddr_un *name)
{
	AUTO_FREE char *path = device_real_path(device);
	size_t excess = strlen(path) > MAX_PATH_IN_NAME ? strlen(path) - MAX_PATH_IN_NAME : 0;
	int length = snprintf(name->sun_path + 1, sizeof(name->sun_path) - 1, "lcdmux %s%s",
			      path + excess, place);

	return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + (size_t)length);
}

int panel_lock(const struct panel_settings *settings, struct error *error)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	char place[20];

	describe_place(settings, place, sizeof(place));
	socklen_t length = name_socket(settings->device, place, &name);
	/* It never listens, so nothing can connect or send to it. */
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd >= 0 && bind(fd, (struct sockaddr *)&name, length) == 0)
		return fd;
	if (errno == EADDRINUSE)
		error_format(error, ERROR_DENIED,
			     "another lcdmuxd already drives the panel on %s%s; stop it, or give "
			     "this one another panel",
			     settings->device, place);
	else
		error_format(error, ERROR_DENIED,
			     "cannot claim the panel on %s: %s; let lcdmuxd use AF_UNIX sockets",
			     settings->device, strerror(errno));
	if (fd >= 0)
		close(fd);
	return -1;
}
