#include "hw/button.h"

#include <stdlib.h>
#include <string.h>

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

struct button *button_open(const struct button_pin *pin, struct error *error)
{
	struct gpio_v2_line_request request = {
		.offsets = { (uint32_t)pin->line },
		.num_lines = 1,
		.config.flags = pin->active_high ? GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN
						 : GPIO_V2_LINE_FLAG_BIAS_PULL_UP |
							   GPIO_V2_LINE_FLAG_ACTIVE_LOW,
	};
	unsigned down;
	int fd = gpio_inputs_open(pin->chip, &request, &down, error);

	if (fd < 0)
		return NULL;

	struct button *button = xcalloc(1, sizeof(*button));

	/* A button that is already down reports nothing until it is pressed anew. */
	*button = (struct button){ *pin, fd, .press = { down, NEVER }, .settles_at = NEVER };
	return button;
}

int button_fd(const struct button *button)
{
	return button->fd;
}

bool button_poll(struct button *button, msec now, enum button_event *event, msec *deadline,
		 struct error *error)
{
	const char *chip = button->pin.chip;
	struct gpio_v2_line_event edges[16];
	int count = gpio_inputs_take_edges(chip, button->fd, edges, ARRAY_LEN(edges), error);
	unsigned down = button->press.down;

	if (count < 0)
		return false;
	if (count > 0)
		button->settles_at = now + SETTLE_TIME;
	if (now >= button->settles_at) {
		if (!gpio_inputs_get(chip, button->fd, 1, &down, error))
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
