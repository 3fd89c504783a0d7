#include "display/panel.h"

#include <errno.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "display/driver.h"
#include "hw/device.h"
#include "proto/base/alloc.h"

struct panel {
	struct panel_settings settings;
	const struct driver *driver;
	struct display *display; /* NULL until it is open, and after a failure */
	int heal_step;		 /* the next; 0 between heals */
	uint64_t bytes_before;	 /* sent before it was last opened */
};

struct panel *panel_new(const struct panel_settings *settings)
{
	struct panel *panel = xcalloc(1, sizeof(*panel));

	panel->settings = *settings;
	panel->driver = settings->model->driver;
	return panel;
}

static void close_display(struct panel *panel)
{
	panel->bytes_before = panel_bytes_sent(panel);
	if (panel->display)
		panel->driver->close(panel->display);
	panel->display = NULL;
	panel->heal_step = 0;
}

static bool handle_result(struct panel *panel, enum transfer_result result,
			  const struct frame *frame, struct error *error)
{
	/* This loop ends, because each adaptation lowers a limit of the stream. */
	while (result == TRANSFER_ADAPTED)
		result = panel->driver->start(panel->display, frame, error);
	if (result == TRANSFER_FAILED)
		close_display(panel);
	return result == TRANSFER_DONE;
}

bool panel_show(struct panel *panel, const struct frame *frame, struct error *error)
{
	const struct driver *driver = panel->driver;

	if (panel->display)
		return handle_result(panel, driver->show(panel->display, frame, error), frame,
				     error);
	panel->display = driver->open(&panel->settings, error);
	return panel->display &&
	       handle_result(panel, driver->start(panel->display, frame, error), frame, error);
}

bool panel_heal(struct panel *panel, const struct frame *frame, struct error *error)
{
	if (!panel_show(panel, frame, error))
		return false;
	int step = panel->heal_step;

	panel->heal_step = (step + 1) % panel->display->heal_steps;
	return handle_result(panel, panel->driver->heal(panel->display, step, error), frame, error);
}

bool panel_is_healing(const struct panel *panel)
{
	return panel->heal_step > 0;
}

bool panel_read_keys(struct panel *panel, const struct frame *frame, unsigned *keys,
		     struct error *error)
{
	return handle_result(panel, panel->driver->read_keys(panel->display, keys, error), frame,
			     error);
}

uint64_t panel_bytes_sent(const struct panel *panel)
{
	return panel->bytes_before + (panel->display ? panel->display->bytes : 0);
}

void panel_free(struct panel *panel)
{
	if (panel)
		close_display(panel);
	free(panel);
}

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
	char *path = device_real_path(device);
	size_t excess = strlen(path) > MAX_PATH_IN_NAME ? strlen(path) - MAX_PATH_IN_NAME : 0;
	int length = snprintf(name->sun_path + 1, sizeof(name->sun_path) - 1, "lcdmux %s%s",
			      path + excess, place);

	free(path);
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
