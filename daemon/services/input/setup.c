/* The set-up's step for a knob that sets one of Home Assistant's entities. */
#include "setup/setup.h"

#include <stdio.h>
#include <string.h>

#include "board/control.h"
#include "hw/kernel.h"
#include "proto/base/alloc.h"
#include "services/input/settings.h"

#define FIRST_CHIP "/dev/gpiochip0"

static bool has_gpio(void)
{
	int fd = kernel_open(FIRST_CHIP);

	kernel_close(fd);
	return fd >= 0;
}

static void ask_pins(struct setup *setup, const char *section)
{
	for (;;) {
		AUTO_FREE char *answer =
			ask_text(FIRST_CHIP ":17,27", "Its chip, and the lines of A and B");
		struct encoder_pins pins;
		struct error error;

		if (encoder_parse_pins(answer, &pins, &error)) {
			changeset_set(setup->changes, section, "gpio", answer);
			return;
		}
		printf("%s\n", error.text);
	}
}

static void ask_entity(struct setup *setup, const char *name)
{
	AUTO_FREE char *section = xasprintf("encoder %s", name);
	AUTO_FREE char *before = changeset_get(setup->changes, section, "action");
	const char *thermostat = setup_entity_of(setup, "climate.");

	for (;;) {
		AUTO_FREE char *answer = ask_text(before ? before : "pages",
						  "What should \"%s\" set? An entity such as %s, "
						  "or pages to turn them",
						  name, thermostat ? thermostat : "climate.hall");
		bool turns_pages = strcmp(answer, "pages") == 0;
		struct error error;

		if (before && strcmp(answer, before) == 0)
			return;
		if (turns_pages || control_check_id(answer, CONTROL_ON_KNOB, &error)) {
			changeset_set(setup->changes, section, "action",
				      turns_pages ? NULL : answer);
			return;
		}
		printf("%s\n", error.text);
	}
}

/* A faulty configuration may have knobs that cannot be seen here, so it gets no further one. */
static void run(struct setup *setup)
{
	struct input_settings before =
		setup->before ? input_settings(setup->before) : (struct input_settings){ 0 };

	if (!changeset_has(setup->changes, "homeassistant", "url") || setup->was_faulty ||
	    (!before.encoder_count && !has_gpio()))
		return;
	puts("\nA knob (a rotary encoder) can set a thermostat, a light, a blind or a volume.");
	for (size_t i = 0; i < before.encoder_count; i++)
		ask_entity(setup, before.encoders[i].name);
	if (!before.encoder_count && ask_yes(false, "Is a knob wired to this machine's pins?")) {
		ask_pins(setup, "encoder knob");
		ask_entity(setup, "knob");
	}
}

const struct setup_step input_setup_step = { .run = run };
