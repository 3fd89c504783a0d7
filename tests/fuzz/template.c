/* The input is a template, and after a line break the payload of the source `a`. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "tests/fuzz/stage.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	char *input = xstrndup((const char *)data, size), *payload = input;
	const char *text = strsep(&payload, "\n");
	const struct command commands[] = {
		{ .verb = VERB_LAYOUT, .name = "row", .row = 1, .text = text },
		{ .verb = VERB_WHEN, .name = "condition", .text = text },
	};
	struct error error;

	for (size_t i = 0; i < ARRAY_LEN(commands); i++)
		if (!hub_run(hub, SENDER_NETWORK, &commands[i], NULL, &error))
			stage_check_printable(error.text);
	if (payload) {
		struct arrival arrival = { .topic = "a",
					   .bytes = payload,
					   .length = strlen(payload) };

		store_feed(board_store(hub->board), "a", NULL, &arrival, clock_now(), &error);
		arrival_end(&arrival);
	}
	stage_run(hub, 2);
	free(input);
	stage_close(hub);
	return 0;
}
