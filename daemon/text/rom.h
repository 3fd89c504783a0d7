/* The character ROMs of the HD44780 and its kin. */
#ifndef LCDMUX_TEXT_ROM_H
#define LCDMUX_TEXT_ROM_H

#include <stdint.h>

#include "text/charset.h"

/* The code that draws a character or another of the same shape, or 0 if the ROM has none. */
uint8_t rom_code(enum rom rom, uint32_t character);

/* The character at a code; a space where the ROM is blank or has nothing that we use. */
uint32_t rom_character(enum rom rom, uint8_t code);

#endif
