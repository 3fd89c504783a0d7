#include "tests/display/model/lcd.h"

#include <string.h>

#include "tests/unit.h"

/* The slower of the data sheets' two columns, in nanoseconds. */
enum { E_CYCLE = 1000, E_HIGH = 450, RS_SET_UP = 60, DATA_SET_UP = 195, HOLD = 20 };
enum { POWER_ON = 40000000 };

struct lcd lcd;

void lcd_fault(const char *what)
{
	if (lcd.faults++ == 0)
		lcd.first_fault = what;
}

void lcd_power_on(void)
{
	memset(lcd.ddram, ' ', sizeof(lcd.ddram));
	memset(lcd.cgram, 0x15, sizeof(lcd.cgram));
	lcd.counter = lcd.shift = 0;
	lcd.step = 1;
	lcd.in_cgram = lcd.auto_shift = lcd.on = lcd.underline = lcd.blink = lcd.two_lines = false;
	lcd.eight_bit = true;
	lcd.half = -1;
	lcd.busy_until = lcd.now + POWER_ON;
}

void lcd_scramble(uint64_t *seed)
{
	bool *flags[] = { &lcd.in_cgram, &lcd.auto_shift, &lcd.on,	 &lcd.underline,
			  &lcd.blink,	 &lcd.two_lines,  &lcd.eight_bit };

	for (size_t i = 0; i < sizeof(lcd.ddram); i++)
		lcd.ddram[i] = (uint8_t)random_below(seed, 256);
	for (size_t i = 0; i < sizeof(lcd.cgram); i++)
		lcd.cgram[i] = (uint8_t)random_below(seed, 32);
	for (size_t i = 0; i < sizeof(flags) / sizeof(flags[0]); i++)
		*flags[i] = random_below(seed, 2);
	lcd.counter = (int)random_below(seed, 40);
	lcd.shift = (int)random_below(seed, 40);
	lcd.step = random_below(seed, 2) ? 1 : -1;
	lcd.eight_bit |= lcd.serial;
	lcd.half = !lcd.eight_bit && random_below(seed, 2) ? (int)random_below(seed, 16) : -1;
}

static int modulo(int value, int size)
{
	return (value % size + size) % size;
}

static void advance(int step)
{
	if (lcd.in_cgram) {
		lcd.counter = modulo(lcd.counter + step, 64);
	} else if (lcd.two_lines) {
		int along = modulo(lcd.counter / 0x40 * 40 + lcd.counter % 0x40 + step, 80);

		lcd.counter = along / 40 * 0x40 + along % 40;
	} else {
		lcd.counter = modulo(lcd.counter + step, 80);
	}
}

static void store(uint8_t byte)
{
	if (lcd.in_cgram) {
		lcd.cgram[lcd.counter] = byte & 0x1f;
		lcd.glyph_bytes++;
	} else {
		lcd.ddram[lcd.counter] = byte;
		lcd.shift += lcd.auto_shift ? lcd.step : 0;
		lcd.data_bytes++;
	}
	advance(lcd.step);
}

static void go_home(bool clear)
{
	lcd.counter = lcd.shift = 0;
	lcd.in_cgram = false;
	lcd.busy_until = lcd.now + lcd.clear_ns;
	if (clear) {
		memset(lcd.ddram, ' ', sizeof(lcd.ddram));
		lcd.step = 1;
		lcd.clears++;
	}
}

static void move(bool whole_display, int step)
{
	if (whole_display)
		lcd.shift -= step;
	else
		advance(step);
}

static void command(uint8_t byte)
{
	lcd.commands++;
	if (byte & 0xc0) {
		lcd.in_cgram = !(byte & 0x80);
		lcd.counter = byte & (lcd.in_cgram ? 0x3f : 0x7f);
	} else if (byte & 0x20) {
		lcd.eight_bit = byte & 0x10;
		lcd.two_lines = byte & 0x08;
		if (lcd.serial && !lcd.eight_bit)
			lcd_fault("DL was cleared on a serial interface");
	} else if (byte & 0x10) {
		move(byte & 0x08, byte & 0x04 ? 1 : -1);
	} else if (byte & 0x08) {
		lcd.on = byte & 0x04;
		lcd.underline = byte & 0x02;
		lcd.blink = byte & 0x01;
	} else if (byte & 0x04) {
		lcd.step = byte & 0x02 ? 1 : -1;
		lcd.auto_shift = byte & 0x01;
	} else if (byte) {
		go_home(byte == 0x01);
	}
}

