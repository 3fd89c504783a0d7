#include "hw/evdev.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/input.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"

enum { WORD_BITS = sizeof(unsigned long) * CHAR_BIT };

/* A bit for each key, as the kernel packs them. */
struct key_set {
	unsigned long words[KEY_MAX / WORD_BITS + 1];
};

struct evdev {
	const char *path;
	int fd;
};

static const struct {
	char name[40];
	unsigned short code;
} names[] = {
#include "evdev_names.inc"
};

static bool is_axis(const char *name)
{
	return strncasecmp(name, "REL_", 4) == 0;
}

static bool find_code(const char *name, bool wants_axis, int *out, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	const char *lacking_prefix = NULL;

	for (size_t i = 0; i < ARRAY_LEN(names); i++) {
		if (is_axis(names[i].name) != wants_axis)
			continue;
		if (strcasecmp(name, names[i].name) == 0) {
			*out = names[i].code;
			return true;
		}
		if (!lacking_prefix && strcasecmp(name, strchr(names[i].name, '_') + 1) == 0)
			lacking_prefix = names[i].name;
		suggestion_offer(&suggestion, names[i].name);
	}
	if (lacking_prefix || suggestion.best)
		return refuse(error, "there is no \"%.40s\"; did you mean %s?", name,
			      lacking_prefix ? lacking_prefix : suggestion.best);
	return refuse(error, "there is no \"%.40s\"; evtest shows the names that a device sends",
		      name);
}

bool evdev_parse_key(const char *text, struct evdev_control *out, struct error *error)
{
	const char *colon = strrchr(text, ':');
	int code;

	/* The names under by-path have colons of their own. */
	if (text[0] != '/' || !colon || !colon[1] || strpbrk(colon, "-./"))
		return refuse(error,
			      "\"%.128s\" is not DEVICE:KEY; write e.g. "
			      "/dev/input/by-path/platform-button@16-event:KEY_ENTER",
			      text);
	if (!parse_integer(colon + 1, 1, KEY_MAX, &code, error) &&
	    !find_code(colon + 1, false, &code, error))
		return false;
	*out = (struct evdev_control){ xstrndup(text, (size_t)(colon - text)), code };
	return true;
}

bool evdev_parse_axis(const char *text, struct evdev_control *out, struct error *error)
{
	const char *colon = strrchr(text, ':');
	bool has_axis = colon && !strpbrk(colon, "-./");
	int code = EVDEV_ANY_AXIS;

	if (text[0] != '/')
		return refuse(error,
			      "\"%.128s\" is not a device; write e.g. "
			      "/dev/input/by-path/platform-rotary@11-event",
			      text);
	if (has_axis && !find_code(colon + 1, true, &code, error))
		return false;
	*out = (struct evdev_control){
		xstrndup(text, has_axis ? (size_t)(colon - text) : strlen(text)), code
	};
	return true;
}

static bool refuse_device(const char *path, int cause, struct error *error)
{
	switch (cause) {
	case ENOENT:
		return refuse(error, "%s does not exist; plug it in, or see /dev/input/by-path",
			      path);
	case ENODEV:
	case ENXIO:
		return refuse(error, "%s has gone; plug it in again", path);
	case EACCES:
	case EPERM:
		return refuse(
			error,
			"no permission to read %s; the service may read only the input devices "
			"that you open to it, as buttons.md in the manual shows",
			path);
	case EBUSY:
		return refuse(error,
			      "%s is taken; stop the program that has it, and spell its path the "
			      "same way in every section",
			      path);
	case ENOTTY:
	case EINVAL:
		return refuse(error,
			      "%s is not an event device; its name should have \"event\" in it",
			      path);
	default:
		return refuse(error, "%s failed: %s; the kernel's log (dmesg) may say why", path,
			      strerror(cause));
	}
}

/* Another program can pass events on through one. */
static bool is_pipe(int fd)
{
	struct stat file;

	return fstat(fd, &file) == 0 && (S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode));
}

struct evdev *evdev_open(const char *path, struct error *error)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

	if (fd < 0 || (ioctl(fd, EVIOCGRAB, 1UL) < 0 && (errno != ENOTTY || !is_pipe(fd)))) {
		refuse_device(path, errno, error);
		if (fd >= 0)
			close(fd);
		return NULL;
	}

	struct evdev *device = xcalloc(1, sizeof *device);

	*device = (struct evdev){ path, fd };
	return device;
}

int evdev_fd(const struct evdev *device)
{
	return device->fd;
}

static bool has_key(const struct key_set *keys, int code)
{
	return keys->words[code / WORD_BITS] >> (code % WORD_BITS) & 1;
}

bool evdev_lacks_key(const struct evdev *device, int code)
{
	struct key_set keys = { 0 };

	return ioctl(device->fd, EVIOCGBIT(EV_KEY, sizeof keys), &keys) >= 0 &&
	       !has_key(&keys, code);
}

/* After the kernel's queue has overflowed: a release that was lost must not become a long press. */
static void reread_keys(const struct evdev *device, const struct evdev_listener *listener)
{
	struct key_set held = { 0 };

	ioctl(device->fd, EVIOCGKEY(sizeof held), &held);
	for (int code = 0; code <= KEY_MAX; code++)
		if (!has_key(&held, code))
			listener->key(listener->owner, code, false);
}

/* The seconds are cut to 32 bits, since a pipe can bring any number. */
static msec time_of(const struct input_event *event)
{
	return (msec)(uint32_t)event->input_event_sec * SECOND +
	       (uint32_t)event->input_event_usec / 1000;
}

static void pass_on(const struct input_event *event, const struct evdev_listener *listener)
{
	enum { RELEASED, PRESSED };

	if (event->type == EV_KEY && (event->value == RELEASED || event->value == PRESSED))
		listener->key(listener->owner, event->code, event->value == PRESSED);
	/* Past REL_MISC come wheels again, in finer steps. */
	else if (event->type == EV_REL && event->code <= REL_MISC)
		listener->turned(listener->owner, event->code, event->value, time_of(event));
	else if (event->type == EV_ABS)
		listener->placed(listener->owner);
}

/* One read a call, so that a chattering device cannot hold up the caller. */
bool evdev_read(struct evdev *device, const struct evdev_listener *listener, struct error *error)
{
	struct input_event events[256];
	ssize_t length = read(device->fd, events, sizeof events);
	bool dropped = false;

	if (length <= 0)
		return (length < 0 && (errno == EAGAIN || errno == EINTR)) ||
		       refuse_device(device->path, length ? errno : ENODEV, error);
	for (size_t i = 0; i < (size_t)length / sizeof *events; i++) {
		dropped |= events[i].type == EV_SYN && events[i].code == SYN_DROPPED;
		pass_on(&events[i], listener);
	}
	if (dropped)
		reread_keys(device, listener);
	return true;
}

void evdev_close(struct evdev *device)
{
	if (device)
		close(device->fd);
	free(device);
}
