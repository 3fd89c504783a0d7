/* A script: what the controller is to be told, and how long each step keeps it busy. The diff
 * writes scripts and the buses play them. */
#ifndef LCDMUX_DISPLAY_HD44780_SCRIPT_H
#define LCDMUX_DISPLAY_HD44780_SCRIPT_H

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
	OP_REST,	 /* no instruction: only the lines at rest, and the light */
};

struct op {
	uint8_t kind; /* an enum op_kind */
	uint8_t byte;
	int32_t busy_ns; /* the next must not be latched sooner after this one */
};

/* Two passes over 80 cells and one over 64 glyph rows, at worst with an address for each. */
enum { SCRIPT_MAX_OPS = 2 * (80 + 64 + 80) + 32 };

/* A plain light is all three or none. */
enum { LIGHT_RED = 1, LIGHT_GREEN = 2, LIGHT_BLUE = 4, LIGHT_WHITE = 7 };

struct script {
	const struct panel_settings *settings; /* borrowed */
	int controller;			       /* 1 for the second of a 40x4 */
	unsigned light; /* throughout; a backpack repeats it with every byte */
	size_t count;
	struct op ops[SCRIPT_MAX_OPS];
};

/* How long most steps take. */
int32_t script_write_ns(const struct panel_settings *settings);

/* Empties the script. Before it is played, set light. */
void script_start(struct script *script, const struct panel_settings *settings, int controller);
void script_command(struct script *script, uint8_t command);
void script_data(struct script *script, uint8_t byte);
void script_rest(struct script *script);

/* Lets the last step take at least so long. */
void script_wait(struct script *script, int32_t ns);

/* Brings every register from any state to ours, without touching the memories or the picture of
 * a healthy panel. display is the LCD_DISPLAY command to leave in force. If cold, it also waits
 * for a module that may only just have got power. */
void script_initialise(struct script *script, uint8_t display, bool cold);

#endif
