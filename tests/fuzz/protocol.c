/* The input is what a client sends over TCP. */
#include <stdlib.h>
#include <string.h>

#include "hub/commands.h"
#include "hub/report.h"
#include "net/lines.h"
#include "proto/base/alloc.h"
#include "tests/fuzz/stage.h"

/* Data lines, and then exactly one closing line. */
static void check_reply(const char *reply, bool ok)
{
	stage_check_printable(reply);
	while (strncmp(reply, REPLY_DATA, strlen(REPLY_DATA)) == 0)
		reply = strchr(reply, '\n') + 1;
	require(ok ? strcmp(reply, REPLY_OK "\n") == 0
		   : strncmp(reply, REPLY_ERROR, strlen(REPLY_ERROR)) == 0);
	require(strchr(reply, '\n')[1] == '\0');
}

static void describe(struct hub *hub, struct strbuf *out)
{
	struct error unused;

	hub_run_to_lines(hub, SENDER_NETWORK, &(struct command){ .verb = VERB_LIST, .flag = true },
			 out, &unused);
	hub_run_to_lines(hub, SENDER_NETWORK, &(struct command){ .verb = VERB_GET }, out, &unused);
}

static bool parses(const char *line)
{
	char *copy = xstrdup(line);
	bool ok = command_parse(copy, &(struct command){ 0 }, &(struct error){ 0 });

	free(copy);
	return ok;
}

static void run_line(struct hub *hub, char *line)
{
	struct strbuf before = { 0 }, after = { 0 }, reply = { 0 };
	bool reaches_board = parses(line); /* describing is slow, and most lines do not */

	if (reaches_board)
		describe(hub, &before);

	bool ok = hub_run_line(hub, SENDER_NETWORK, line, &reply, &(struct error){ 0 });

	check_reply(strbuf_text(&reply), ok);
	if (reaches_board && !ok) {
		describe(hub, &after);
		require(strcmp(strbuf_text(&before), strbuf_text(&after)) == 0);
	}
	strbuf_free(&before);
	strbuf_free(&after);
	strbuf_free(&reply);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct lines lines = { 0 };
	char *line;

	for (size_t at = 0, piece; at < size; at += piece) {
		piece = (size - at) / 2 + 1;
		lines_add(&lines, (const char *)data + at, piece);
		for (enum line_result result; (result = lines_take(&lines, &line)) != LINE_NONE;) {
			if (result == LINE_READY && command_is_blank(line))
				stage_run(hub, 1); /* so the input decides when time passes */
			else if (result == LINE_READY)
				run_line(hub, line);
		}
	}
	stage_run(hub, 3);
	stage_check_saving(hub);
	lines_free(&lines);
	stage_close(hub);
	return 0;
}
