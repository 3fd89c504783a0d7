/* The sections and keys of the configuration, each declared once in sections/. For this folder. */
#ifndef LCDMUX_CONFIG_SECTIONS_H
#define LCDMUX_CONFIG_SECTIONS_H

#include "config/config.h"

struct loader;

/* The offset of a key's field, in a section without a name. */
#define CONFIG(member) offsetof(struct config, member)

/* One KEY = VALUE on its way into the configuration. */
struct assignment {
	const char *key;
	const char *value;
	void *field; /* where it goes; the parser knows the type */
	const struct config *config;
	const char *file;
	json_t *named_files; /* as for config_parse_again() */
	struct error *error;
};

enum key_flags {
	KEY_FREE_TEXT = 1 << 0, /* unquoted, it runs to the end of the line */
	KEY_MAY_BE_EMPTY = 1 << 1,
	KEY_REQUIRED = 1 << 2,
	KEY_DEFAULT = 1 << 3,	  /* its example is its default */
	KEY_NUMBERED = 1 << 4,	  /* row1 to row32, into an array of strings */
	KEY_LONG = 1 << 5,	  /* """ opens a value of several lines */
	KEY_ALTERNATIVE = 1 << 6, /* its example clashes with the others, so help comments it out */
};

struct key {
	const char *name;
	bool (*parse)(const struct assignment *assignment);
	size_t offset; /* of its field in what the section fills */
	unsigned flags;
	const char *example;
	const char *summary;
};

struct section {
	const char *name;
	const struct key *keys; /* ended by a NULL name */
	/* For those that have names, as in [screen NAME]; the others fill struct config itself. */
	size_t limit;
	bool (*check_name)(const char *name, struct error *error);
	size_t (*add)(struct config *config, const char *name); /* returns its index */
	void *(*item)(struct config *config, size_t index);

	/* Optional. Once all keys are read: fills in the defaults that depend on other keys, and
	 * checks the keys against each other. */
	void (*complete)(const struct loader *loader);
	/* Frees what its keys own, after mistakes too. */
	void (*release)(struct config *config);
};

extern const struct section display_section, server_section, mqtt_section, source_section,
	screen_section, glyph_section, button_section, encoder_section, action_section,
	menu_section, web_section, lcdproc_section, homeassistant_section;

/* Ended by NULL. */
extern const struct section *const config_sections[];

/* Whether any section has such a key with KEY_LONG. */
bool key_may_be_long(const char *name);

/* Both ignore letter case, and fail with a suggestion. number is 0 unless KEY_NUMBERED. */
const struct section *section_find(const char *name, struct error *error);
const struct key *key_find(const struct section *section, const char *name, int *number,
			   struct error *error);

#endif
