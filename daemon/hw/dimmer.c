#include "hw/dimmer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "hw/kernel.h"
#include "proto/base/alloc.h"

enum { DEFAULT_PERIOD_NS = 1000000 }; /* too fast to flicker, slow enough for any transistor */
enum { UDEV_TRIES = 50, UDEV_RETRY_NS = 20000000 };

static int open_in(const char *folder, const char *name, int flags)
{
	AUTO_FREE char *path = xasprintf("%s/%s", folder, name);
	int fd = open(path, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

	return fd < 0 ? -errno : fd;
}

/* Returns the number, or a negative errno. */
static int64_t read_number(const char *folder, const char *name)
{
	char text[16] = "";
	int fd = open_in(folder, name, O_RDONLY);

	if (fd < 0)
		return fd;
	int64_t result =
		read(fd, text, sizeof(text) - 1) < 0 ? -errno : llabs(strtoll(text, NULL, 10));

	close(fd);
	return result;
}

/* The functions that write return 0, or a negative errno. */
static int write_number(const char *folder, const char *name, int64_t number)
{
	int fd = open_in(folder, name, O_WRONLY | O_TRUNC);

	if (fd < 0)
		return fd;
	int result = dprintf(fd, "%lld\n", (long long)number) < 0 ? -errno : 0;

	close(fd);
	return result;
}

static int write_share(const char *folder, const char *name, double share, int64_t full)
{
	int64_t number = (int64_t)(share * (double)full + 0.5);

	return write_number(folder, name, number == 0 && share > 0 ? 1 : number);
}

/* A channel's folder, pwmN, exists only once its chip has been asked for it. */
static int export_channel(const char *folder)
{
	const char *name = strrchr(folder, '/');
	char *end;

	if (!name || strncmp(name, "/pwm", 4) != 0)
		return -ENOENT;
	long channel = strtol(name + 4, &end, 10);

	if (*end || end == name + 4)
		return -ENOENT;
	AUTO_FREE char *chip = xstrndup(folder, (size_t)(name - folder));

	return write_number(chip, "export", channel);
}

/* A period that someone has set stays, and so the duty can never exceed it. */
static int write_channel(const char *folder, double share)
{
	int64_t period = read_number(folder, "period");
	int result = 0;

	if (period < 0)
		return (int)period;
	if (period == 0) {
		period = DEFAULT_PERIOD_NS;
		result = write_number(folder, "period", period);
	}
	if (result == 0)
		result = write_share(folder, "duty_cycle", share, period);
	return result == 0 ? write_number(folder, "enable", 1) : result;
}

static int set_channel(const char *folder, double share)
{
	if (access(folder, F_OK) == 0)
		return write_channel(folder, share);
	int result = export_channel(folder);

	if (result < 0)
		return result;
	/* The new files are root's until udev has seen them, which is no fault to report. */
	for (int tries = 0; tries < UDEV_TRIES; tries++) {
		result = write_channel(folder, share);
		if (result != -EACCES && result != -ENOENT)
			break;
		pause_ns(UDEV_RETRY_NS);
	}
	return result;
}

static bool explain(const char *folder, int cause, struct error *error)
{
	char words[128];

	switch (cause) {
	case ENOENT:
	case ENOTDIR:
	case ENODEV:
		return refuse(
			error,
			"%s is no PWM channel, LED or backlight; check dimmer, and enable PWM "
			"(dtoverlay=pwm on a Raspberry Pi)",
			folder);
	case EACCES:
	case EPERM:
	case EROFS:
		return refuse(error,
			      "no permission to write in %s; add the udev rule and the drop-in of "
			      "docs/hardware/dimming.md",
			      folder);
	default:
		return refuse(error, "%s failed: %s; the kernel's log (dmesg) may say why", folder,
			      strerror_r(cause, words, sizeof(words)));
	}
}

bool dimmer_set(const char *folder, double share, struct error *error)
{
	int64_t full = read_number(folder, "max_brightness");
	int result = full >= 0	       ? write_share(folder, "brightness", share, full)
		     : full == -ENOENT ? set_channel(folder, share)
				       : (int)full;

	return result == 0 || explain(folder, -result, error);
}
