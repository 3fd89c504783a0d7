/* The set-up's step for the display. It finds the addresses that answer, asks what the module looks
 * like, and with consent draws a pattern until the user sees the right picture. */
#include <stdio.h>
#include <string.h>

#include "display/probe.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "setup/internal.h"

enum { KTD2026_ADDRESS = 0x30, OLED_ADDRESS = 0x3c };

static void put_address(struct tried_module *module, enum module_key key, int address)
{
	snprintf(module->values[key], sizeof module->values[key], "0x%02x", (unsigned)address);
}

/* Offers the modules that can have an I2C address. Returns false if it is none of them. */
static bool ask_appearance(struct tried_module *module, int address, bool only_oleds)
{
	struct strings choices = { 0 };
	const struct appearance *offered;

	/* OLEDs come first. */
	while ((offered = probe_appearance(address, choices.count))) {
		module_set(module, MODEL, offered->model);
		if (only_oleds && !module_is_oled(module))
			break;
		add_choice(&choices, "%s", offered->looks);
	}

	size_t count = choices.count;

	add_choice(&choices, "none of these");

	size_t choice = ask_choice(&choices, 0, "What does the module look like?");

	if (choice == count)
		return false;
	module->appearance = probe_appearance(address, choice);
	module_set(module, MODEL, module->appearance->model);
	module_set(module, INTERFACE, module->appearance->interface);
	module_ask_size(module);
	return true;
}

/* A light chip has an address of its own, and so needs consent of its own. */
static void ask_light(struct tried_module *module, const struct candidate *candidate)
{
	if (!ask_yes(candidate->light_address, "Can its light change colour?"))
		return;
	if (candidate->light_address) {
		if (!ask_yes(false,
			     "Something answers at 0x%02x. Send it data, as the light's chip?",
			     (unsigned)candidate->light_address))
			return;
		module_set(module, LIGHT_CHIP, "pca9633");
		put_address(module, LIGHT_ADDRESS, candidate->light_address);
	} else if (ask_yes(false, "Its chip may be at 0x30, where a PC has its memory modules. "
				  "Send data there?") &&
		   probe_answers(candidate->device, KTD2026_ADDRESS)) {
		module_set(module, LIGHT_CHIP, "ktd2026");
	} else {
		puts("Going on without the light; lcdmux.conf(5) describes light_chip.");
	}
}

/* The lower supply turns on a booster, which would overdrive the glass on 5 V. */
static void ask_supply(struct tried_module *module)
{
	struct strings choices = { 0 };

	add_choice(&choices, "3.3 V");
	add_choice(&choices, "5 V");
	module_set(module, SUPPLY,
		   ask_choice(&choices, SIZE_MAX, "Which supply is it wired to?") ? "5" : "3.3");
}

static void write_module(struct changeset *changes, const struct tried_module *module)
{
	static const char *const model_specific[] = { "font", "message_font", "contrast" };
	AUTO_FREE char *model = changeset_get(changes, "display", "model");
	bool is_new = !model || !module_has(module, MODEL, model);

	for (size_t key = 0; key < MODULE_KEYS; key++)
		changeset_set(changes, "display", module_key_names[key],
			      *module->values[key] ? module->values[key] : NULL);
	for (size_t i = 0; is_new && i < ARRAY_LEN(model_specific); i++)
		changeset_set(changes, "display", model_specific[i], NULL);
	if (is_new && module_is_oled(module))
		changeset_set(changes, "display", "message_font", "auto");
}

/* Returns true once the user has seen the right picture. Only then are the keys changed. */
static bool try_and_write(struct setup *setup, struct tried_module *module)
{
	unit_pause(setup);
	if (!module_try_until_right(module))
		return false;
	write_module(setup->changes, module);
	return true;
}

static bool identify_module(struct setup *setup, const struct candidate *candidate)
{
	struct tried_module module = { 0 };

	if (!ask_appearance(&module, candidate->address, false))
		return false;
	module_set(&module, DEVICE, candidate->device);
	put_address(&module, ADDRESS, candidate->address);
	if (module_has(&module, MODEL, "st7032"))
		ask_supply(&module);
	printf("A test sends data to that address. If it is %s instead, that\n"
	       "could switch something on or upset it.\n",
	       candidate->others);
	if (!ask_yes(false, "Send a test pattern to %s on %s?", module.values[ADDRESS],
		     candidate->device))
		return false;
	if (module_has(&module, MODEL, "aip31068"))
		ask_light(&module, candidate);
	return try_and_write(setup, &module);
}

