#include <stdio.h>
#include <string.h>

#include "display/driver.h"
#include "display/settings.h"
#include "tests/display/model/fixture.h"

#define I2C "/dev/i2c-1"
#define CHIP "/dev/gpiochip0"
#define SPI "/dev/spidev0.0"

struct keys {
	const char *model, *device, *size, *interface, *address, *pins, *bus_speed;
};

static struct error error;
static const char *blamed;

static bool load(struct keys keys)
{
	settings = (struct panel_settings){ .split = true, .slowdown = 1 };
	blamed = "";
	snprintf(settings.device, sizeof(settings.device), "%s", keys.device ? keys.device : "");
	return (!keys.model || panel_parse_model(keys.model, &settings, &error)) &&
	       (!keys.size || panel_parse_size(keys.size, &settings, &error)) &&
	       (!keys.interface || panel_parse_interface(keys.interface, &settings, &error)) &&
	       (!keys.address || panel_parse_address(keys.address, &settings, &error)) &&
	       (!keys.pins || panel_parse_pins(keys.pins, &settings, &error)) &&
	       (!keys.bus_speed || panel_parse_bus_speed(keys.bus_speed, &settings, &error)) &&
	       panel_settings_complete(&settings, &blamed, &error);
}

#define LOAD(...) assert_true(load((struct keys){ __VA_ARGS__ }))

static void without_a_device_the_panel_is_virtual(void **state)
{
	(void)state;
	LOAD(.model = NULL);
	assert_int_equal(settings.interface, INTERFACE_VIRTUAL);
	assert_int_equal(settings.cols * 100 + settings.rows, 2004);
	assert_true(described(&settings).can_switch_light);
	LOAD(.model = "AMC0802B", .interface = "i2c");
	assert_int_equal(settings.interface, INTERFACE_VIRTUAL);
	assert_int_equal(settings.cols * 100 + settings.rows, 802);
	LOAD(.size = "16 X 1");
	assert_true(settings.split);
	LOAD(.size = "20x1");
	assert_false(settings.split);
}

static void a_model_brings_its_defaults(void **state)
{
	(void)state;
	LOAD(.model = "amc2004a", .device = I2C, .size = "20x4");
	assert_int_equal(settings.interface, INTERFACE_I2C);
	assert_int_equal(settings.address, 0x3c);
	assert_false(described(&settings).can_switch_light);
	assert_null(panel_settings_hint(&settings));
	LOAD(.model = "mc20805a", .device = I2C);
	assert_int_equal(settings.interface, INTERFACE_PCF8574);
	assert_int_equal(settings.address, 0x27);
	assert_true(described(&settings).can_switch_light);
	assert_null(panel_settings_hint(&settings));
	LOAD(.model = "wh2004a2", .device = SPI, .interface = "spi", .pins = "rs=25, light=4");
	assert_string_equal(settings.gpio_chip, CHIP);
	assert_int_equal(settings.model->saver, 30 * MINUTE);
	assert_false(described(&settings).can_switch_light);
}

static void a_backpack_may_differ_in_its_light_alone(void **state)
{
	(void)state;
	LOAD(.model = "mc20805a", .device = I2C);
	struct panel_settings usual = settings;

	LOAD(.model = "mc20805a", .device = I2C,
	     .pins = "RS=0,rw=1, e = 2,light=3,d4=4,d5=5,d6=6,d7=7");
	assert_true(panel_settings_equal(&settings, &usual));
	LOAD(.model = "mc20805a", .device = I2C, .pins = "light=!3");
	assert_memory_equal(settings.pins.line, usual.pins.line, sizeof(usual.pins.line));
	assert_false(panel_settings_equal(&settings, &usual));
}

static void a_40x4_may_differ_in_its_enables_alone(void **state)
{
	(void)state;
	LOAD("hd44780", I2C, "40x4", .pins = "rs=0, e=1, e2=2, light=3, d4=4, d5=5, d6=6, d7=7");
	struct panel_settings in_full = settings;

	LOAD("hd44780", I2C, "40x4", .pins = "e=1, e2=2");
	assert_true(panel_settings_equal(&settings, &in_full));
}

static void speeds_are_written_as_people_do(void **state)
{
	static const char *const speeds[] = { "400k",	"400K", "400 kHz",
					      "400000", "0.4M", "400000Hz" };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(speeds); i++) {
		LOAD(.bus_speed = speeds[i]);
		assert_int_equal(settings.bus_hz, 400000);
	}
}

static void suspect_addresses_run_with_a_hint(void **state)
{
	(void)state;
	LOAD(.model = "amc2004a", .device = I2C, .interface = "pcf8574", .address = "0x3c");
	assert_non_null(strstr(panel_settings_hint(&settings), "native I2C live at this address"));
	LOAD(.model = "mc20805a", .device = I2C, .address = "27");
	assert_non_null(strstr(panel_settings_hint(&settings), "0x20 to 0x27"));
	LOAD(.model = "amc2004a", .device = I2C, .address = "0x27");
	assert_non_null(strstr(panel_settings_hint(&settings), "interface = pcf8574"));
}

