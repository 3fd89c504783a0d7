/* The input is MQTT messages, each ended by a line break: a letter for the topic, in upper case
 * for a retained one, and then the payload. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/mqtt/inbox.h"
#include "tests/fuzz/stage.h"

static const char *const topics[] = {
	"a",
	"m",
	"x/y",
	"lcd/var/v",
	"lcd/say",
	"all/say/i",
	"lcd/screen/s",
	"lcd/screen/s/2",
	"lcd/backlight/set",
	"lcd/cmd",
};

static void deliver(struct hub *hub, const uint8_t *line, size_t length)
{
	/* A copy of the exact size, so that a read past its end is noticed. */
	char *payload = xcalloc(length - 1, 1);
	struct publication message = { topics[(size_t)(tolower(line[0]) - 'a') % ARRAY_LEN(topics)],
				       payload, length - 1, isupper(line[0]) };
	struct batch batch = { 0 };
	struct error error;

	memcpy(payload, line + 1, length - 1);
	if (!inbox_deliver(hub, &message, false, &batch, &error))
		stage_check_printable(error.text);
	while (batch.has_lines)
		if (!batch_run_turn(&batch, hub, &error))
			stage_check_printable(error.text);
	stage_check_printable(strbuf_text(&batch.reply));
	batch_free(&batch);
	free(payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);

	for (size_t at = 0, length; at < size; at += length + 1) {
		const uint8_t *end = memchr(data + at, '\n', size - at);

		length = end ? (size_t)(end - data) - at : size - at;
		if (length)
			deliver(hub, data + at, length);
		else
			stage_run(hub, 1);
	}
	stage_run(hub, 1);
	json_decref(allocated(store_describe(board_store(hub->board), clock_now())));
	stage_check_saving(hub);
	stage_close(hub);
	return 0;
}
