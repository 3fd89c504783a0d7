/* An address does not tell one module from another, but its owner's eyes do. */
#ifndef LCDMUX_DISPLAY_APPEARANCE_H
#define LCDMUX_DISPLAY_APPEARANCE_H

#include <stddef.h>

struct appearance {
	const char *looks;
	const char *model, *interface; /* as in [display]; the second is NULL if the model's own */
	const char *sizes[8]; /* the usual one first, up to a NULL; none if the model tells */
};

/* Counts through the modules that can be at this address, the commonest first; NULL past them. */
const struct appearance *probe_appearance(int address, size_t index);

#endif
