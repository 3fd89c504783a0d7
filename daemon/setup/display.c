/* The set-up's step for the display. It finds the addresses that answer, asks what the module looks
 * like, and with consent draws a pattern until the user sees the right picture. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "display/pattern.h"
#include "display/probe.h"
#include "proto/base/alloc.h"
#include "setup/internal.h"

/* The keys of [display] that say which module is attached. */
enum module_key {
	MODEL,
	INTERFACE,
	SIZE,
	DEVICE,
	ADDRESS,
	PINS,
	ROM,
	SPLIT,
	SUPPLY,
	LIGHT_CHIP,
	LIGHT_ADDRESS,
	FLIP,
	MODULE_KEYS
};

static const char *const key_names[MODULE_KEYS] = {
	"model", "interface", "size",	"device",     "address",       "pins",
	"rom",	 "split",     "supply", "light_chip", "light_address", "flip",
};

enum { KTD2026_ADDRESS = 0x30, VALUE_SIZE = DEVICE_PATH_SIZE };

struct module {
	const struct appearance *appearance;
	char values[MODULE_KEYS][VALUE_SIZE]; /* empty where the default holds */
};

static void put(struct module *module, enum module_key key, const char *value)
{
	snprintf(module->values[key], VALUE_SIZE, "%s", value ? value : "");
}

static void put_address(struct module *module, enum module_key key, int address)
{
	snprintf(module->values[key], VALUE_SIZE, "0x%02x", (unsigned)address);
}

static bool is(const struct module *module, enum module_key key, const char *value)
{
	return strcmp(module->values[key], value) == 0;
}

static bool is_oled(const struct module *module)
{
	return is(module, MODEL, "ssd1306") || is(module, MODEL, "sh1106") ||
	       is(module, MODEL, "ssd1309");
}

static const struct appearance *ask_appearance(int address)
{
	struct strings choices = { 0 };

	for (size_t i = 0; probe_appearance(address, i); i++)
		add_choice(&choices, "%s", probe_appearance(address, i)->looks);
	add_choice(&choices, "none of these");
	return probe_appearance(address,
				ask_choice(&choices, 0, "What does the module look like?"));
}

static void ask_size(struct module *module)
{
	const char *const *sizes = module->appearance->sizes;
	struct strings choices = { 0 };

	for (size_t i = 0; sizes[0] && sizes[1] && sizes[i]; i++)
		add_choice(&choices, "%s", sizes[i]);
	put(module, SIZE, sizes[choices.count ? ask_choice(&choices, 0, "What size is it?") : 0]);
}

/* A light chip has an address of its own, and so needs consent of its own. */
static void ask_light(struct module *module, const struct candidate *candidate)
{
	if (!ask_yes(candidate->light_address, "Can its light change colour?"))
		return;
	if (candidate->light_address) {
		if (!ask_yes(false,
			     "Something answers at 0x%02x. Send it data, as the light's chip?",
			     (unsigned)candidate->light_address))
			return;
		put(module, LIGHT_CHIP, "pca9633");
		put_address(module, LIGHT_ADDRESS, candidate->light_address);
	} else if (ask_yes(false, "Its chip may be at 0x30, where a PC has its memory modules. "
				  "Send data there?") &&
		   probe_answers(candidate->device, KTD2026_ADDRESS)) {
		put(module, LIGHT_CHIP, "ktd2026");
	} else {
		puts("Going on without the light; lcdmux.conf(5) describes light_chip.");
	}
}

/* The lower supply turns on a booster, which would overdrive the glass on 5 V. */
static void ask_supply(struct module *module)
{
	struct strings choices = { 0 };

	add_choice(&choices, "3.3 V");
	add_choice(&choices, "5 V");
	put(module, SUPPLY, ask_choice(&choices, 2, "Which supply is it wired to?") ? "5" : "3.3");
}

/* The configuration's own reader completes and checks the settings. */
static struct config *configure(const struct module *module)
{
	struct strbuf text = { 0 };
	struct mistakes mistakes = { 0 };

	strbuf_puts(&text, "[display]\n");
	for (size_t key = 0; key < MODULE_KEYS; key++)
		if (*module->values[key])
			strbuf_printf(&text, "%s = %s\n", key_names[key], module->values[key]);

	struct config *config = config_parse(
		&(struct config_text){ "test", text.data, text.length }, 1, NULL, &mistakes);

	mistakes_report(&mistakes);
	mistakes_free(&mistakes);
	strbuf_free(&text);
	return config;
}

static void print_pattern(const struct panel_settings *panel)
{
	struct strbuf picture = { 0 };
	struct frame pattern;

	pattern_draw(panel, &pattern);
	for (int row = 0; row < pattern.rows; row++) {
		strbuf_puts(&picture, "  |");
		frame_row_text(&pattern, row, &picture);
		strbuf_puts(&picture, "|\n");
	}
	printf("\n%s\n", strbuf_text(&picture));
	strbuf_free(&picture);
}