static void a_native_module_ignores_pins(void **state)
{
	(void)state;
	LOAD(.model = "amc2004a", .device = I2C, .pins = "rs=0, e=2, light=3");
	assert_int_equal(settings.pins.line[PIN_E], -1);
	assert_false(described(&settings).can_switch_light);
}

static void mistakes_say_what_to_do(void **state)
{
	static const struct {
		struct keys keys;
		const char *blamed, *advice;
	} mistakes[] = {
		{ { .address = "0x78" }, "", "use 0x3c" },
		{ { .address = "3c" }, "", "such as 0x3c" },
		{ { .address = "0xff" }, "", "0x03 to 0x77" },
		{ { .model = "amc2004" }, "", "did you mean \"amc2004a\"?" },
		{ { .model = "oled" }, "", "use one of amc2004a, amc0802b" },
		{ { .size = "2004" }, "", "such as 20x4" },
		{ { .size = "4x20" }, "size", "columns first" },
		{ { "rw1063", I2C, .size = "40x4" }, "size", "one controller cannot" },
		{ { "hd44780", I2C, .size = "40x4" }, "size", "such as e2=1" },
		{ { "hd44780", I2C, "40x2", .pins = "e2=1" }, "pins", "remove e2" },
		{ { "hd44780", I2C, "40x4", .pins = "e2=2" }, "pins", "needs pin e" },
		{ { "hd44780", I2C, "40x4", .interface = "mcp23017" }, "size", "no second enable" },
		{ { "hd44780", I2C, "16x2", "mcp23017", .pins = "light=1" },
		  "pins",
		  "remove pins" },
		{ { .size = "16x3" }, "size", "1, 2 or 4 rows" },
		{ { .bus_speed = "400" }, "", "such as 100k" },
		{ { .bus_speed = "100kb" }, "", "such as 100k" },
		{ { .bus_speed = "" }, "", "such as 100k" },
		{ { .pins = "rs" }, "", "not NAME=NUMBER" },
		{ { .pins = "rs=1, rs=2" }, "", "given twice" },
		{ { .pins = "e=!2" }, "", "only light" },
		{ { .device = I2C }, "device", "needs a model" },
		{ { .model = "hd44780", .device = I2C }, "model", "add e.g. size" },
		{ { .model = "amc2004a", .size = "16x2" }, "size", "is 20x4, not 16x2" },
		{ { "mc20805a", I2C, .interface = "i2c" }, "interface", "use interface = pcf8574" },
		{ { .model = "mc20805a", .device = CHIP }, "interface", "set interface = gpio" },
		{ { "amc2004a", I2C, .interface = "spi" }, "interface", "set interface = i2c" },
		{ { "mc20805a", CHIP, .interface = "gpio" }, "interface", "needs pin rs" },
		{ { "mc20805a", I2C, .pins = "light=8" }, "pins", "use 0 to 7" },
		{ { "mc20805a", I2C, .pins = "light=7" }, "pins", "light and d7 are both on 7" },
		{ { "rw1063", SPI, "16x2", "spi", .pins = "rs=1, e=2" }, "pins", "has no pin e" },
		{ { "mc20805a", CHIP, .interface = "gpio",
		    .pins = "rs=0,e=1,d0=2,d4=4,d5=5,d6=6,d7=7" },
		  "pins",
		  "needs pin d1" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(mistakes); i++) {
		assert_false(load(mistakes[i].keys));
		if (!strstr(error.text, mistakes[i].advice))
			fail_msg("\"%s\" lacks \"%s\"", error.text, mistakes[i].advice);
		assert_string_equal(blamed, mistakes[i].blamed);
		assert_true(!*blamed || settings.cols * settings.rows >= 16);
	}
}

static void an_oled_is_known_and_offered_only_if_the_build_has_oleds(void **state)
{
	(void)state;
	assert_int_equal(load((struct keys){ .model = "SH1106" }), LCDMUX_WITH_OLED);
	assert_true(LCDMUX_WITH_OLED || strstr(error.text, "OLEDs were left out of this build"));
	assert_string_equal(probe_appearance(0x3c, 0)->model,
			    LCDMUX_WITH_OLED ? "ssd1306" : "hd44780");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(without_a_device_the_panel_is_virtual),
		cmocka_unit_test(a_model_brings_its_defaults),
		cmocka_unit_test(a_backpack_may_differ_in_its_light_alone),
		cmocka_unit_test(a_40x4_may_differ_in_its_enables_alone),
		cmocka_unit_test(speeds_are_written_as_people_do),
		cmocka_unit_test(suspect_addresses_run_with_a_hint),
		cmocka_unit_test(a_native_module_ignores_pins),
		cmocka_unit_test(mistakes_say_what_to_do),
		cmocka_unit_test(an_oled_is_known_and_offered_only_if_the_build_has_oleds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
