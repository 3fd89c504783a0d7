/* Configuration text as JSON and back, so that the editor can change one key and leave the rest
 * of the file as it was written.
 *
 * An entry is a section's header, {"section", "name", "line"}, or a key, {"key", "value"}. It also
 * has the "text" of its own lines, and the comments and blank lines "above" it. The comments at the
 * end of the file are an entry that has only "above". */
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "services/web/editor/editor.h"
#include "text/text.h"

#define NOTHING "{{ '' }}"

/* The ways to write a value, plainest first. Quotes keep its outer spaces, but cannot enclose a
 * quote. A template can then keep them by starting or ending with NOTHING, which prints nothing. */
static const struct quoting {
	const char *open, *close;   /* the parser strips these */
	const char *before, *after; /* these become part of the value */
} quotings[] = {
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

struct line_reader {
	const char *at;
	unsigned line;
};

/* A new reference to the lines from the reader's place up to, but not including, `line`. */
static json_t *take_until(struct line_reader *reader, unsigned line)
{
	const char *start = reader->at;

	for (; *reader->at && reader->line < line; reader->line++) {
		reader->at += strcspn(reader->at, "\n");
		reader->at += *reader->at != '\0';
	}
	return json_stringn(start, (size_t)(reader->at - start));
}

json_t *entries_from_text(const char *bytes, size_t length)
{
	AUTO_FREE char *text = text_from_file(bytes, length);
	AUTO_FREE char *copy = xstrdup(text);
	struct line_reader reader = { text, 1 };
	AUTO(ini_lines) lines = { 0 };
	const struct section *section = NULL;
	json_t *entries = allocated(json_array());
	struct error unknown;

	ini_split(copy, (struct location){ .file = "" }, &lines, NULL);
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
		json_object_set_new(entry, "above", take_until(&reader, line->at.line));
		json_object_set_new(entry, "text", take_until(&reader, line->last_line + 1));
		json_array_append_new(entries, entry);
	}
	json_array_append_new(entries, json_pack("{ss}", "above", reader.at));
	return entries;
}

/* Asks the real parser, so that its rules are written only once. */
static bool reads_as(const char *text, bool free_text, const char *value)
{
	AUTO(ini_lines) lines = { 0 };
	AUTO(mistakes) mistakes = { 0 };
	AUTO_FREE char *copy = text_from_file(text, strlen(text));

	ini_split(copy, (struct location){ .file = "" }, &lines, &mistakes);

	bool same = lines.count == 1 && !mistakes.count &&
		    strcmp(ini_line_value(lines.items, free_text), value) == 0;

	return same;
}

static bool write_key(const struct section *section, const char *key, const char *value,
		      struct strbuf *out, struct error *error)
{
	bool free_text = is_free_text(section, key);

	if (!check_identifier(key, error))
		return false;
	for (const struct quoting *way = quotings; way < quotings + ARRAY_LEN(quotings); way++) {
		AUTO_FREE char *meant = xasprintf("%s%s%s", way->before, value, way->after);
		AUTO_FREE char *text =
			xasprintf("%s = %s%s%s\n", key, way->open, meant, way->close);

		if ((free_text || strcmp(meant, value) == 0) && reads_as(text, free_text, meant)) {
			strbuf_puts(out, text);
			return true;
		}
	}
	return refuse(error,
		      "%s: a configuration file cannot hold this value; shorten it, or "
		      "leave out its quotes and line breaks",
		      key);
}

/* An entry's member, or "" if it is absent. */
static const char *text_of(const json_t *entry, const char *name)
{
	const char *text = string_member(entry, name);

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
		const char *kind = text_of(entry, "section"), *key = text_of(entry, "key");

		if (*kind)
			section = section_find(kind, error);
		add_lines(text_of(entry, "above"), out);
		if (*text_of(entry, "text")) {
			add_lines(text_of(entry, "text"), out);
		} else if (*kind) {
			if (!section || !check_name(text_of(entry, "name"), error))
				return false;
			strbuf_printf(out, "[%s %s]\n", section->name, text_of(entry, "name"));
		} else if (*key && !write_key(section, key, text_of(entry, "value"), out, error)) {
			return false;
		}
	}
	return true;
}

void serve_split(struct http_request *request)
{
	http_reply_json(request,
			entries_from_text(http_body_bytes(request), http_body_size(request)));
}
