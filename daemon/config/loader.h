/* A configuration while it is being read. For this folder. */
#ifndef LCDMUX_CONFIG_LOADER_H
#define LCDMUX_CONFIG_LOADER_H

#include "config/ini.h"
#include "config/keys.h"

struct loader {
	struct config *config;
	struct mistakes *mistakes;
	struct ini_lines lines;
	json_t *seen; /* from "SECTION NAME KEY" to the index of the line that has it */
	const char *instance;
};

/* The line that gave a key, or NULL. name is "" for a section without one, and so is key to ask
 * for a header. */
const struct ini_line *loader_line_of(const struct loader *loader, const char *section,
				      const char *name, const char *key);

/* Fills in the defaults that depend on other keys, and checks the keys against each other. */
void loader_complete(struct loader *loader);

#endif
