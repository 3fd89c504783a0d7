#include "services/web/entries.h"

#include <stdlib.h>
#include <string.h>

#include "config/ini.h"
#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "text/text.h"

#define NOTHING "{{ '' }}"

/* The plainest first. Quotes keep outer spaces, but the file has no way to escape a quote between
 * them; in a row, an expression that prints nothing then shields that end. */
static const struct spelling {
	const char *open, *close;   /* which the reader takes off */
	const char *before, *after; /* which it leaves on */
} spellings[] = {
	{ "", "", "", "" },	 { "\"", "\"", "", "" },  { "\"\"\"\n", "\n\"\"\"", "", "" },
	{ "", "", NOTHING, "" }, { "", "", "", NOTHING }, { "", "", NOTHING, NOTHING },
};

/* Accepts a NULL section. */
static bool is_free_text(const struct section *section, const char *name)
{
	struct error unknown;
	int number;
	const struct key *key = section ? key_find(section, name, &number, &unknown) : NULL;

	return key && key->flags & KEY_FREE_TEXT;
}

struct cursor_in_text {
	const char *at;
	unsigned line;
};

/* A new reference to the lines from the cursor up to, and without, that one. */
static json_t *take_until(struct cursor_in_text *cursor, unsigned line)
{
	const char *start = cursor->at;

	for (; *cursor->at && cursor->line < line; cursor->line++) {
		cursor->at += strcspn(cursor->at, "\n");
		cursor->at += *cursor->at != '\0';
	}
	return json_stringn(start, (size_t)(cursor->at - start));
}

json_t *entries_from_text(const char *bytes, size_t length)
{
	char *text = text_from_file(bytes, length), *copy = xstrdup(text);
	struct cursor_in_text cursor = { text, 1 };
	struct mistakes ignored = { 0 };
	struct ini_lines lines = { 0 };
	const struct section *section = NULL;
	json_t *entries = allocated(json_array());
	struct error unknown;

	ini_split(copy, (struct location){ .file = "" }, &lines, &ignored);
	for (size_t i = 0; i < lines.count; i++) {
		const struct ini_line *line = &lines.items[i];
		json_t *entry;

		if (line->is_header) {
			section = section_find(line->key, &unknown);
			entry = json_pack("{ss ss si}", "section",
					  section ? section->name : line->key, "name", line->value,
					  "line", (int)line->at.line);
		} else {
			entry = json_pack("{ss ss}", "key", line->key, "value",
					  ini_line_value(line, is_free_text(section, line->key)));
		}
		json_object_set_new(entry, "above", take_until(&cursor, line->at.line));
		json_object_set_new(entry, "text", take_until(&cursor, line->last_line + 1));
		json_array_append_new(entries, entry);
	}
	json_array_append_new(entries, json_pack("{ss}", "above", cursor.at));
	mistakes_free(&ignored);
	free(lines.items);
	free(copy);
	free(text);
	return entries;
}

/* Asks the real reader, so that its rules are written only once. */
static bool reads_as(const char *text, bool free_text, const char *value)
{
	struct ini_lines lines = { 0 };
	struct mistakes mistakes = { 0 };
	char *copy = text_from_file(text, strlen(text));

	ini_split(copy, (struct location){ .file = "" }, &lines, &mistakes);

	bool same = lines.count == 1 && !mistakes.count &&
		    strcmp(ini_line_value(lines.items, free_text), value) == 0;

	mistakes_free(&mistakes);
	free(lines.items);
	free(copy);
	return same;
}

static bool spell_key(const struct section *section, const char *key, const char *value,
		      struct strbuf *out, struct error *error)
{
	bool free_text = is_free_text(section, key);
	bool found = false;

	if (!check_identifier(key, error))
		return false;
	for (const struct spelling *way = spellings;
	     !found && way < spellings + ARRAY_LEN(spellings); way++) {
		char *meant = xasprintf("%s%s%s", way->before, value, way->after);
		char *text = xasprintf("%s = %s%s%s\n", key, way->open, meant, way->close);

		found = (free_text || strcmp(meant, value) == 0) &&
			reads_as(text, free_text, meant);
		if (found)
			strbuf_puts(out, text);
		free(meant);
		free(text);
	}
	return found || refuse(error,
			       "%s: a configuration file cannot hold this value; shorten it, or "
			       "leave out its quotes and line breaks",
			       key);
}

/* "" for one that is absent. */
static const char *member(const json_t *entry, const char *name)
{
	const char *text = json_string_value(json_object_get(entry, name));

	return text ? text : "";
}

static void add_lines(const char *lines, struct strbuf *out)
{
	strbuf_puts(out, lines);
	if (*lines && out->data[out->length - 1] != '\n')
		strbuf_putc(out, '\n');
}

bool entries_to_text(const json_t *entries, struct strbuf *out, struct error *error)
{
	const struct section *section = NULL;
	const json_t *entry;
	size_t i;

	if (!json_is_array(entries))
		return refuse(error, "these are no entries; send an array");
	json_array_foreach(entries, i, entry) {
		const char *kind = member(entry, "section"), *key = member(entry, "key");

		if (*kind)
			section = section_find(kind, error);
		add_lines(member(entry, "above"), out);
		if (*member(entry, "text")) {
			add_lines(member(entry, "text"), out);
		} else if (*kind) {
			if (!section || !check_name(member(entry, "name"), error))
				return false;
			strbuf_printf(out, "[%s %s]\n", section->name, member(entry, "name"));
		} else if (*key && !spell_key(section, key, member(entry, "value"), out, error)) {
			return false;
		}
	}
	return true;
}
