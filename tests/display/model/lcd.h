/* A strict model of the controller, from its data sheets and independent of the driver. Whatever
 * breaks their rules is counted in faults; an operation that comes too early is also lost. */
#pragma once

#include "text/frame.h"

struct lcd_pins {
	bool rs, rw, e, light;
	uint8_t data;
};

struct lcd {
	int64_t now; /* simulated nanoseconds */

	int cols, rows;
	bool split, serial;
	int64_t write_ns, clear_ns;

	uint8_t ddram[128], cgram[64];
	int counter, step, shift;
	bool in_cgram, auto_shift, on, underline, blink, two_lines, eight_bit;
	int half; /* the first nibble of a byte, or -1 */
	int64_t busy_until;

	struct lcd_pins pins;
	int64_t rs_changed, data_changed, e_rose, e_fell;

	int commands, data_bytes, glyph_bytes, clears, faults;
	const char *first_fault;
	void (*after_operation)(void);
};

extern struct lcd lcd;

void lcd_fault(const char *what);
void lcd_power_on(void);

/* Leaves every register and memory cell as noise might. */
void lcd_scramble(uint64_t *seed);

/* The two ways in: a whole byte from a serial interface, and the parallel bus. */
void lcd_execute(bool is_data, uint8_t byte);
void lcd_drive(struct lcd_pins pins);

/* What a person sees in a cell, counted row by row. Its character is left 0. */
struct cell lcd_cell(int index);
bool lcd_cell_shows(int index, const struct cell *cell);
bool lcd_shows_cells(const struct frame *frame);
bool lcd_shows_cursor(const struct cursor *cursor);
