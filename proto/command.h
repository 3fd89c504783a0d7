/* The commands of the line protocol. Parsing, help, completion and the client all derive from
 * the one table in command.c. */
#pragma once

#include "proto/options.h"

#define DEFAULT_PORT 4478

/* How the lines of a reply start. */
#define REPLY_DATA "= "
#define REPLY_EVENT "* "
#define REPLY_OK "ok"
#define REPLY_ERROR "error "

/* The exit status of lcdmux and lcdmuxd. */
enum exit_status { EXIT_DONE, EXIT_REFUSED, EXIT_USAGE, EXIT_UNREACHABLE };

enum verb {
	VERB_SAY,
	VERB_DISMISS,
	VERB_SET,
	VERB_LAYOUT,
	VERB_SCREEN,
	VERB_WHEN,
	VERB_DEL,
	VERB_VAR,
	VERB_SHOW,
	VERB_NEXT,
	VERB_PREV,
	VERB_HOLD,
	VERB_RESUME,
	VERB_BACKLIGHT,
	VERB_POWER,
	VERB_BRIGHTNESS,
	VERB_COLOR,
	VERB_DO,
	VERB_MENU,
	VERB_KEY,
	VERB_GET,
	VERB_LIST,
	VERB_STATUS,
	VERB_WHY,
	VERB_WATCH,
	VERB_AUTH,
	VERB_PING,
	VERB_HELP,
	VERB_QUIT,
	VERB_COUNT,
};

enum argument_kind {
	ARGUMENT_NONE,
	ARGUMENT_NAME,
	ARGUMENT_IDENTIFIER,
	ARGUMENT_ROW,
	ARGUMENT_SETTING, /* one of the label's words, which are those of enum setting */
	ARGUMENT_PERCENT, /* or auto */
	ARGUMENT_COLOR,	  /* or auto */
	ARGUMENT_KEY,
	ARGUMENT_FLAG, /* the label itself */
	ARGUMENT_OPTIONS,
	ARGUMENT_TEXT,
};

enum setting { SETTING_OFF, SETTING_ON, SETTING_AUTO };

enum navigation_key {
	NAVIGATE_UP,
	NAVIGATE_DOWN,
	NAVIGATE_CW,
	NAVIGATE_CCW,
	NAVIGATE_ENTER,
	NAVIGATE_BACK,
};

enum { AUTOMATIC = -1, ALL_ROWS = 0, MAX_COMMAND_ARGUMENTS = 3 };

struct argument {
	enum argument_kind kind;
	const char *label;
	bool optional;
};

struct command_spec {
	const char *name;
	struct argument arguments[MAX_COMMAND_ARGUMENTS + 1]; /* ended by ARGUMENT_NONE */
	const char *summary;
	unsigned options;      /* the set that ARGUMENT_OPTIONS takes */
	bool needs_connection; /* has no meaning from MQTT or a button */
	bool can_act;	       /* can run an action, so not every sender may use it */
};

/* A parsed command. Its strings are borrowed; those left out are NULL. */
struct command {
	enum verb verb;
	const char *name;
	int row; /* from 1, or ALL_ROWS */
	enum setting setting;
	int32_t level; /* a percentage or a colour; or AUTOMATIC */
	enum navigation_key key;
	bool flag;
	bool is_withdrawal;	/* a `dismiss` that stands for an empty payload on say/ID */
	struct options options; /* only the given ones are set */
	const char *text;	/* any bytes but NUL */
};

extern const struct command_spec command_specs[VERB_COUNT];
extern const char *const setting_names[], *const navigation_key_names[];

/* Whether the key leads to the next item of a list. */
static inline bool navigation_goes_on(enum navigation_key key)
{
	return key == NAVIGATE_DOWN || key == NAVIGATE_CW;
}

/* Finds a command by its name, in any letter case. Fails with a hint at what was meant. */
bool command_find(const char *name, enum verb *out, struct error *error);

/* Whether a line is empty or a comment, and so gets no reply. */
bool command_is_blank(const char *line);

/* Cuts up and decodes line in place; *out points into it. */
bool command_parse(char *line, struct command *out, struct error *error);

/* The parts of command_parse() that other inputs share. */
bool parse_row(const char *word, int *out, struct error *error);
bool parse_level(const char *word, enum verb verb, int32_t *out, struct error *error);
bool parse_setting(const char *word, enum verb verb, enum setting *out, struct error *error);

/* Sets *error to "PROBLEM SUBJECT; use: set NAME ROW [TEXT]", and returns false. */
bool command_refuse_usage(enum verb verb, const char *problem, const char *subject,
			  struct error *error);

/* Appends lines, each starting with prefix, on one command, or on all if name is NULL. */
bool command_help(const char *name, const char *prefix, struct strbuf *out, struct error *error);
