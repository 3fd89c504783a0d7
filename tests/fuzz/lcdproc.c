/* The input is what two LCDproc clients send. An empty line lets time pass, presses a key and
 * gives the word to the other client. A line that starts with "!" is keys for the menu. */
#include <string.h>

#include "host/clock.h"
#include "net/lines.h"
#include "services/lcdproc/interpreter.h"
#include "tests/fuzz/stage.h"

static void check_line(void *owner, const char *line, size_t length)
{
	(void)owner;
	require(length > 1 && memchr(line, '\n', length) == line + length - 1);
	require(!memchr(line, '\0', length) && !memchr(line, '\r', length));
}

static void let_time_pass(struct hub *hub, struct lcdproc_server *server)
{
	stage_run(hub, 2);
	lcdproc_server_expire(server, clock_mono());
	lcdproc_server_press(server, "Up");
}

static void press_keys(struct hub *hub, const char *letters)
{
	static const enum navigation_key keys[] = { NAVIGATE_BACK, NAVIGATE_ENTER, NAVIGATE_UP,
						    NAVIGATE_DOWN };

	for (int i = 0; letters[i] && i < 100; i++) {
		board_key(hub->board, keys[letters[i] & 3], clock_now());
		hub_touch(hub);
		stage_run(hub, 0);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct lcdproc_server *server = lcdproc_server_new(hub);
	struct lcdproc_client *clients[] = { lcdproc_client_new(server, check_line, NULL),
					     lcdproc_client_new(server, check_line, NULL) };
	struct lines lines = { .any_line_end = true };
	int speaker = 0;
	char *line;

	lines_add(&lines, (const char *)data, size);
	for (enum line_result result; (result = lines_take(&lines, &line)) != LINE_NONE;) {
		if (result == LINE_READY && *line == '!') {
			press_keys(hub, line + 1);
			continue;
		}
		lcdproc_client_run(clients[speaker], result == LINE_READY ? line : NULL,
				   clock_now());
		if (result == LINE_READY && !*line) {
			let_time_pass(hub, server);
			speaker = !speaker;
		}
	}
	let_time_pass(hub, server);
	lcdproc_client_free(clients[0]);
	stage_run(hub, 1);
	lcdproc_client_free(clients[1]);
	lines_free(&lines);
	lcdproc_server_free(server);
	stage_close(hub);
	return 0;
}
