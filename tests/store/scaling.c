/* Prints the CPU time and heap that 100 and 1,000 sources take for the same messages each. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tests/template/fixture.h"

enum { MESSAGES_EACH = 500, MOST_SOURCES = 1000 };

static void measure(size_t count)
{
	static char names[MOST_SOURCES][24], filters[MOST_SOURCES][40], topics[MOST_SOURCES][40];
	static struct source_spec specs[MOST_SOURCES];

	home_open(NULL);

	size_t heap = mallinfo2().uordblks;

	for (size_t i = 0; i < count; i++) {
		snprintf(names[i], sizeof names[i], "s%04zu", i);
		snprintf(topics[i], sizeof topics[i], "home/%zu/state", i);
		snprintf(filters[i], sizeof filters[i], "home/%zu/%s", i, i % 2 ? "+" : "state");
		specs[i] = (struct source_spec){ .name = names[i], .topic = filters[i] };
	}
	configure_all(specs, count);

	clock_t start = clock();

	for (size_t i = 0; i < count * MESSAGES_EACH; i++)
		publish(topics[i % count],
			"{\"temperature\":21.5,\"humidity\":48,\"state\":\"ON\"}");
	printf("%4zu sources: %7.1f ms, %7zu bytes\n", count,
	       1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC, mallinfo2().uordblks - heap);
	home_close(NULL);
}

int main(void)
{
	measure(MOST_SOURCES / 10);
	measure(MOST_SOURCES);
	return EXIT_SUCCESS;
}
