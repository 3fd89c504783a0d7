/* Runs the examples in the manual: the rows of every table that starts with HEADING. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/strbuf.h"
#include "template/filters/filters.h"
#include "tests/template/fixture.h"

#define HEADING "| Template | Payload of `x` | Result |"

/* The next cell's `code`, unescaped in place; NULL for a cell without any. */
static char *next_cell(char **row)
{
	char *start = *row, *to = start;

	for (; **row && **row != '|'; ++*row) {
		*row += (*row)[0] == '\\' && (*row)[1] == '|';
		*to++ = **row;
	}
	*row += **row == '|';
	*to = '\0';
	strsep(&start, "`");
	return start ? strsep(&start, "`") : NULL;
}

static bool uses(const char *templates, const char *name)
{
	for (const char *at = strstr(templates, name); at; at = strstr(at + 1, name))
		if (strchr(" .('", at[-1]) && strchr(" ()'", at[strlen(name)]))
			return true;
	return false;
}

/* Returns the templates, for the caller to free. */
static char *run_examples(const char *path)
{
	FILE *manual = fopen(path, "r");
	struct strbuf templates = { 0 };
	char *line = NULL;
	size_t room = 0;
	bool in_table = false;

	assert_non_null(manual);
	while (getline(&line, &room, manual) > 0) {
		char *row = line + 1;

		in_table =
			*line == '|' && (in_table || strncmp(line, HEADING, strlen(HEADING)) == 0);
		if (!in_table || strncmp(line, "| `", 3) != 0)
			continue;

		const char *template = next_cell(&row), *payload = next_cell(&row);
		const char *result = next_cell(&row);

		assert_non_null(result);
		CHECK({ template, payload ? payload : "", result });
		strbuf_printf(&templates, " %s", template);
	}
	assert_true(templates.length > 0);
	free(line);
	fclose(manual);
	return strbuf_take(&templates);
}

static void the_guide_is_right(void **state)
{
	(void)state;
	free(run_examples(DOCS "/templates.md"));
}

static void the_reference_is_right_and_covers_every_filter(void **state)
{
	char *templates = run_examples(DOCS "/templates-reference.md");

	(void)state;
	for (size_t i = 0; filter_at(i); i++)
		if (!uses(templates, filter_at(i)->name) && !(filter_at(i)->flags & READS_ENTITY))
			fail_msg("no example uses %s", filter_at(i)->name);
	free(templates);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(the_guide_is_right),
		HOME_TEST(the_reference_is_right_and_covers_every_filter),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
