/* Cutting text to a number of bytes. */
#ifndef LCDMUX_TEMPLATE_PRINT_H
#define LCDMUX_TEMPLATE_PRINT_H

#include <string.h>

/* How many leading bytes fit in room without splitting a code point. */
static inline size_t print_fitting_bytes(const char *text, size_t room)
{
	size_t length = strnlen(text, room);

	while (length && ((unsigned char)text[length] & 0xc0) == 0x80)
		length--;
	return length;
}

#endif
