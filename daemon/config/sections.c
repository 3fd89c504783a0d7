/* The registry of sections, and what derives from it: finding a key, a suggestion, and help. */
#include <assert.h>
#include <string.h>
#include <strings.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"

static const struct section *sections[MAX_SECTIONS + 1] = {
	&display_section, &server_section, &source_section, &screen_section,
	&glyph_section,	  &menu_section,   &words_section,
};

void config_register_section(const struct section *section)
{
	const char *next = section->listed_before ? section->listed_before : "";
	size_t at = 0;

	assert(!sections[MAX_SECTIONS - 1]);
	while (sections[at] && strcmp(sections[at]->name, next) != 0)
		at++;
	for (size_t i = MAX_SECTIONS - 1; i > at; i--)
		sections[i] = sections[i - 1];
	sections[at] = section;
}

const struct section *const *config_sections(void)
{
	return sections;
}

const struct section *section_find(const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; sections[i]; i++) {
		const struct section *section = sections[i];

		if (strcasecmp(name, section->name) != 0) {
			suggestion_offer(&suggestion, section->name);
		} else if (section->keys) {
			return section;
		} else {
			error_format(error, ERROR_UNSUPPORTED,
				     "[%s] was left out of this build; remove the section, or "
				     "install a build that has it",
				     section->name);
			return NULL;
		}
	}
	if (suggestion.best)
		error_format(error, ERROR_BAD_ARGUMENT,
			     "unknown section [%.40s]; did you mean [%s]?", name, suggestion.best);
	else
		error_format(error, ERROR_BAD_ARGUMENT,
			     "unknown section [%.40s]; see: lcdmuxd --help-config", name);
	return NULL;
}

static const struct key *key_in(const struct section *section, const char *name, int *number)
{
	struct error not_a_number;

	*number = 0;
	for (const struct key *key = section->keys; key && key->name; key++) {
		size_t length = strlen(key->name);

		if (strncasecmp(name, key->name, length) != 0)
			continue;
		if (key->flags & KEY_NUMBERED ? parse_integer(name + length, 1, MAX_SCREEN_ROWS,
							      number, &not_a_number)
					      : !name[length])
			return key;
	}
	return NULL;
}

const struct key *key_named(const struct section *section, const char *name)
{
	for (const struct key *key = section->keys; key && key->name; key++)
		if (strcmp(key->name, name) == 0)
			return key;
	return NULL;
}

bool key_may_be_long(const char *name)
{
	int number;

	for (size_t i = 0; sections[i]; i++) {
		const struct key *key = key_in(sections[i], name, &number);

		if (key && key->flags & KEY_LONG)
			return true;
	}
	return false;
}

/* Words that other sections, or other programs, use for what a key does. The suggestion is the
 * first of the keys that the section has. */
/* clang-format off */
static const struct {
	const char *words[6], *keys[5];
} synonyms[] = {
	{ { "value", "template", "state_template" }, { "value_template", "rows", "payload" } },
	{ { "value_template" }, { "value", "rows" } },
	{ { "when", "match", "if", "condition", "filter" }, { "match", "when", "backlight_when" } },
	{ { "timeout" }, { "keepalive", "stale", "backlight_timeout", "dwell" } },
	{ { "expire_after", "expires", "ttl", "max_age" }, { "stale" } },
	{ { "duration", "for", "time" }, { "dwell", "timeout" } },
	{ { "interval", "period", "repeat" }, { "every", "dwell" } },
	{ { "topic", "state_topic", "command_topic" }, { "topic", "publish", "base" } },
	{ { "service", "action" }, { "call", "press" } },
	{ { "command" }, { "press" } },
	{ { "name", "title", "text" }, { "label" } },
	{ { "text" }, { "rows" } },
	{ { "options", "actions" }, { "items" } },
	{ { "pin", "pins" }, { "gpio" } },
	{ { "host", "server", "broker", "address", "url" }, { "url", "host" } },
	{ { "port", "address", "bind" }, { "url", "listen" } },
	{ { "user", "login" }, { "username" } },
	{ { "token", "password", "password_file", "access_token" }, { "token_file" } },
	{ { "ssl" }, { "tls" } },
};
/* clang-format on */

static bool is_among(const char *word, const char *const *words)
{
	while (*words && strcasecmp(word, *words) != 0)
		words++;
	return *words;
}

static const char *synonym_in(const struct section *section, const char *name)
{
	for (size_t i = 0; i < ARRAY_LEN(synonyms); i++)
		for (const char *const *key = synonyms[i].keys; *key; key++)
			if (is_among(name, synonyms[i].words) && key_named(section, *key))
				return *key;
	return NULL;
}

/* Fails if another section has the key, and names that section. */
static bool check_nowhere_else(const struct section *section, const char *name, struct error *error)
{
	AUTO(strbuf) places = { 0 };
	int number;

	for (const struct section *const *other = sections; *other; other++)
		if (*other != &words_section && key_in(*other, name, &number))
			strbuf_printf(&places, "%s[%s%s]", places.length ? " or " : "",
				      (*other)->name, (*other)->limit ? " NAME" : "");
	return !places.length || refuse(error, "unknown key \"%s\" in [%s]; it belongs under %s",
					name, section->name, places.data);
}

static bool refuse_key(const struct section *section, const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	const char *meant = synonym_in(section, name);

	for (const struct key *key = section->keys; key->name; key++) {
		if (!(key->flags & KEY_NUMBERED))
			suggestion_offer(&suggestion, key->name);
		else if (strncasecmp(name, key->name, strlen(key->name)) == 0 ||
			 strncasecmp(name, "line", 4) == 0)
			return refuse(error, "unknown key \"%.40s\"; use %s1 up to the limit, %s%d",
				      name, key->name, key->name, MAX_SCREEN_ROWS);
	}
	if (meant || suggestion.best)
		return refuse(error, "unknown key \"%.40s\"; did you mean \"%s\"?", name,
			      meant ? meant : suggestion.best);
	return check_nowhere_else(section, name, error) &&
	       refuse(error, "unknown key \"%s\" in [%s]; see: lcdmuxd --help-config",
		      ini_quotable_key(name), section->name);
}

const struct key *key_find(const struct section *section, const char *name, int *number,
			   struct error *error)
{
	const struct key *key = key_in(section, name, number);

	if (!key)
		refuse_key(section, name, error);
	return key;
}

static void describe_key(const struct key *key, struct strbuf *out)
{
	if (key->summary)
		strbuf_printf(out, "# %s%s\n", key->summary,
			      key->flags & KEY_DEFAULT	  ? " (default shown)"
			      : key->flags & KEY_REQUIRED ? " (required)"
							  : "");
	strbuf_printf(out, "%s%s%s = %s\n", key->flags & KEY_ALTERNATIVE ? ";" : "", key->name,
		      key->flags & KEY_NUMBERED ? "1" : "", key->example);
}

void config_help(struct strbuf *out)
{
	for (size_t i = 0; sections[i]; i++) {
		const struct section *section = sections[i];

		if (!section->keys)
			continue;
		strbuf_printf(out, "%s[%s%s]\n", i == 0 ? "" : "\n", section->name,
			      section->limit ? " NAME" : "");
		for (const struct key *key = section->keys; key->name; key++)
			describe_key(key, out);
	}
}
