/* For the differential tests: reads lines of PAYLOAD, a tab and TEMPLATE, and prints what each
 * shows. An argument gives the entities, as set_entities() takes them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/template/fixture.h"

int main(int argc, char **argv)
{
	char *line = NULL;
	size_t room = 0;

	home_open(NULL);
	if (argc > 1)
		set_entities(argv[1]);
	while (getline(&line, &room, stdin) > 0) {
		char *rest = line;

		publish("x", strsep(&rest, "\t"));
		puts(rest ? render(strsep(&rest, "\n")) : "");
	}
	free(line);
	return home_close(NULL);
}