static bool show_pattern(const struct module *module)
{
	struct config *config = configure(module);
	struct error error;

	if (!config)
		return false;

	bool shown = pattern_show(&config->panel, &error);

	if (shown) {
		printf("\nThe display should now show this%s:\n",
		       is_oled(module) ? ", with a thin line along all four edges" : "");
		print_pattern(&config->panel);
	} else {
		printf("That failed: %s\n", error.text);
	}
	config_free(config);
	return shown;
}

/* A fault that the user may see, the values of one key that are tried in turn to mend it, and what
 * to check once they all have been. With neither values nor advice, the size is asked for again. */
struct remedy {
	const char *symptom;
	bool (*applies)(const struct module *module);
	enum module_key key;
	const char *values[5]; /* ends with NULL */
	const char *advice;
};

static bool has_other_sizes(const struct module *module)
{
	return module->appearance->sizes[0] && module->appearance->sizes[1];
}

static bool has_two_roms(const struct module *module)
{
	return !is_oled(module) && !is(module, MODEL, "st7032");
}

static bool has_backpack(const struct module *module)
{
	return is(module, MODEL, "hd44780") &&
	       (is(module, INTERFACE, "") || is(module, INTERFACE, "pcf8574"));
}

static bool is_16x1(const struct module *module)
{
	return is(module, SIZE, "16x1");
}

static bool has_usual_wiring(const struct module *module)
{
	return has_backpack(module) && !strstr(module->values[PINS], "rs=");
}

static bool has_rs_on_6(const struct module *module)
{
	return strstr(module->values[PINS], "rs=6");
}

static bool has_rs_on_4(const struct module *module)
{
	return strstr(module->values[PINS], "rs=4");
}

static bool is_st7032(const struct module *module)
{
	return is(module, MODEL, "st7032");
}

static bool is_aip31068(const struct module *module)
{
	return is(module, MODEL, "aip31068");
}

static bool has_mcp230xx(const struct module *module)
{
	return is(module, MODEL, "hd44780") && !has_backpack(module);
}

static bool is_native(const struct module *module)
{
	return has_two_roms(module) && !is(module, MODEL, "hd44780") && !is_aip31068(module);
}

/* The wirings of PCF8574 backpacks other than the usual one. */
#define RS_ON_6(light) "rs=6, rw=5, e=4, light=" light ", d4=0, d5=1, d6=2, d7=3"
#define RS_ON_4(light) "rs=4, rw=5, e=6, light=" light ", d4=0, d5=1, d6=2, d7=3"

#define UNLIT "that, but the light is off"
#define CHECK_JUMPER "Check the jumper at the end of the backpack."
#define BLANK "nothing, or only blocks"

/* clang-format off */
static const struct remedy remedies[] = {
	{ "that, but no degree sign in the second column", has_two_roms, ROM, { "", "a02" },
	  "The module has another ROM. If all else is right, go on with \"exactly that\"." },
	{ "rows that are cut short, missing, squeezed or out of order", has_other_sizes, SIZE,
	  { NULL }, NULL },
	{ "only the left half", is_16x1, SPLIT, { "", "no" },
	  "Check the size: count the characters that fit into a row." },
	{ "nothing, blocks or garbage, wherever the contrast screw stands", has_backpack, PINS,
	  { "", RS_ON_6("!7"), RS_ON_4("!7") },
	  "Turn the contrast screw through its whole range, and check that the supply is 5 V.\n"
	  "Then check the wiring, and the solder of the backpack's pins." },
	{ UNLIT, has_usual_wiring, PINS, { "", "light=!3" }, CHECK_JUMPER },
	{ UNLIT, has_rs_on_6, PINS, { RS_ON_6("!7"), RS_ON_6("7") }, CHECK_JUMPER },
	{ UNLIT, has_rs_on_4, PINS, { RS_ON_4("!7"), RS_ON_4("7") }, CHECK_JUMPER },
	{ "nothing, or no left edge and noise at the right", is_oled, MODEL,
	  { "ssd1306", "sh1106", "ssd1309" },
	  "Check the supply and the wiring. If the module has a RES pin, it must be high." },
	{ "that, but upside down", is_oled, FLIP, { "", "yes" },
	  "Take the better one, and turn the module round." },
	{ BLANK, is_native, MODEL, { NULL },
	  "Turn the contrast potentiometer on V0 through its whole range; without one, the glass\n"
	  "stays blank. Check that the supply is 5 V." },
	{ BLANK, has_mcp230xx, MODEL, { NULL },
	  "Turn the contrast screw through its whole range, and check that the supply is 5 V.\n"
	  "A common backpack answers at this address too; for one of those, start again." },
	{ BLANK, is_aip31068, MODEL, { NULL }, "Check the supply: most of these need 5 V." },
	{ BLANK, is_st7032, MODEL, { NULL },
	  "If the supply is not the one that you chose, start again. Otherwise go on with\n"
	  "\"exactly that\", and then change contrast (0 to 63) under [display] in steps of 5." },
};
/* clang-format on */

