/* For differential.py: reads lines of PAYLOAD, a tab and TEMPLATE, and prints what each shows. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/template/fixture.h"

int main(void)
{
	char *line = NULL;
	size_t room = 0;

	home_open(NULL);
	while (getline(&line, &room, stdin) > 0) {
		char *rest = line;

		publish("x", strsep(&rest, "\t"));
		puts(rest ? render(strsep(&rest, "\n")) : "");
	}
	free(line);
	return home_close(NULL);
}