static void ask_value(struct tried_module *module, enum module_key key, const char *usual,
		      const char *question)
{
	AUTO_FREE char *answer = ask_text(usual, "%s", question);

	module_set(module, key, answer);
}

/* Nothing answers on SPI, so the user has to say how the module is wired. */
static bool identify_spi_oled(struct setup *setup)
{
	struct tried_module module = { 0 };

	if (!ask_appearance(&module, OLED_ADDRESS, true))
		return false;
	puts("On a Raspberry Pi, the usual answers are for D0 (SCK) on pin 23, D1 (MOSI) on 19,\n"
	     "CS on 24, DC on 18 (GPIO 24) and RES on 22 (GPIO 25).");
	ask_value(&module, DEVICE, HEADER_SPI, "The SPI device");
	if (!probe_bus_exists(module.values[DEVICE])) {
		puts("That does not exist. On a Raspberry Pi, turn SPI on with sudo raspi-config,\n"
		     "under Interface Options.");
		return false;
	}
	module_set(&module, INTERFACE, "spi");
	ask_value(&module, GPIO_CHIP, "/dev/gpiochip0", "The GPIO chip of DC and RES");
	ask_value(&module, PINS, "dc=24, reset=25", "Their GPIO lines");
	puts("A test drives those lines. If something else is wired to them, that could switch it "
	     "on.");
	return ask_yes(false, "Send a test pattern to %s?", module.values[DEVICE]) &&
	       try_and_write(setup, &module);
}

enum next_step { LOOK_AGAIN, OTHER_BUS, NO_DISPLAY, SPI_OLED };

/* Returns the index of a candidate, or their count plus an enum next_step. */
static size_t ask_candidate(const struct probe_results *results)
{
	struct strings choices = { 0 };
	size_t likeliest = probe_likeliest(results);

	fputs(strbuf_text(&results->notes), stdout);
	for (size_t i = 0; i < results->count; i++) {
		const struct candidate *candidate = &results->candidates[i];
		const char *lead = candidate->in_use	 ? "in use by"
				   : candidate->doubtful ? "may well be"
							 : "could also be";

		add_choice(&choices, "0x%02x on %s (%s %s)", (unsigned)candidate->address,
			   candidate->device, lead,
			   candidate->in_use ? "another lcdmuxd" : candidate->others);
	}
	add_choice(&choices, "look again");
	add_choice(&choices, "look on another bus");
	add_choice(&choices, "go on without setting up a display");
	if (model_named("ssd1306"))
		add_choice(&choices, "an OLED with a DC pin, on SPI, where nothing can answer");
	return ask_choice(&choices,
			  likeliest < results->count ? likeliest : results->count + NO_DISPLAY,
			  results->count ? "Something answers here. Which is the display?"
					 : "No display answers. What now?");
}

/* For free(). */
static char *ask_bus(void)
{
	return ask_text(NULL, "The bus, such as /dev/i2c-1 (or nothing, for all)");
}

void setup_display(struct setup *setup)
{
	AUTO_FREE char *model = changeset_get(setup->changes, "display", "model");
	AUTO_FREE char *device = changeset_get(setup->changes, "display", "device");

	putchar('\n');
	if (model && device && ask_yes(true, "Keep the display, %s on %s?", model, device))
		return;
	i2c_offer(setup);
	if (!device || !has_prefix(device, "/dev/i2c-"))
		replace_text(&device, xstrdup(""));
	for (bool done = false; !done;) {
		struct probe_results results = { 0 };
		/* Once our service is paused, a daemon that has the panel is another one. */
		bool may_drive_own = setup->before && !setup->unit_paused;

		probe_find(device, may_drive_own ? &setup->before->panel : NULL, &results);

		size_t choice = ask_candidate(&results);

		if (choice < results.count)
			done = identify_module(setup, &results.candidates[choice]);
		else if (choice == results.count + NO_DISPLAY)
			done = true;
		else if (choice == results.count + SPI_OLED)
			done = identify_spi_oled(setup);
		else if (choice == results.count + OTHER_BUS)
			replace_text(&device, ask_bus());
		strbuf_free(&results.notes);
	}
}
