/* A batch: a list of operations for the controller, each with the time that it keeps the controller
 * busy. diff.c writes batches, and a bus sends them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "display/settings.h"

/* The HD44780's instructions, each followed by its flags. */
enum {
	LCD_HOME = 0x02,
	LCD_ENTRY_MODE = 0x04,
	LCD_ENTRY_RIGHTWARDS = 0x02,
	LCD_DISPLAY = 0x08,
	LCD_DISPLAY_ON = 0x04,
	LCD_DISPLAY_UNDERLINE = 0x02,
	LCD_DISPLAY_BLOCK = 0x01,
	LCD_FUNCTION = 0x20,
	LCD_FUNCTION_8_BIT = 0x10,
	LCD_FUNCTION_2_LINES = 0x08,
	LCD_CGRAM_ADDRESS = 0x40,
	LCD_DDRAM_ADDRESS = 0x80,
};

enum op_kind {
	OP_COMMAND,
	OP_DATA,
	OP_HALF_COMMAND, /* the upper four bits alone, on a 4-bit bus */
	OP_IDLE,	 /* no instruction: sets the idle levels of the lines, and the light */
};

struct op {
	uint8_t kind; /* an enum op_kind */
	uint8_t byte;
	int32_t busy_ns; /* the least time before the next operation may be latched */
};

/* Two passes over 80 cells and one over 64 glyph rows, at worst with an address for each. */
enum { BATCH_MAX_OPS = 2 * (80 + 64 + 80) + 32 };

/* Bits of the light. One that has no colours uses LIGHT_WHITE or 0. */
enum { LIGHT_RED = 1, LIGHT_GREEN = 2, LIGHT_BLUE = 4, LIGHT_WHITE = 7 };

struct batch {
	const struct panel_settings *settings; /* borrowed */
	int controller;			       /* 1 for the second of a 40x4 */
	unsigned light; /* for the whole batch; a backpack repeats it in every byte */
	size_t count;
	struct op ops[BATCH_MAX_OPS];
};

/* How long an ordinary operation keeps the controller busy. */
int32_t batch_write_ns(const struct panel_settings *settings);

/* Empties the batch. Set its light before sending it. */
void batch_start(struct batch *batch, const struct panel_settings *settings, int controller);

/* Each of these appends one operation. */
void batch_command(struct batch *batch, uint8_t command);
void batch_data(struct batch *batch, uint8_t byte);
void batch_idle(struct batch *batch);

/* Makes the last operation take at least so long. */
void batch_wait(struct batch *batch, int32_t ns);

/* Adds the operations that set every register, from any state, without changing the memories or the
 * picture of a healthy panel. display is the LCD_DISPLAY command to leave in force. If cold, it
 * also waits for a module that may only just have got power. */
void batch_initialise(struct batch *batch, uint8_t display, bool cold);
