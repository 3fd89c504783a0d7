/* Draws a test pattern on a display, and corrects its keys by what the user sees. */
#include "display/pattern.h"
#include "proto/base/alloc.h"
#include "setup/internal.h"

const char *const module_key_names[MODULE_KEYS] = {
	"model", "interface", "size",	"device",     "address",       "gpio_chip", "pins",
	"rom",	 "split",     "supply", "light_chip", "light_address", "flip",	    "column_offset",
};

bool module_is_oled(const struct tried_module *module)
{
	const struct model *oled = model_named("ssd1306"); /* NULL in a build without OLEDs */

	return oled && model_named(module->values[MODEL])->driver == oled->driver;
}

static bool has_other_sizes(const struct tried_module *module)
{
	return module->appearance->sizes[0] && module->appearance->sizes[1];
}

void module_ask_size(struct tried_module *module)
{
	const char *const *sizes = module->appearance->sizes;
	struct strings choices = { 0 };

	for (size_t i = 0; has_other_sizes(module) && sizes[i]; i++)
		add_choice(&choices, "%s", sizes[i]);
	module_set(module, SIZE,
		   sizes[choices.count ? ask_choice(&choices, 0, "What size is it?") : 0]);
}

/* The configuration's own reader completes and checks the settings. */
static struct config *configure(const struct tried_module *module)
{
	AUTO(strbuf) text = { 0 };
	AUTO(mistakes) mistakes = { 0 };

	strbuf_puts(&text, "[display]\n");
	for (size_t key = 0; key < MODULE_KEYS; key++)
		if (*module->values[key])
			strbuf_printf(&text, "%s = %s\n", module_key_names[key],
				      module->values[key]);

	struct config *config = config_parse(
		&(struct config_text){ "test", text.data, text.length }, 1, NULL, &mistakes);

	mistakes_report(&mistakes);
	return config;
}

static void print_pattern(const struct panel_settings *panel)
{
	struct frame pattern;

	pattern_draw(panel, &pattern);
	putchar('\n');
	for (int row = 0; row < pattern.rows; row++) {
		AUTO(strbuf) text = { 0 };

		frame_row_text(&pattern, row, &text);
		printf("  |%s|\n", strbuf_text(&text));
	}
	putchar('\n');
}

/* Returns NULL, having said why, if that fails. */
static struct shown_pattern *show_pattern(const struct tried_module *module)
{
	struct config *config = configure(module);
	struct error error;

	if (!config)
		return NULL;

	struct shown_pattern *shown = pattern_show(&config->panel, &error);

	if (shown) {
		printf("\nThe display should now show this%s:\n",
		       module_is_oled(module) ? ", with a thin line along all four edges" : "");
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
	bool (*applies)(const struct tried_module *module);
	enum module_key key;
	const char *values[5]; /* ends with NULL */
	const char *advice;
};

static bool has_two_roms(const struct tried_module *module)
{
	return !module_is_oled(module) && !module_has(module, MODEL, "st7032");
}

static bool has_backpack(const struct tried_module *module)
{
	return module_has(module, MODEL, "hd44780") &&
	       (module_has(module, INTERFACE, "") || module_has(module, INTERFACE, "pcf8574"));
}

static bool is_16x1(const struct tried_module *module)
{
	return module_has(module, SIZE, "16x1");
}

static bool has_usual_wiring(const struct tried_module *module)
{
	return has_backpack(module) && !strstr(module->values[PINS], "rs=");
}

static bool has_rs_on_6(const struct tried_module *module)
{
	return strstr(module->values[PINS], "rs=6");
}

static bool has_rs_on_4(const struct tried_module *module)
{
	return strstr(module->values[PINS], "rs=4");
}

static bool is_sh1107(const struct tried_module *module)
{
	return module_has(module, MODEL, "sh1107");
}

/* Whether an SSD1306, an SH1106 and an SSD1309 all come in its size. */
static bool is_usual_oled(const struct tried_module *module)
{
	return module_is_oled(module) && !is_sh1107(module) &&
	       (module_has(module, SIZE, "") || strstr(module->values[SIZE], "128x"));
}

static bool is_other_oled(const struct tried_module *module)
{
	return module_is_oled(module) && !is_usual_oled(module);
}

static bool is_st7032(const struct tried_module *module)
{
	return module_has(module, MODEL, "st7032");
}

static bool is_aip31068(const struct tried_module *module)
{
	return module_has(module, MODEL, "aip31068");
}

static bool has_mcp230xx(const struct tried_module *module)
{
	return module_has(module, MODEL, "hd44780") && !has_backpack(module);
}

static bool is_native(const struct tried_module *module)
{
	return has_two_roms(module) && !module_has(module, MODEL, "hd44780") &&
	       !is_aip31068(module);
}

/* The wirings of PCF8574 backpacks other than the usual one. */
#define RS_ON_6(light) "rs=6, rw=5, e=4, light=" light ", d4=0, d5=1, d6=2, d7=3"
#define RS_ON_4(light) "rs=4, rw=5, e=6, light=" light ", d4=0, d5=1, d6=2, d7=3"

#define UNLIT "that, but the light is off"
#define CHECK_JUMPER "Check the jumper at the end of the backpack."
#define CHECK_OLED                                                                               \
	"Check the supply and the wiring. If the module has a RES pin, it must be high, or on\n" \
	"SPI go to the GPIO line that you named."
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
	{ "nothing, or no left edge and noise at the right", is_usual_oled, MODEL,
	  { "ssd1306", "sh1106", "ssd1309" }, CHECK_OLED },
	{ "nothing", is_other_oled, MODEL, { NULL }, CHECK_OLED },
	{ "that, but shifted or wrapped around", is_sh1107, COLUMN_OFFSET, { "", "96", "32", "0" },
	  "Check the size. Otherwise go on with \"exactly that\", and then change column_offset\n"
	  "(0 to 127) under [display]." },
	{ "that, but upside down", module_is_oled, FLIP, { "", "yes" },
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
static void apply_remedy(struct tried_module *module, const struct remedy *remedy, size_t tries)
{
	size_t count = 0, next = 0;

	for (; remedy->values[count]; count++)
		if (module_has(module, remedy->key, remedy->values[count]) &&
		    remedy->values[count + 1])
			next = count + 1;
	if (count == 0 && remedy->advice) {
		puts(remedy->advice);
	} else if (count == 0) {
		module_ask_size(module);
	} else {
		if (tries % count == 0)
			printf("None of the values of %s helped.\n%s\n",
			       module_key_names[remedy->key], remedy->advice);
		module_set(module, remedy->key, remedy->values[next]);
		printf("Trying %s = %s\n", module_key_names[remedy->key],
		       *remedy->values[next] ? remedy->values[next] : "(the default)");
	}
}

bool module_try_until_right(struct tried_module *module)
{
	size_t tries[ARRAY_LEN(remedies)] = { 0 };

	for (struct shown_pattern *shown; (shown = show_pattern(module));) {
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

		pattern_release(shown);
		if (choice == 0 || choice > count)
			return choice == 0;
		apply_remedy(module, offered[choice - 1], ++tries[offered[choice - 1] - remedies]);
	}
	return false;
}
