#include "hw/button.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "hw/device.h"
#include "hw/gpio.h"
#include "hw/kernel.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

/* A level counts once the line has been quiet for so long. */
#define SETTLE_TIME ((msec)20)
#define LONG_PRESS_TIME ((msec)800)

struct button {
	struct button_pin pin;
	int fd;
	struct press press; /* debounced */
	msec settles_at;    /* NEVER while the line is quiet */
};

enum button_event press_update(struct press *press, bool down, msec now)
{
	bool is_unreported = press->becomes_long != NEVER;

	if (down != press->down) {
		*press = (struct press){ down, down ? now + LONG_PRESS_TIME : NEVER };
		return !down && is_unreported ? BUTTON_PRESS : BUTTON_NONE;
	}
	if (now < press->becomes_long)
		return BUTTON_NONE;
	press->becomes_long = NEVER;
	return BUTTON_LONG_PRESS;
}

bool button_parse_pin(const char *text, struct button_pin *out, struct error *error)
{
	const char *colon = strrchr(text, ':');
	struct button_pin pin = { .active_high = colon && colon[1] == '!' };

	if (text[0] != '/' || !colon || colon - text >= DEVICE_PATH_SIZE ||
	    !parse_integer(colon + 1 + pin.active_high, 0, MAX_GPIO_LINE, &pin.line, error))
		return refuse(error, "\"%.64s\" is not CHIP:LINE; write e.g. /dev/gpiochip0:17",
			      text);
	memcpy(pin.chip, text, (size_t)(colon - text));
	*out = pin;
	return true;
}

static bool read_level(const struct button *button, bool *down, struct error *error)
{
	struct gpio_v2_line_values values = { .mask = 1 };
	int result = kernel_ioctl(button->fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values);

	*down = values.bits & 1;
	return result >= 0 || device_refuse(DEVICE_GPIO, button->pin.chip, -result, error);
}

struct button *button_open(const struct button_pin *pin, struct error *error)
{
	struct gpio_v2_line_request request = { .offsets = { (uint32_t)pin->line },
						.num_lines = 1 };
	struct button *button = xcalloc(1, sizeof(*button));

	request.config.flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
			       GPIO_V2_LINE_FLAG_EDGE_FALLING;
	if (pin->active_high)
		request.config.flags |= GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN;
	else
		request.config.flags |=
			GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_ACTIVE_LOW;

	*button = (struct button){ .pin = *pin, .settles_at = NEVER, .press.becomes_long = NEVER };
	button->fd = gpio_request(pin->chip, &request, error);
	/* A button that is already down reports nothing until it is pressed anew. */
	if (button->fd < 0 || !read_level(button, &button->press.down, error)) {
		button_close(button);
		return NULL;
	}
	fcntl(button->fd, F_SETFL, O_NONBLOCK);
	return button;
}

int button_fd(const struct button *button)
{
	return button->fd;
}

/* One read a call, so that a chattering line cannot hold up the caller. */
static bool take_edges(struct button *button, msec now, struct error *error)
{
	struct gpio_v2_line_event edges[16];
	ssize_t length = read(button->fd, edges, sizeof(edges));

	if (length > 0)
		button->settles_at = now + SETTLE_TIME;
	else if (length == 0 || (errno != EAGAIN && errno != EINTR))
		return device_refuse(DEVICE_GPIO, button->pin.chip, length ? errno : ENODEV, error);
	return true;
}

bool button_poll(struct button *button, msec now, enum button_event *event, msec *deadline,
		 struct error *error)
{
	bool down = button->press.down;

	if (!take_edges(button, now, error))
		return false;
	if (now >= button->settles_at) {
		if (!read_level(button, &down, error))
			return false;
		button->settles_at = NEVER;
	}

	/* An unsettled line may be a release, so it is waited for first. */
	bool settled = button->settles_at == NEVER;

	*event = settled ? press_update(&button->press, down, now) : BUTTON_NONE;
	*deadline = settled ? button->press.becomes_long : button->settles_at;
	return true;
}

void button_close(struct button *button)
{
	if (button)
		kernel_close(button->fd);
	free(button);
}
