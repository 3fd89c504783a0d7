/* A configuration while it is being read. For this folder. */
#ifndef LCDMUX_CONFIG_LOADER_H
#define LCDMUX_CONFIG_LOADER_H

#include "config/ini.h"
#include "config/sections.h"

struct loader {
	struct config *config;
	struct mistakes *mistakes;
	struct ini_lines lines;
	json_t *seen; /* from "SECTION NAME KEY" to the index of the line that has it */
	const char *instance;
	json_t *named_files;
};

/* The line that gave a key, or NULL. name is "" for a section without one, and so is key to ask
 * for a header. */
const struct ini_line *loader_line_of(const struct loader *loader, const char *section,
				      const char *name, const char *key);

/* The same for a section without a name. */
const struct ini_line *loader_given(const struct loader *loader, const char *section,
				    const char *key);

/* Reports a mistake at a key's line, if the key is there. */
void loader_blame(const struct loader *loader, const char *section, const char *key,
		  const char *text);

/* Accepts NULL. */
bool loader_has_mistake(const struct loader *loader, const struct ini_line *line);

/* Whether it listens beyond loopback. */
bool listen_is_exposed(const struct listen_settings *listen);

/* Whether it does so with no `allow`. */
bool loader_admits_anyone(const struct loader *loader, const struct listen_settings *listen);

/* Blames the section's `listen` if neither `allow` nor a token guards it. */
void loader_check_exposure(const struct loader *loader, const char *section,
			   const struct listen_settings *listen, bool has_token);

#endif
