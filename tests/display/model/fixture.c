#include "tests/display/model/fixture.h"

#include <errno.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <string.h>

const struct setup every_bus[] = {
	{ .model = "rw1063" },
	{ .model = "rw1063", .khz = 250 },
	{ .model = "rw1063", .khz = 400 },
	{ .model = "rw1063", .khz = 400, .slowdown = 3 },
	{ .model = "hd44780" },
	{ .model = "hd44780", .khz = 400 },
	{ .model = "hd44780", .khz = 400, .slowdown = 2 },
	{ .model = "hd44780", .pins = "rs=6, rw=5, e=4, d4=0, d5=1, d6=2, d7=3, light=!7" },
	{ .model = "hd44780", .interface = "gpio", .pins = GPIO_4_BIT },
	{ .model = "hd44780", .interface = "gpio", .pins = GPIO_8_BIT },
	{ .model = "rw1063", .interface = "spi", .pins = SPI_PINS, .khz = 2000 },
};
const size_t every_bus_count = ARRAY_LEN(every_bus);

struct panel_settings settings;

/* Its clock stands still, except that try_heal() moves it on to the next heal. */
static struct refresher *panel;
static msec panel_time;

#define HEAL_PERIOD MINUTE

static void configure(struct setup setup)
{
	const char *interface = setup.interface ? setup.interface : "";
	struct error error;
	const char *key;

	settings = (struct panel_settings){
		.width = setup.cols,
		.height = setup.rows,
		.split = setup.split,
		.bus_hz = 1000 * (setup.khz ? setup.khz : 100),
		.slowdown = setup.slowdown > 0 ? setup.slowdown : 1,
		.heal = NEVER,
	};
	snprintf(settings.device, sizeof(settings.device), "%s",
		 strcmp(interface, "gpio") == 0	 ? "/dev/gpiochip900"
		 : strcmp(interface, "spi") == 0 ? "/dev/spidev900.0"
						 : "/dev/i2c-900");
	assert_true(panel_parse_model(setup.model, &settings, &error));
	assert_true(!setup.interface || panel_parse_interface(interface, &settings, &error));
	assert_true(!setup.pins || panel_parse_pins(setup.pins, &settings, &error));
	assert_true(panel_settings_complete(&settings, &key, &error));
}

/* From the data sheets rather than the driver's table, and with the slowest oscillator. */
static void build_module(const char *model)
{
	bool fast = strcmp(model, "wh2004a2") == 0 || strcmp(model, "mc20805a") == 0;
	bool classic = strcmp(model, "hd44780") == 0;

	lcd = (struct lcd){
		.now = 1000000000,
		.cols = settings.cols,
		.rows = settings.rows,
		.split = settings.split,
		.serial =
			settings.interface == INTERFACE_I2C || settings.interface == INTERFACE_SPI,
		.write_ns = (int64_t)((fast	 ? 22200
				       : classic ? 44400
						 : 57600) *
				      settings.slowdown),
		.clear_ns = (int64_t)((fast	 ? 912000
				       : classic ? 1824000
						 : 2376000) *
				      settings.slowdown),
	};
	lcd_power_on();
	i2c_model_power_on();
}

void fixture_start(struct setup setup)
{
	assert_int_equal(fixture_stop(NULL), 0);
	configure(setup);
	machine = (struct machine){
		.wiring = settings.pins,
		.i2c = { .backpack = settings.interface == INTERFACE_PCF8574,
			 .address = settings.address,
			 .hz = settings.bus_hz,
			 .functions = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL,
			 .max_length = 8192,
			 .max_messages = 42,
			 .limit_error = EOPNOTSUPP,
			 .nack_error = EREMOTEIO },
	};
	build_module(setup.model);
	fixture_restart_panel();
}

void fixture_restart_panel(void)
{
	struct panel_settings healing = settings;

	healing.heal = HEAL_PERIOD;
	refresher_free(panel);
	panel = refresher_new(&healing);
}

void fixture_start_sized(struct setup setup, int cols, int rows)
{
	setup.cols = cols;
	setup.rows = rows;
	fixture_start(setup);
}

int fixture_stop(void **state)
{
	(void)state;
	refresher_free(panel);
	panel = NULL;
	return machine.open_files;
}

void fixture_power_cycle(void)
{
	lcd_power_on();
	i2c_model_power_on();
	lcd.now = lcd.busy_until;
}