/* tries counts how often the user has chosen this remedy, this time included. */
static void apply_remedy(struct module *module, const struct remedy *remedy, size_t tries)
{
	size_t count = 0, next = 0;

	for (; remedy->values[count]; count++)
		if (is(module, remedy->key, remedy->values[count]) && remedy->values[count + 1])
			next = count + 1;
	if (count == 0 && remedy->advice) {
		puts(remedy->advice);
	} else if (count == 0) {
		ask_size(module);
	} else {
		if (tries % count == 0)
			printf("None of the values of %s helped.\n%s\n", key_names[remedy->key],
			       remedy->advice);
		put(module, remedy->key, remedy->values[next]);
		printf("Trying %s = %s\n", key_names[remedy->key],
		       *remedy->values[next] ? remedy->values[next] : "(the default)");
	}
}

static bool try_until_right(struct module *module)
{
	size_t tries[ARRAY_LEN(remedies)] = { 0 };

	while (show_pattern(module)) {
		const struct remedy *offered[ARRAY_LEN(remedies)];
		struct strings choices = { 0 };
		size_t count = 0;

		add_choice(&choices, "exactly that");
		for (const struct remedy *remedy = remedies;
		     remedy < remedies + ARRAY_LEN(remedies); remedy++) {
			if (remedy->applies(module)) {
				offered[count++] = remedy;
				add_choice(&choices, "%s", remedy->symptom);
			}
		}
		add_choice(&choices, "something else: start again");

		size_t choice = ask_choice(&choices, SIZE_MAX, "What does it show?");

		if (choice == 0 || choice > count)
			return choice == 0;
		apply_remedy(module, offered[choice - 1], ++tries[offered[choice - 1] - remedies]);
	}
	return false;
}

static void write_module(struct changeset *changes, const struct module *module)
{
	static const char *const model_specific[] = { "gpio_chip", "font", "column_offset",
						      "contrast" };
	char *model = changeset_get(changes, "display", "model");

	for (size_t key = 0; key < MODULE_KEYS; key++)
		changeset_set(changes, "display", key_names[key],
			      *module->values[key] ? module->values[key] : NULL);
	for (size_t i = 0; i < ARRAY_LEN(model_specific); i++)
		if (!model || !is(module, MODEL, model))
			changeset_set(changes, "display", model_specific[i], NULL);
	free(model);
}

/* Returns true once the user has seen the right picture. Only then are the keys changed. */
static bool identify_module(struct setup *setup, const struct candidate *candidate)
{
	struct module module = { .appearance = ask_appearance(candidate->address) };

	if (!module.appearance)
		return false;
	put(&module, MODEL, module.appearance->model);
	put(&module, INTERFACE, module.appearance->interface);
	put(&module, DEVICE, candidate->device);
	put_address(&module, ADDRESS, candidate->address);
	ask_size(&module);
	if (is_st7032(&module))
		ask_supply(&module);
	printf("A test sends data to that address. If it is %s instead, that\n"
	       "could switch something on or upset it.\n",
	       candidate->others);
	if (!ask_yes(false, "Send a test pattern to %s on %s?", module.values[ADDRESS],
		     candidate->device))
		return false;
	if (is_aip31068(&module))
		ask_light(&module, candidate);
	unit_pause(setup);
	if (!try_until_right(&module))
		return false;
	write_module(setup->changes, &module);
	return true;
}

enum { LOOK_AGAIN, OTHER_BUS, NO_DISPLAY };

/* Returns the index of a candidate, or their count plus LOOK_AGAIN, OTHER_BUS or NO_DISPLAY. */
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
	return ask_choice(&choices,
			  likeliest < results->count ? likeliest : results->count + NO_DISPLAY,
			  results->count ? "Something answers here. Which is the display?"
					 : "No display answers. What now?");
}

static bool keeps_display(const struct changeset *changes, const char *device)
{
	char *model = changeset_get(changes, "display", "model");
	bool keeps = model && device && ask_yes(true, "Keep the display, %s on %s?", model, device);

	free(model);
	return keeps;
}

void setup_display(struct setup *setup)
{
	char *device = changeset_get(setup->changes, "display", "device");

	putchar('\n');

	bool done = keeps_display(setup->changes, device);

	if (!done)
		i2c_offer(setup);
	if (!device || strncmp(device, "/dev/i2c-", strlen("/dev/i2c-")) != 0) {
		free(device);
		device = xstrdup("");
	}
	while (!done) {
		struct probe_results results = { 0 };
		/* Once our own service is paused, any daemon that still has the panel is another.
		 */
		bool may_drive_own = setup->before && !setup->unit_paused;

		probe_find(device, may_drive_own ? &setup->before->panel : NULL, &results);

		size_t choice = ask_candidate(&results);

		if (choice < results.count)
			done = identify_module(setup, &results.candidates[choice]);
		else if (choice == results.count + NO_DISPLAY)
			done = true;
		if (choice == results.count + OTHER_BUS) {
			free(device);
			device =
				ask_text(NULL, "The bus, such as /dev/i2c-1 (or nothing, for all)");
		}
		strbuf_free(&results.notes);
	}
	free(device);
}
