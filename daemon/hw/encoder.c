/* The kernel queues every edge, so a step is not lost while the loop is busy. Nothing is debounced:
 * a contact that bounces moves to and fro between two neighbouring phases, which adds up to 0. */
#include "hw/encoder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hw/gpio.h"
#include "hw/kernel.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { A_CLOSED = 1 << 0, B_CLOSED = 1 << 1, BOTH_CLOSED = A_CLOSED | B_CLOSED };
enum { PHASES = 4, LONGEST_QUEUE = 16 * GPIO_V2_LINES_MAX /* that the kernel grants */ };

struct encoder {
	struct encoder_pins pins;
	int fd;
	int phases_per_step;
	unsigned contacts;
	int moved; /* phases clockwise from the click where it last rested */
};

bool encoder_parse_pins(const char *text, struct encoder_pins *out, struct error *error)
{
	const char *colon = strrchr(text, ':');
	struct encoder_pins pins = { 0 };
	AUTO_FREE char *first = xstrdup(colon ? colon + 1 : "");
	char *second = first;

	strsep(&second, ",");
	if (text[0] != '/' || !second || colon - text >= DEVICE_PATH_SIZE ||
	    !parse_integer(trim(first), 0, MAX_GPIO_LINE, &pins.a, error) ||
	    !parse_integer(trim(second), 0, MAX_GPIO_LINE, &pins.b, error) || pins.a == pins.b)
		return refuse(
			error,
			"\"%.64s\" is not a chip and two lines; write e.g. /dev/gpiochip0:17,27",
			text);
	snprintf(pins.chip, sizeof pins.chip, "%.*s", (int)(colon - text), text);
	*out = pins;
	return true;
}

static int phase_of(unsigned contacts)
{
	static const int phases[] = { [0] = 0, [A_CLOSED] = 1, [BOTH_CLOSED] = 2, [B_CLOSED] = 3 };

	return phases[contacts];
}

struct encoder *encoder_open(const struct encoder_pins *pins, int steps_per_period,
			     struct error *error)
{
	struct gpio_v2_line_request request = {
		.offsets = { (uint32_t)pins->a, (uint32_t)pins->b },
		.num_lines = 2,
		.event_buffer_size = LONGEST_QUEUE,
		.config.flags = GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_ACTIVE_LOW,
	};
	unsigned contacts;
	int fd = gpio_inputs_open(pins->chip, &request, &contacts, error);

	if (fd < 0)
		return NULL;

	struct encoder *encoder = xcalloc(1, sizeof *encoder);

	*encoder = (struct encoder){ *pins, fd, PHASES / steps_per_period, .contacts = contacts };
	/* Unless it clicks at every edge, the contacts are alike at a click: mostly both open. */
	if (encoder->phases_per_step > 1 && (contacts == A_CLOSED || contacts == B_CLOSED))
		encoder->moved = contacts == A_CLOSED ? 1 : -1;
	return encoder;
}

int encoder_fd(const struct encoder *encoder)
{
	return encoder->fd;
}

/* An edge tells the level that it led to, so one that the kernel missed is made up for by the next
 * of its line. Returns the step that it completes, or 0. */
static int follow_edge(struct encoder *encoder, const struct gpio_v2_line_event *edge)
{
	unsigned contact = edge->offset == (uint32_t)encoder->pins.a ? A_CLOSED : B_CLOSED;
	unsigned contacts = edge->id == GPIO_V2_LINE_EVENT_RISING_EDGE
				    ? encoder->contacts | contact
				    : encoder->contacts & ~contact;
	int ahead = (phase_of(contacts) - phase_of(encoder->contacts) + PHASES) % PHASES;

	encoder->contacts = contacts;
	encoder->moved += ahead == PHASES - 1 ? -1 : ahead;

	int step = encoder->moved / encoder->phases_per_step;

	encoder->moved %= encoder->phases_per_step;
	return step;
}

bool encoder_read(struct encoder *encoder, void (*turned)(void *owner, int steps, msec at),
		  void *owner, struct error *error)
{
	struct gpio_v2_line_event edges[256];
	int count = gpio_inputs_take_edges(encoder->pins.chip, encoder->fd, edges, ARRAY_LEN(edges),
					   error);

	for (int i = 0; i < count; i++) {
		int step = follow_edge(encoder, &edges[i]);

		if (step)
			turned(owner, step,
			       (msec)(edges[i].timestamp_ns / (NS_PER_SECOND / SECOND)));
	}
	return count >= 0;
}

void encoder_close(struct encoder *encoder)
{
	if (encoder)
		kernel_close(encoder->fd);
	free(encoder);
}
