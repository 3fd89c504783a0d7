#include "services/web/section.h"

#include <stdlib.h>
#include <string.h>

#include "config/ini.h"
#include "proto/base/alloc.h"

#define NOTHING "{{ '' }}"

/* The plainest first. Quotes keep outer spaces, but the file has no way to escape a quote between
 * them; there, an expression that prints nothing shields that end of the row. */
static const struct spelling {
	char before[sizeof NOTHING], after[sizeof NOTHING];
	bool is_quoted;
} spellings[] = {
	{ "", "", false },	     { "", "", true },
	{ NOTHING, "", false },	     { "", NOTHING, false },
	{ NOTHING, NOTHING, false },
};

/* Asks the real reader, so that its rules are written only once. */
static bool reads_as(const char *line, const char *value)
{
	struct ini_lines lines = { 0 };
	struct mistakes mistakes = { 0 };
	char *copy = xstrdup(line);

	ini_split(copy, (struct location){ .file = "" }, &lines, &mistakes);

	bool same = lines.count == 1 && strcmp(ini_value(lines.items[0].value, true), value) == 0;

	mistakes_free(&mistakes);
	free(lines.items);
	free(copy);
	return same;
}

void section_add_row(struct strbuf *section, int row, const char *source)
{
	struct strbuf line = { 0 };
	bool found = false;

	for (size_t i = 0; i < ARRAY_LEN(spellings) && !found; i++) {
		const char *quote = spellings[i].is_quoted ? "\"" : "";
		char *value = xasprintf("%s%s%s", spellings[i].before, source, spellings[i].after);

		strbuf_clear(&line);
		strbuf_printf(&line, "row%d = %s%s%s\n", row, quote, value, quote);
		found = reads_as(line.data, value);
		free(value);
	}
	strbuf_puts(section, line.data);
	strbuf_free(&line);
}
