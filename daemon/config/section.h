/* How a section of the configuration is declared. Parsing, --help-config and the messages about
 * mistakes all derive from its table of keys. services/lcdproc/settings.c is a short example. */
#pragma once

#include "board/control.h"
#include "board/user_text.h"
#include "config/config.h"
#include "config/ini.h"
#include "proto/command.h"

/* One KEY = VALUE on its way into the configuration. */
struct assignment {
	const char *key;
	const char *value;
	void *field; /* where it goes; the assigner knows the type */
	const struct config *config;
	const char *file;
	struct error *error;
	bool is_long; /* the value stood between lines of """ */
};

/* Parses a value into its field, or sets the error. */
typedef bool assigner(const struct assignment *assignment);

enum key_flags {
	KEY_FREE_TEXT = 1 << 0, /* unquoted, it runs to the end of the line */
	KEY_MAY_BE_EMPTY = 1 << 1,
	KEY_REQUIRED = 1 << 2,
	KEY_DEFAULT = 1 << 3,	  /* its example is its default */
	KEY_NUMBERED = 1 << 4,	  /* row1 to row32, into an array of strings */
	KEY_LONG = 1 << 5,	  /* """ opens a value of several lines */
	KEY_ALTERNATIVE = 1 << 6, /* its example clashes with the others, so help comments it out */
	KEY_MAY_BE_SAVED = 1 << 7, /* saved pages, which come from the network, may have it */
};

struct key {
	const char *name;
	assigner *parse;
	size_t offset; /* of its field in the section's settings */
	unsigned flags;
	const char *example;
	const char *summary; /* or NULL, if the example says it all */
};

/* A configuration while it is being read. */
struct loader {
	struct config *config;
	struct mistakes *mistakes;
	const char *instance; /* or NULL */
	struct ini_lines lines;
	json_t *seen; /* from "SECTION NAME KEY" to the index of the line that has it */
};

/* A reason for which keys that are accepted can have no effect. Each of them that is given then
 * gets a note, from the first rule that applies to it. */
struct no_effect_rule {
	/* Takes the section's settings, or those of one name, in a configuration that is valid. */
	bool (*applies)(const struct config *config, const void *settings);
	/* With spaces between. NULL stands for all but the section's first, which switches it on.
	 */
	const char *keys;
	const char *reason; /* what is the case; what to try */
};

/* Only name and keys are required. A section without keys is one that this build leaves out. */
struct section {
	const char *name;
	const struct key *keys;	   /* ended by a NULL name */
	const char *listed_before; /* the section that follows it in the help; by default none */
	/* Of its settings, which start as zeroes. With 0, the offsets are into struct config. */
	size_t size;

	/* For a section with names, as in [screen NAME]: how many there may be. */
	size_t limit;
	bool (*check_name)(const char *name, struct error *error);
	/* Starts the settings of one name. Without it, their first member is `char *name`. */
	void (*init)(void *item, const char *name);
	bool may_be_saved;

	/* Runs when all headers have been read, and no key yet. */
	void (*prepare)(const struct loader *loader);
	/* Runs for the settings of each name when all keys have been read, to check them together.
	 */
	void (*check)(const struct loader *loader, void *item);
	/* Runs once after that, even if the files lack the section. */
	void (*complete)(const struct loader *loader);
	const struct no_effect_rule *no_effect; /* ended by { 0 } */
	/* Calls loader_note() for whatever else is allowed but suspect. It runs last, and only if
	 * there is no mistake, even if the files lack the section. */
	void (*note)(const struct loader *loader);
	/* Frees what the settings, or those of one name, own. It also runs after mistakes. */
	void (*release)(void *settings);
};

/* The key of [source] that makes a source of one kind. It assigns the source's `address`. Give it
 * KEY_ALTERNATIVE, since the one key without that, `topic`, is what the help and mistakes advise.
 */