static bool is_ready(void)
{
	if (lcd.now < lcd.busy_until)
		lcd_fault("an operation came while the controller was busy");
	return lcd.now >= lcd.busy_until;
}

void lcd_execute(bool is_data, uint8_t byte)
{
	if (!is_ready())
		return;
	lcd.busy_until = lcd.now + lcd.write_ns;
	if (is_data)
		store(byte);
	else
		command(byte);
	if (lcd.after_operation)
		lcd.after_operation();
}

static void latch(struct lcd_pins pins)
{
	int first = lcd.half;

	if (!lcd.eight_bit && first < 0) {
		if (pins.rw || is_ready())
			lcd.half = pins.data >> 4;
		return;
	}
	lcd.half = -1;
	if (!pins.rw)
		lcd_execute(pins.rs,
			    first < 0 ? pins.data : (uint8_t)(first << 4 | pins.data >> 4));
	else if (pins.rs)
		advance(lcd.step);
}

static void require(int64_t since, int64_t duration, const char *what)
{
	if (lcd.now - since < duration)
		lcd_fault(what);
}

void lcd_drive(struct lcd_pins pins)
{
	struct lcd_pins before = lcd.pins;
	bool rs_changes = pins.rs != before.rs || pins.rw != before.rw;
	bool data_changes = pins.data != before.data;

	lcd.pins = pins;
	if (before.e && !pins.e && !before.rw) {
		require(lcd.e_rose, E_HIGH, "E was not high for long enough");
		require(lcd.data_changed, DATA_SET_UP, "data had not settled when E fell");
		lcd.e_fell = lcd.now;
	}
	if (rs_changes || data_changes)
		require(lcd.e_fell, HOLD, "data or RS was not held after E fell");
	if (rs_changes && pins.e)
		lcd_fault("RS or R/W changed while E was high");
	lcd.rs_changed = rs_changes ? lcd.now : lcd.rs_changed;
	lcd.data_changed = data_changes ? lcd.now : lcd.data_changed;
	if (!before.e && pins.e) {
		require(lcd.rs_changed, RS_SET_UP, "RS had not settled when E rose");
		require(lcd.e_rose, E_CYCLE, "E was cycled too fast");
		lcd.e_rose = lcd.now;
	}
	if (before.e && !pins.e)
		latch(before);
}

/* The address behind a cell, or -1 if it is not driven. */
static int address_of(int row, int col)
{
	int line = lcd.split ? col / 8 : row % 2;
	int along = (lcd.split ? col % 8 : row / 2 * lcd.cols + col) + lcd.shift;

	if (!lcd.on || (line && !lcd.two_lines))
		return -1;
	return line * 0x40 + modulo(along, lcd.two_lines ? 40 : 80);
}

struct cell lcd_cell(int index)
{
	int address = address_of(index / lcd.cols, index % lcd.cols);
	struct cell cell = { .code = address < 0 ? ' ' : lcd.ddram[address] };

	if (cell.code < 0x10) {
		memcpy(cell.glyph.rows, &lcd.cgram[cell.code % 8 * 8], 8);
		cell.custom = true;
		cell.code = 0;
	}
	return cell;
}

bool lcd_cell_shows(int index, const struct cell *cell)
{
	struct cell shown = lcd_cell(index);

	return shown.code == cell->code && memcmp(&shown.glyph, &cell->glyph, 8) == 0;
}

bool lcd_shows_cells(const struct frame *frame)
{
	for (int i = 0; i < lcd.cols * lcd.rows; i++)
		if (!lcd_cell_shows(i, &frame->cells[i]))
			return false;
	return true;
}

bool lcd_shows_cursor(const struct cursor *cursor)
{
	return lcd.underline == (cursor->style == CURSOR_UNDERLINE) &&
	       lcd.blink == (cursor->style == CURSOR_BLOCK) &&
	       (cursor->style == CURSOR_OFF ||
		(!lcd.in_cgram && lcd.counter == address_of(cursor->row, cursor->col)));
}
