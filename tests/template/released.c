/* Each line of released.tsv has a payload, a template, and the text that the first release gave. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/template/fixture.h"

static void released_templates_give_the_same_text(void **state)
{
	FILE *file = fopen(RELEASED, "r");
	char *line = NULL;
	size_t room = 0, count = 0;

	(void)state;
	assert_non_null(file);
	for (; getline(&line, &room, file) > 0; count++) {
		char *rest = line;
		const char *payload = strsep(&rest, "\t"), *template = strsep(&rest, "\t");

		assert_non_null(rest);
		CHECK({ template, payload, strsep(&rest, "\n") });
	}
	assert_true(count > 1000);
	free(line);
	fclose(file);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(released_templates_give_the_same_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
