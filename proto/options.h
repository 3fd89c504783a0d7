/* The KEY=VALUE options of screens and messages, alike in a command, a JSON payload and the
 * configuration. */
#pragma once

#include "proto/base/error.h"
#include "proto/base/limits.h"
#include "proto/base/msec.h"
#include "proto/base/strbuf.h"

enum priority {
	PRIORITY_HIDDEN,
	PRIORITY_LOW,
	PRIORITY_NORMAL,
	PRIORITY_HIGH,
	PRIORITY_ALERT,
	PRIORITY_COUNT,
};

/* The fonts of an OLED, smallest first. */
enum font { FONT_SMALL, FONT_MEDIUM, FONT_LARGE, FONT_HUGE, FONT_AUTO };

enum option_id {
	OPTION_FOR,
	OPTION_PRIORITY,
	OPTION_ID,
	OPTION_DWELL,
	OPTION_TTL,
	OPTION_OVERFLOW,
	OPTION_BLINK,
	OPTION_BAR,
	OPTION_KEEP,
	OPTION_COLOR,
	OPTION_FONT,
	OPTION_ITEMS,
	OPTION_TITLE,
	OPTION_GRAPH,
	OPTION_COUNT,
};

/* Sets of options. */
enum {
	/* Not color: after `say`, "color=red" is text. */
	SAY_OPTIONS = 1 << OPTION_FOR | 1 << OPTION_PRIORITY | 1 << OPTION_ID | 1 << OPTION_TTL |
		      1 << OPTION_BLINK | 1 << OPTION_BAR,
	MESSAGE_OPTIONS = SAY_OPTIONS | 1 << OPTION_COLOR,
	SCREEN_OPTIONS = 1 << OPTION_PRIORITY | 1 << OPTION_DWELL | 1 << OPTION_TTL |
			 1 << OPTION_OVERFLOW | 1 << OPTION_BLINK | 1 << OPTION_KEEP |
			 1 << OPTION_COLOR | 1 << OPTION_FONT | 1 << OPTION_ITEMS |
			 1 << OPTION_TITLE | 1 << OPTION_GRAPH,
};

enum { MAX_TITLE_BYTES = 127 };

struct options {
	unsigned given; /* the set of those that were spelled out */
	enum priority priority;
	msec duration; /* `for`, or NEVER */
	msec dwell;
	msec ttl; /* or NEVER */
	double bar;
	uint32_t color;
	enum font font; /* only if it is given */
	bool cut, blink, keep;
	char id[MAX_NAME_LENGTH + 1];
	char title[MAX_TITLE_BYTES + 1];
	msec graph; /* or 0 */
	/* Borrowed from the command, or NULL. It is a screen's content, so an overlay leaves it
	 * out. */
	const char *items;
};

struct option_spec {
	const char *key;
	const char *example;
	const char *summary;
	bool (*parse)(const char *value, struct options *out, struct error *error);
	void (*print)(const struct options *options, struct strbuf *out);
};

extern const struct option_spec option_specs[OPTION_COUNT];
extern const struct options default_screen_options, default_message_options;
extern const char *const priority_names[];

static inline bool option_in(unsigned set, enum option_id option)
{
	return set >> option & 1;
}

bool parse_font(const char *value, enum font *out, struct error *error);

/* Returns OPTION_COUNT if the key, of that length, is not in the set. */
enum option_id option_find(unsigned set, const char *key, size_t length);

/* Sets one option of the set, or changes nothing. */
bool options_set(struct options *options, unsigned set, const char *key, const char *value,
		 struct error *error);

/* Copies the options that are given in from. */
void options_overlay(struct options *options, const struct options *from);
