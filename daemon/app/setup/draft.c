#include "app/setup/draft.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "app/setup/files.h"
#include "config/ini.h"
#include "proto/base/alloc.h"

/* Where a section, and perhaps one of its keys, stands in a file. Lines count from 1. */
struct spot {
	unsigned section_end;  /* its last header or key; 0 if it is not there */
	unsigned line;	       /* of the key, or 0 */
	char *value, *comment; /* with a line; for spot_free() */
};

static void spot_free(struct spot *spot)
{
	free(spot->value);
	free(spot->comment);
}

static void read_value(const struct ini_line *line, struct spot *spot)
{
	char *copy = xstrdup(line->value), *value = ini_value(copy, false);
	const char *rest = line->value + (value - copy) + strlen(value);

	spot->line = line->at.line;
	spot->value = xstrdup(value);
	spot->comment = xstrdup(rest + (*rest == '"'));
	free(copy);
}

static struct spot find_in(const struct draft_file *file, const char *section, const char *key)
{
	char *text = xstrdup(file->is_secret ? "" : file->text);
	struct ini_lines lines = { 0 };
	struct mistakes unused = { 0 };
	struct spot spot = { 0 };
	bool inside = false;

	ini_split(text, (struct location){ file->path, 0, 0 }, &lines, &unused);
	for (size_t i = 0; i < lines.count; i++) {
		const struct ini_line *line = &lines.items[i];

		if (line->is_header)
			inside = strcasecmp(line->key, section) == 0;
		else if (inside && !spot.line && strcasecmp(line->key, key) == 0)
			read_value(line, &spot);
		if (inside)
			spot.section_end = line->last_line;
	}
	mistakes_free(&unused);
	free(lines.items);
	free(text);
	return spot;
}

/* The file that has the key, or NULL. */
static struct draft_file *find(const struct draft *draft, const char *section, const char *key,
			       struct spot *spot)
{
	for (size_t i = 0; i < draft->count; i++) {
		*spot = find_in(&draft->files[i], section, key);
		if (spot->line)
			return &draft->files[i];
	}
	*spot = (struct spot){ 0 };
	return NULL;
}

char *draft_get(const struct draft *draft, const char *section, const char *key)
{
	struct spot spot;

	find(draft, section, key, &spot);
	free(spot.comment);
	return spot.value;
}

bool draft_has(const struct draft *draft, const char *section, const char *key)
{
	char *value = draft_get(draft, section, key);
	bool has = value;

	free(value);
	return has;
}

/* The end of the text, if it has fewer lines. */
static const char *line_start(const char *text, unsigned line)
{
	for (; *text && line > 1; line--) {
		text += strcspn(text, "\n");
		text += *text == '\n';
	}
	return text;
}

/* Takes out so many lines at one, and puts in another unless it is NULL. */
static void splice(struct draft_file *file, unsigned line, unsigned count, const char *added)
{
	const char *start = line_start(file->text, line), *end = line_start(start, 1 + count);
	struct strbuf text = { 0 };

	strbuf_add(&text, file->text, (size_t)(start - file->text));
	if (text.length && start[-1] != '\n')
		strbuf_putc(&text, '\n');
	if (added) {
		strbuf_printf(&text, "%s\n", added);
		strbuf_printf(&file->changes, "  + %s\n", added);
	}
	strbuf_puts(&text, end);
	free(file->text);
	file->text = strbuf_take(&text);
}

static char *key_line(const char *key, const char *value, const char *comment)
{
	bool quoted = !strchr(value, '"') && (strpbrk(value, "#;") || *value == '\'');

	return xasprintf(quoted ? "%s = \"%s\"%s" : "%s = %s%s", key, value, comment);
}

static void add_key(struct draft *draft, const char *section, const char *key, const char *value)
{
	char *name = xasprintf("conf.d/%s.conf", section), *header = xasprintf("[%s]", section);
	char *line = key_line(key, value, "");
	struct draft_file *file = draft_file(draft, name);
	struct spot spot = find_in(file, section, key);

	if (!spot.section_end)
		splice(file, UINT_MAX, 0, header);
	splice(file, spot.section_end ? spot.section_end + 1 : UINT_MAX, 0, line);
	free(name);
	free(header);
	free(line);
}

static void change_key(struct draft_file *file, const struct spot *spot, const char *key,
		       const char *value)
{
	const char *old = line_start(file->text, spot->line);
	int length = (int)strcspn(old, "\n");
	char *line = value ? key_line(key, value, spot->comment) : xasprintf("#%.*s", length, old);

	strbuf_printf(&file->changes, "  - %.*s\n", length, old);
	splice(file, spot->line, 1, line);
	free(line);
}

void draft_set(struct draft *draft, const char *section, const char *key, const char *value)
{
	struct spot spot;
	struct draft_file *file = find(draft, section, key, &spot);

	if (!file && value)
		add_key(draft, section, key, value);
	else if (file && (!value || strcmp(value, spot.value) != 0))
		change_key(file, &spot, key, value);
	spot_free(&spot);
}

void draft_erase(struct draft *draft, const char *section, const char *key)
{
	struct spot spot;
	struct draft_file *file = find(draft, section, key, &spot);

	if (file) {
		strbuf_printf(&file->changes, "  - %s = (not shown)\n", key);
		splice(file, spot.line, 1, NULL);
	}
	spot_free(&spot);
}

void draft_set_secret(struct draft *draft, const char *section, const char *key, const char *name,
		      const char *secret)
{
	struct draft_file *file = draft_file(draft, name);
	char *path = xstrdup(file->path), *text = xasprintf("%s\n", secret);

	if (strcmp(text, file->text) != 0 || file->before.st_mode & (S_IRWXG | S_IRWXO))
		strbuf_puts(&file->changes, "  + a secret, which only its owner can read\n");
	free(file->text);
	file->text = text;
	file->is_secret = true;
	draft_set(draft, section, key, path);
	free(path);
}