struct source_key {
	struct key key;
	const struct source_kind *kind;
	/* Optional: checks a source that has this key against the rest of the configuration, and
	 * fills in the defaults of its kind. */
	void (*check)(const struct loader *loader, struct source_settings *source);
};

/* The registry. Everything is registered before the first configuration is read. */

void config_register_section(const struct section *section);
void config_register_source_key(const struct source_key *source_key);
/* Copies a key of [source] that makes no kind. */
void config_register_further_source_key(const struct key *key);

/* The core's sections. */
extern const struct section display_section, server_section, source_section, screen_section,
	glyph_section, menu_section, words_section;

/* All sections in the order of the help, ended by NULL. */
const struct section *const *config_sections(void);

/* Ignores letter case, and fails with a suggestion. */
const struct section *section_find(const char *name, struct error *error);

/* Ignores letter case, and fails with a suggestion. *number is 0 unless it has KEY_NUMBERED. */
const struct key *key_find(const struct section *section, const char *name, int *number,
			   struct error *error);

/* The key with exactly this name, or NULL. */
const struct key *key_named(const struct section *section, const char *name);

/* Whether any section has such a key with KEY_LONG. */
bool key_may_be_long(const char *name);

/* The kind of source that this key of [source] makes, or NULL. */
const struct source_kind *source_kind_of_key(const char *key);

/* Adds the notes of a section, whose settings have been checked. */
void loader_note_section(const struct loader *loader, const struct section_settings *settings);

/* For the hooks of a section. */

/* The line that gave a key, or NULL. name is "" for a section without one. With "" for key, it is
 * the line of the header. */
const struct ini_line *loader_line_of(const struct loader *loader, const char *section,
				      const char *name, const char *key);

/* The same for a section without a name. It also works in prepare(). */
const struct ini_line *loader_given(const struct loader *loader, const char *section,
				    const char *key);

/* Reports a mistake at a key's line, if the key is there. */
void loader_blame(const struct loader *loader, const char *section, const char *key,
		  const char *text);

/* Adds a note for --check and the log. It is about that line, unless that is NULL. */
void loader_note(const struct loader *loader, const struct ini_line *line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Whether a mistake has been reported at the line, which may be NULL. */
bool loader_has_mistake(const struct loader *loader, const struct ini_line *line);

/* Whether a listener is beyond loopback with no `allow` under [server]. */
bool loader_admits_anyone(const struct loader *loader, const struct listen_settings *listen);

/* Blames the section's `listen` if neither `allow` nor a token guards it. */
void loader_check_exposure(const struct loader *loader, const char *section,
			   const struct listen_settings *listen, bool has_token);

/* Conditions of a no_effect_rule that several sections share. */
bool display_has_no_color(const struct config *config, const void *settings);
bool display_is_no_oled(const struct config *config, const void *settings);

/* The kinds of value that several sections share, by the type of their field. */

/* char * */
assigner assign_text, assign_shown_text, assign_row, assign_page, assign_condition, assign_command,
	assign_path, assign_readable_path, assign_secret_file, assign_bearer_file;
/* bool */
assigner assign_switch;
/* uint32_t */
assigner assign_color;
/* msec; a period may be `never` */
assigner assign_duration, assign_period;

/* For writing further assigners. */

/* Fills a char * field with a template that compiles, and may read `value` if has_value. */
bool assign_template(const struct assignment *assignment, enum user_text_kind kind, bool has_value);

/* Fills a struct listen_settings. */
bool assign_addresses(const struct assignment *assignment, int default_port);

/* Appends the items between commas that are not empty. */
bool split_list(const struct assignment *assignment, struct strings *out);

/* Fills a struct menu_target from "light.hall" or "light.hall as Hall". */
bool assign_entity_target(const struct assignment *assignment, enum control_use use);

/* Whether a protocol line has a meaning without a connection. */
bool check_command_line(const struct config *config, const char *text, enum verb *verb,
			struct error *error);
