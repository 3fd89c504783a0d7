/* The configuration, checked and with its defaults filled in. It owns all that it points to, and
 * does not change once it is loaded. Text that was not given is NULL.
 *
 * The settings of the core are members of struct config. A service registers its own sections, and
 * finds their settings with config_settings(). */
#pragma once

#include "board/settings.h"
#include "config/address.h"
#include "config/pages.h"
#include "display/settings.h"

#define HOMEASSISTANT_TIME_ZONE "homeassistant"

enum { MAX_SECTIONS = 16 };

struct section;

/* A list of texts, which it owns unless it is among the settings. Start with { 0 }. */
struct strings {
	char **items;
	size_t count;
};

/* Takes over the text. */
void strings_add(struct strings *strings, char *text);
void strings_free(struct strings *strings);

struct location {
	const char *file;
	size_t file_number; /* in the order of reading */
	unsigned line;	    /* 0 for the file as a whole */
};

struct mistake {
	size_t file_number;
	unsigned line;
	char *text; /* "FILE:LINE: what is wrong; what to try" */
};

/* The mistakes of a configuration, in the order of the files, so that all are reported together.
 * Start with { 0 }; end with mistakes_free(). */
struct mistakes {
	struct mistake *items;
	size_t count;
	size_t left_out; /* how many were dropped, past the limit */
};

/* mistakes may be NULL, for a caller of ini_split() or config_list_files() that ignores them. */
void mistakes_add(struct mistakes *mistakes, struct location at, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Writes each to the log. */
void mistakes_report(const struct mistakes *mistakes);
void mistakes_free(struct mistakes *mistakes);

/* [server]: the line protocol, who is admitted, and the state file. */
struct server_settings {
	struct listen_settings listen;
	struct networks allow;
	char *token;
	char *state_file;
	bool remote_actions; /* the line protocol and HTTP may send do, menu and key */
};

/* The settings of one kind of section: an array, with an item for each name. */
struct section_settings {
	const struct section *section;
	char *items;
	size_t count;
	size_t inherited; /* so many of the items belong to config->base */
};

struct config {
	struct panel_settings panel;
	struct board_settings board;
	double max_fps;
	char *time_zone; /* a name, or HOMEASSISTANT_TIME_ZONE; NULL for the machine's */
	struct server_settings server;
	struct saved_pages pages;
	bool pages_are_editable; /* so what an editor needs of them is kept in memory */

	/* Private to config/. */
	struct section_settings sections[MAX_SECTIONS];
	void **owned; /* what config_own() has been given */
	size_t owned_count;
	struct strings notes; /* without those of the base */
	json_t *headers;      /* from "screen NAME" to its "FILE:LINE", for config_extend() */
	struct config *base;  /* the configuration that this one extends, or NULL */
	unsigned references;
};

struct config_text {
	const char *path; /* for mistakes, and as the start of relative paths */
	const char *bytes;
	size_t length;
};

/* Returns a configuration for config_free(), or NULL having added to mistakes. instance is NULL for
 * the machine's first panel. It reads the files that keys name, and touches no device. */
struct config *config_parse(const struct config_text *texts, size_t count, const char *instance,
			    struct mistakes *mistakes);

/* As config_parse(), for the file at path, conf.d beside it, and the saved pages. A NULL path means
 * the instance's usual one, which for the first panel may be absent. */
struct config *config_load(const char *path, const char *instance, struct mistakes *mistakes);

/* As config_load(), for a daemon that runs. The result keeps the state file of the running
 * configuration, and the saved pages beside that, since a new one waits for a restart. */
struct config *config_reload(const char *path, const char *instance, const struct config *running,
			     struct mistakes *mistakes);

/* As config_parse(), for base together with the sections of a text, which must all be of the kinds
 * that may be saved. The result shares every other setting with base, and keeps base alive. */
struct config *config_extend(struct config *base, const struct config_text *text,
			     struct mistakes *mistakes);

/* Returns a further reference, for config_free(). */
struct config *config_share(struct config *config);

/* Drops a reference. Accepts NULL. */
void config_free(struct config *config);

/* The settings of a registered section without a name. They exist even if the files lack it. */
void *config_settings(const struct config *config, const struct section *section);

/* The array of the settings of a registered section with names, and its length in *count. */
void *config_items(const struct config *config, const struct section *section, size_t *count);

/* Appends a line that starts with "note: " for each setting that is allowed, but is suspect or has
 * no effect. */
void config_hints(const struct config *config, struct strbuf *out);

/* Writes the same notes to the log. */
void config_log_notes(const struct config *config);

/* Appends every section and key, as a commented configuration file. */
void config_help(struct strbuf *out);

enum { MAX_CONFIG_FILE_BYTES = 4 * 1024 * 1024 };

/* The path of the main file, for free(). instance is NULL for the machine's first panel. */
char *config_usual_path(const char *instance);

/* The main file, and those of conf.d beside it in their order; for strings_free(). */
struct strings config_list_files(const char *main_file, struct mistakes *mistakes);
