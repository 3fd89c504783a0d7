#include "app/setup/module.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/setup/ask.h"
#include "display/pattern.h"
#include "proto/base/alloc.h"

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

/* What a user may see, and the values of a key to try in turn against it. */
struct cure {
	const char *sight;
	bool (*applies)(const struct module *module);
	enum module_key key;
	const char *values[5]; /* ends with NULL; without any, the size is asked for again */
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

/* clang-format off */
static const struct cure cures[] = {
	{ "that, but no degree sign in the second column", has_two_roms, ROM, { "", "a02" } },
	{ "rows that are cut short, missing, squeezed or out of order", has_other_sizes, SIZE, { NULL } },
	{ "only the left half", is_16x1, SPLIT, { "", "no" } },
	{ "nothing, blocks or garbage, wherever the contrast screw stands", has_backpack, PINS,
	  { "", "rs=6, rw=5, e=4, light=!7, d4=0, d5=1, d6=2, d7=3",
	    "rs=4, rw=5, e=6, light=!7, d4=0, d5=1, d6=2, d7=3" } },
	{ "that, but the light is off", has_backpack, PINS, { "", "light=!3" } },
	{ "nothing, or no left edge and noise at the right", is_oled, MODEL,
	  { "ssd1306", "sh1106", "ssd1309" } },
	{ "that, but upside down", is_oled, FLIP, { "", "yes" } },
};
/* clang-format on */

static void apply_cure(struct module *module, const struct cure *cure)
{
	size_t next = 0;

	if (!cure->values[0]) {
		ask_size(module);
		return;
	}
	for (size_t i = 0; cure->values[i]; i++)
		if (is(module, cure->key, cure->values[i]) && cure->values[i + 1])
			next = i + 1;
	put(module, cure->key, cure->values[next]);
	printf("Trying %s = %s\n", key_names[cure->key],
	       *cure->values[next] ? cure->values[next] : "(the default)");
}

static bool try_until_right(struct module *module)
{
	while (show_pattern(module)) {
		const struct cure *offered[ARRAY_LEN(cures)];
		struct strings choices = { 0 };
		size_t count = 0;

		add_choice(&choices, "exactly that");
		for (const struct cure *cure = cures; cure < cures + ARRAY_LEN(cures); cure++) {
			if (cure->applies(module)) {
				offered[count++] = cure;
				add_choice(&choices, "%s", cure->sight);
			}
		}
		add_choice(&choices, "something else: start again");

		size_t choice = ask_choice(&choices, SIZE_MAX, "What does it show?");

		if (choice == 0 || choice > count)
			return choice == 0;
		apply_cure(module, offered[choice - 1]);
	}
	return false;
}

static void write_module(struct draft *draft, const struct module *module)
{
	static const char *const of_a_model[] = { "gpio_chip", "font", "column_offset",
						  "contrast" };
	char *model = draft_get(draft, "display", "model");

	for (size_t key = 0; key < MODULE_KEYS; key++)
		draft_set(draft, "display", key_names[key],
			  *module->values[key] ? module->values[key] : NULL);
	for (size_t i = 0; i < ARRAY_LEN(of_a_model); i++)
		if (!model || !is(module, MODEL, model))
			draft_set(draft, "display", of_a_model[i], NULL);
	free(model);
}

bool module_settle(struct setup *setup, const struct candidate *candidate)
{
	struct module module = { .appearance = ask_appearance(candidate->address) };

	if (!module.appearance)
		return false;
	put(&module, MODEL, module.appearance->model);
	put(&module, INTERFACE, module.appearance->interface);
	put(&module, DEVICE, candidate->device);
	put_address(&module, ADDRESS, candidate->address);
	ask_size(&module);
	if (is(&module, MODEL, "st7032"))
		ask_supply(&module);
	printf("A test sends data to that address. If it is %s instead, that\n"
	       "could switch something on or upset it.\n",
	       candidate->others);
	if (!ask_yes(false, "Send a test pattern to %s on %s?", module.values[ADDRESS],
		     candidate->device))
		return false;
	if (is(&module, MODEL, "aip31068"))
		ask_light(&module, candidate);
	unit_pause(setup);
	if (!try_until_right(&module))
		return false;
	write_module(setup->draft, &module);
	return true;
}
