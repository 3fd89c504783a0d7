#include "proto/options.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"

const char *const priority_names[] = { "hidden", "low", "normal", "high", "alert", NULL };
static const char *const overflow_names[] = { "scroll", "cut", NULL };
static const char *const font_names[] = { "small", "medium", "large", "huge", "auto", NULL };

const struct options default_screen_options = {
	.priority = PRIORITY_NORMAL,
	.dwell = 5 * SECOND,
	.ttl = NEVER,
};

const struct options default_message_options = {
	.priority = PRIORITY_HIGH,
	.duration = 5 * SECOND,
	.ttl = 10 * MINUTE,
};

static void print_duration(msec duration, const char *endless, struct strbuf *out)
{
	if (duration == NEVER)
		strbuf_puts(out, endless);
	else if (duration % SECOND)
		strbuf_printf(out, "%" PRId64 "ms", duration);
	else
		strbuf_printf(out, "%" PRId64 "s", duration / SECOND);
}

static bool parse_for(const char *value, struct options *out, struct error *error)
{
	if (strcasecmp(value, "forever") != 0)
		return parse_duration(value, &out->duration, error);
	out->duration = NEVER;
	return true;
}

static void print_for(const struct options *options, struct strbuf *out)
{
	print_duration(options->duration, "forever", out);
}

static bool parse_priority(const char *value, struct options *out, struct error *error)
{
	int choice;

	if (!parse_choice(value, priority_names, &choice, error))
		return false;
	out->priority = (enum priority)choice;
	return true;
}

static void print_priority(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, priority_names[options->priority]);
}

static bool parse_id(const char *value, struct options *out, struct error *error)
{
	if (!check_name(value, error))
		return false;
	snprintf(out->id, sizeof out->id, "%s", value);
	return true;
}

static void print_id(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, options->id);
}

static bool parse_dwell(const char *value, struct options *out, struct error *error)
{
	return parse_duration(value, &out->dwell, error);
}

static void print_dwell(const struct options *options, struct strbuf *out)
{
	print_duration(options->dwell, "forever", out);
}

static bool parse_ttl(const char *value, struct options *out, struct error *error)
{
	return parse_duration_or_never(value, &out->ttl, error);
}

static void print_ttl(const struct options *options, struct strbuf *out)
{
	print_duration(options->ttl, "off", out);
}

static bool parse_overflow(const char *value, struct options *out, struct error *error)
{
	int choice;

	if (!parse_choice(value, overflow_names, &choice, error))
		return false;
	out->cut = choice;
	return true;
}

static void print_overflow(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, overflow_names[options->cut]);
}

static bool parse_blink(const char *value, struct options *out, struct error *error)
{
	return parse_switch(value, &out->blink, error);
}

static void print_blink(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, options->blink ? "on" : "off");
}

static bool parse_bar(const char *value, struct options *out, struct error *error)
{
	return parse_percent(value, &out->bar, error);
}

static void print_bar(const struct options *options, struct strbuf *out)
{
	strbuf_printf(out, "%.3f", options->bar);
}

static bool parse_keep(const char *value, struct options *out, struct error *error)
{
	return parse_switch(value, &out->keep, error);
}

static void print_keep(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, options->keep ? "yes" : "no");
}

static bool parse_own_color(const char *value, struct options *out, struct error *error)
{
	return parse_color(value, &out->color, error);
}

static void print_color(const struct options *options, struct strbuf *out)
{
	strbuf_printf(out, "#%06" PRIx32, options->color);
}

bool parse_font(const char *value, enum font *out, struct error *error)
{
	int choice;

	if (!parse_choice(value, font_names, &choice, error))
		return false;
	*out = (enum font)choice;
	return true;
}

static bool parse_own_font(const char *value, struct options *out, struct error *error)
{
	return parse_font(value, &out->font, error);
}

static void print_font(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, font_names[options->font]);
}

static bool parse_items(const char *value, struct options *out, struct error *error)
{
	(void)error;
	out->items = value;
	return true;
}

static void print_items(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, options->items ? options->items : "");
}

static bool parse_title(const char *value, struct options *out, struct error *error)
{
	if (strlen(value) > MAX_TITLE_BYTES)
		return refuse_as(error, ERROR_TOO_LONG,
				 "it is past the limit of %d bytes; shorten it", MAX_TITLE_BYTES);
	snprintf(out->title, sizeof out->title, "%s", value);
	make_printable(out->title);
	return true;
}

