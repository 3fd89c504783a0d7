/* The registry of sections, and what derives from it: finding a key, a suggestion, and help. */
#include <assert.h>
#include <string.h>
#include <strings.h>

#include "config/section.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"

static const struct section *sections[MAX_SECTIONS + 1] = {
	&display_section, &server_section, &source_section,
	&screen_section,  &glyph_section,  &menu_section,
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

static bool refuse_key(const struct section *section, const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };
	int number;

	for (const struct key *key = section->keys; key->name; key++) {
		if (!(key->flags & KEY_NUMBERED))
			suggestion_offer(&suggestion, key->name);
		else if (strncasecmp(name, key->name, strlen(key->name)) == 0 ||
			 strncasecmp(name, "line", 4) == 0)
			return refuse(error, "unknown key \"%.40s\"; use %s1 up to the limit, %s%d",
				      name, key->name, key->name, MAX_SCREEN_ROWS);
	}
	for (size_t i = 0; sections[i]; i++) {
		const struct section *other = sections[i];

		if (key_in(other, name, &number) && !suggestion.best)
			return refuse(error, "unknown key \"%s\" in [%s]; it belongs under [%s%s]",
				      name, section->name, other->name,
				      other->limit ? " NAME" : "");
	}
	if (suggestion.best)
		return refuse(error, "unknown key \"%.40s\"; did you mean \"%s\"?", name,
			      suggestion.best);
	return refuse(error, "unknown key \"%.40s\" in [%s]; see: lcdmuxd --help-config", name,
		      section->name);
}

const struct key *key_find(const struct section *section, const char *name, int *number,
			   struct error *error)
{
	const struct key *key = key_in(section, name, number);

	if (!key)
		refuse_key(section, name, error);
	return key;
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
			strbuf_printf(out, "# %s%s\n%s%s%s = %s\n", key->summary,
				      key->flags & KEY_DEFAULT	  ? " (default shown)"
				      : key->flags & KEY_REQUIRED ? " (required)"
								  : "",
				      key->flags & KEY_ALTERNATIVE ? ";" : "", key->name,
				      key->flags & KEY_NUMBERED ? "1" : "", key->example);
	}
}

void config_hints(const struct config *config, struct strbuf *out)
{
	for (size_t i = 0; sections[i]; i++) {
		const char *hint = sections[i]->hint ? sections[i]->hint(config) : NULL;

		if (hint)
			strbuf_printf(out, "note: %s\n", hint);
	}
}
