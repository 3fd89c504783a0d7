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
	struct config *config;
	const char *file;
	struct error *error;
	bool is_long; /* the value stood between lines of """ */
};

/* Parses a value into its field, or sets the error. What it allocates goes to config_own(). */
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
	json_t *seen;	      /* from "SECTION NAME KEY" to the index of the line that has it */
	struct block *blocks; /* by the index of a header's line */

	/* While check() or note() runs: whose settings it has. Without a name, that is "". */
	const char *section, *name;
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
	/* Starts the settings of one name, which the configuration owns. Without it, their first
	 * member is `char *name`. */
	void (*init)(void *item, char *name);
	bool may_be_saved;

	/* The hooks, in the order in which they run. Those that take settings run for each name, or
	 * once for a section without names, even if the files lack it. */

	/* Runs when all headers have been read, and no key yet. */
	void (*prepare)(const struct loader *loader);
	/* Checks the keys together, and fills in defaults that depend on other keys. */
	void (*check)(const struct loader *loader, void *settings);
	/* Checks the settings of all names together. */
	void (*check_all)(const struct loader *loader);
	/* Why a key that is given has no effect, as "what is the case; what to try"; or NULL. It
	 * runs only if there is no mistake. */
	const char *(*no_effect)(const struct config *config, const void *settings,
				 const char *key);
	/* Calls loader_note() for whatever else is allowed but suspect, if there is no mistake. */
	void (*note)(const struct loader *loader, void *settings);
	/* Frees what free() cannot, and so config_own() cannot take. It also runs after mistakes.
	 */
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

/* For assigners and the hooks of a section. */

/* Takes over memory, which may be NULL, and returns it. It is freed with the configuration. */
void *config_own(struct config *config, void *memory);

/* The line that gave a key, or NULL. name is "" for a section without one. With "" for key, it is
 * the line of the header. */
const struct ini_line *loader_line_of(const struct loader *loader, const char *section,
				      const char *name, const char *key);

/* The same for the settings that check() or note() has been given. */
const struct ini_line *loader_line(const struct loader *loader, const char *key);

/* The same for any section without a name. It also works in prepare(). */
const struct ini_line *loader_given(const struct loader *loader, const char *section,
				    const char *key);

/* Reports a mistake at loader_line(), if the key is there. */
void loader_blame(const struct loader *loader, const char *key, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Adds a note for --check and the log. It is about that line, unless that is NULL. */
void loader_note(const struct loader *loader, const struct ini_line *line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Whether a mistake has been reported at the line, which may be NULL. */
bool loader_has_mistake(const struct loader *loader, const struct ini_line *line);

/* Whether a listener is beyond loopback with no `allow` under [server]. */
bool loader_admits_anyone(const struct loader *loader, const struct listen_settings *listen);

/* Blames the section's `listen` if neither `allow` nor a token guards it. */
void loader_check_exposure(const struct loader *loader, const struct listen_settings *listen,
			   bool has_token);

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

/* Gives text to config_own(), and puts it in a char * field. False for NULL. */
bool assign_owned_text(const struct assignment *assignment, char *text);

/* Fills a char * field with a template that compiles, and may read `value` if has_value. */
bool assign_template(const struct assignment *assignment, enum user_text_kind kind, bool has_value);

/* Fills a struct listen_settings. */
bool assign_addresses(const struct assignment *assignment, int default_port);

/* Gives the items between commas that are not empty. The configuration owns them. */
bool split_list(const struct assignment *assignment, struct strings *out);

/* Fills a struct menu_target from "light.hall" or "light.hall as Hall". */
bool assign_entity_target(const struct assignment *assignment, enum control_use use);

/* Whether a protocol line has a meaning without a connection. */
bool check_command_line(const struct config *config, const char *text, enum verb *verb,
			struct error *error);