static void print_title(const struct options *options, struct strbuf *out)
{
	strbuf_puts(out, options->title);
}

static bool parse_graph(const char *value, struct options *out, struct error *error)
{
	msec window;

	if (!parse_duration_or_never(value, &window, error))
		return false;
	out->graph = window == NEVER ? 0 : window;
	return true;
}

static void print_graph(const struct options *options, struct strbuf *out)
{
	print_duration(options->graph ? options->graph : NEVER, "off", out);
}

const struct option_spec option_specs[OPTION_COUNT] = {
	[OPTION_FOR] = { "for", "10s", "how long each part shows, or forever", parse_for,
			 print_for },
	[OPTION_PRIORITY] = { "priority", "alert", "hidden, low, normal, high or alert",
			      parse_priority, print_priority },
	[OPTION_ID] = { "id", "door", "replaces the message with the same id", parse_id, print_id },
	[OPTION_DWELL] = { "dwell", "10s", "how long each turn lasts", parse_dwell, print_dwell },
	[OPTION_TTL] = { "ttl", "5m", "drop it after so long without a command, or waiting; or off",
			 parse_ttl, print_ttl },
	[OPTION_OVERFLOW] = { "overflow", "cut", "scroll or cut a row that is too wide",
			      parse_overflow, print_overflow },
	[OPTION_BLINK] = { "blink", "on", "flash the backlight, or else the text", parse_blink,
			   print_blink },
	[OPTION_BAR] = { "bar", "40", "a bar of so many percent on the last row", parse_bar,
			 print_bar },
	[OPTION_KEEP] = { "keep", "yes", "survive a restart", parse_keep, print_keep },
	[OPTION_COLOR] = { "color", "green", "of the light while it shows: a name or #rrggbb",
			   parse_own_color, print_color },
	[OPTION_FONT] = { "font", "auto", "on an OLED: small, medium, large, huge or auto",
			  parse_own_font, print_font },
	[OPTION_ITEMS] = { "items", "sys.cpu,sys.ip", "what to show, in place of rows", parse_items,
			   print_items },
	[OPTION_TITLE] = { "title", "Hall", "heads the items, on more than two rows", parse_title,
			   print_title },
	[OPTION_GRAPH] = { "graph", "24h", "the history of each number among the items; or off",
			   parse_graph, print_graph },
};

enum option_id option_find(unsigned set, const char *key, size_t length)
{
	enum option_id option = 0;

	for (; option < OPTION_COUNT; option++) {
		const char *known = option_specs[option].key;

		if (option_in(set, option) && strlen(known) == length &&
		    strncasecmp(key, known, length) == 0)
			break;
	}
	return option;
}

static bool refuse_key(unsigned set, const char *key, struct error *error)
{
	struct suggestion suggestion = { .typed = key };
	AUTO(strbuf) keys = { 0 };

	for (enum option_id option = 0; option < OPTION_COUNT; option++) {
		if (option_in(set, option)) {
			suggestion_offer(&suggestion, option_specs[option].key);
			strbuf_printf(&keys, "%s%s", keys.length ? ", " : "",
				      option_specs[option].key);
		}
	}
	if (suggestion.best)
		error_format(error, ERROR_BAD_ARGUMENT,
			     "unknown option \"%.40s\"; did you mean \"%s\"?", key,
			     suggestion.best);
	else
		error_format(error, ERROR_BAD_ARGUMENT, "unknown option \"%.40s\"; use one of %s",
			     key, strbuf_text(&keys));
	return false;
}

bool options_set(struct options *options, unsigned set, const char *key, const char *value,
		 struct error *error)
{
	enum option_id option = option_find(set, key, strlen(key));

	if (option == OPTION_COUNT)
		return refuse_key(set, key, error);
	if (!option_specs[option].parse(value, options, error))
		return refuse(error, "%s: %s", option_specs[option].key, error->text);
	options->given |= 1U << option;
	return true;
}

void options_overlay(struct options *options, const struct options *from)
{
	AUTO(strbuf) value = { 0 };
	struct error unused; /* what was printed always parses */
	unsigned given = from->given & ~(1U << OPTION_ITEMS);

	for (enum option_id option = 0; option < OPTION_COUNT; option++) {
		if (!option_in(given, option))
			continue;
		strbuf_clear(&value);
		option_specs[option].print(from, &value);
		option_specs[option].parse(strbuf_text(&value), options, &unused);
	}
	options->given |= given;
}