void assert_glass(const struct frame *frame)
{
	for (int i = 0; i < frame->cols * frame->rows; i++)
		if (!lcd_cell_shows(i, &frame->cells[i]))
			fail_msg("%dx%d on %s: cell %d shows code 0x%02x, not 0x%02x (0 is custom)",
				 frame->cols, frame->rows, panel_interface_name(settings.interface),
				 i, lcd_cell(i).code, frame->cells[i].code);
	assert_true(lcd_shows_cursor(&frame->cursor));
	if (described(&settings).can_switch_light)
		assert_int_equal(lcd.pins.light, frame->light);
}

void assert_no_faults(void)
{
	if (lcd.faults)
		fail_msg("%s at %d Hz: %s", panel_interface_name(settings.interface),
			 settings.bus_hz, lcd.first_fault);
}

void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" lacks \"%s\"", text, part);
}

bool try_show(const struct frame *frame)
{
	refresher_take_frame(panel, frame, false);
	while (refresher_run(panel, panel_time) <= panel_time)
		continue;
	return !refresher_health(panel)->faulty;
}

bool try_heal(const struct frame *frame)
{
	uint64_t heals = refresher_health(panel)->heals;

	panel_time += HEAL_PERIOD;
	if (!try_show(frame))
		return false;
	assert_int_equal(refresher_health(panel)->heals, heals + 1);
	return true;
}

void show(const struct frame *frame)
{
	if (!try_show(frame))
		fail_msg("%s", refresher_health(panel)->fault.text);
	assert_glass(frame);
}

void heal(const struct frame *frame)
{
	if (!try_heal(frame))
		fail_msg("%s", refresher_health(panel)->fault.text);
	assert_glass(frame);
}

void assert_show_fails(const struct frame *frame, const char *part)
{
	assert_false(try_show(frame));
	assert_contains(refresher_health(panel)->fault.text, part);
	assert_int_equal(machine.open_files, 0);
}

/* Two of these differ in every row, so a half-written one looks like neither. */
static struct cell custom_cell(uint32_t number)
{
	struct cell cell = { .custom = true };

	for (uint32_t row = 0; row < GLYPH_HEIGHT; row++)
		cell.glyph.rows[row] = (number + 3 * row) % 32;
	return cell;
}

struct frame frame_of(const char *text)
{
	struct frame frame = { .cols = settings.cols,
			       .rows = settings.rows,
			       .power = true,
			       .light = true,
			       .brightness = FULL_BRIGHTNESS,
			       .color = COLOR_WHITE };
	int row = 0, col = 0;
	bool custom = false;

	for (int i = 0; i < frame.cols * frame.rows; i++)
		frame.cells[i].code = ' ';
	for (; *text; text++) {
		if (*text == '\n') {
			row++;
			col = 0;
		} else if (*text == '*') {
			custom = true;
		} else {
			frame.cells[row * frame.cols + col++] =
				custom && *text >= 'A' && *text <= 'Z'
					? custom_cell((uint32_t)(*text - 'A'))
					: (struct cell){ .code = (uint8_t)*text };
		}
	}
	return frame;
}

/* Glyphs from a window of eight that wanders through twenty, some of them alike in most rows. */
static void change_cells(struct frame *frame, uint64_t *seed)
{
	uint32_t count = (uint32_t)(frame->cols * frame->rows);
	uint32_t window = random_below(seed, 13), share = 1 + random_below(seed, 12);

	for (uint32_t i = 0; i < count; i++) {
		struct cell *cell = &frame->cells[i];
		bool outside = cell->custom && cell->character - window >= GLYPH_SLOTS;

		if (!outside && random_below(seed, share) != 0)
			continue;
		if (random_below(seed, 2)) {
			*cell = (struct cell){ .code = (uint8_t)(0x10 + random_below(seed, 0xf0)) };
			continue;
		}
		uint32_t number = window + random_below(seed, GLYPH_SLOTS);

		*cell = custom_cell(number / 2);
		cell->glyph.rows[number % GLYPH_HEIGHT] ^= number % 2;
		cell->character = number;
	}
}

void change_at_random(struct frame *frame, uint64_t *seed)
{
	if (random_below(seed, 8) != 0)
		change_cells(frame, seed);
	if (random_below(seed, 4) == 0)
		frame->light = !frame->light;
	if (random_below(seed, 3) == 0) {
		frame->cursor = (struct cursor){ .style = random_below(seed, 3) };
		if (frame->cursor.style != CURSOR_OFF) {
			frame->cursor.row = (int)random_below(seed, (uint32_t)frame->rows);
			frame->cursor.col = (int)random_below(seed, (uint32_t)frame->cols);
		}
	}
}
