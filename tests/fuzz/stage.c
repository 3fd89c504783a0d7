#include "tests/fuzz/stage.h"

#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/secret.h"
#include "host/clock.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "services/state/format.h"
#include "text/charset.h"
#include "text/text.h"

#define NEW_YEAR_2026 (1767225600 * SECOND)

static const char usual_config[] =
	"[server]\nstate_file = state\n"
#if LCDMUX_WITH_WEB
	"[web]\nedit = yes\n"
#endif
	"[mqtt]\nhost = broker\nbase = lcd\ngroup = all\n"
	"[source a]\ntopic = a\nstale = 1m\n"
	"[source m]\ntopic = m\nmerge = yes\nstale = 1h\n"
	"[source x]\ntopic = x/#\nmatch = payload.id == 70\n"
	"[glyph dot]\npixels = ..... ..#.. ..... ..... ..... ..... .....\n"
	"[screen fixed]\npriority = low\n"
	"row1 = {{ a }} {{ m.t | round(1) }} {{ x.t | si('W') }}\n"
	"row2 = {{ a | spark('1m') }}{{ m.t | bar(0, 100, 5) }}\n"
	"row3 = {{ a | strftime('%c') | scroll }}{{ m | length }}\n"
	"row4 = {{ var.v | title }}{{ fill }}{{ a[0] | duration }}\n";

static msec mono;

/* These take the place of host/clock.c and config/secret.c: no input may name a real file. */

msec clock_mono(void)
{
	return mono;
}

msec clock_uptime(void)
{
	return mono;
}

struct instant clock_now(void)
{
	return (struct instant){ .mono = mono, .wall = NEW_YEAR_2026 + mono };
}

char *secret_locate(const char *path, const char *config_file, struct error *error)
{
	(void)config_file, (void)error;
	return xstrdup(path);
}

char *secret_read(const char *path, const char *config_file, struct error *error)
{
	return secret_locate(path, config_file, error);
}

void stage_fail(const char *condition, const char *file, int line)
{
	fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
	abort();
}

struct hub *stage_open(struct config *config)
{
	static struct event_base *never_run;
	static struct config *usual;

	if (!never_run) {
		struct config_text text = { "usual", usual_config, sizeof usual_config - 1 };

		never_run = allocated(event_base_new());
		usual = config_parse(&text, 1, NULL, &(struct mistakes){ 0 });
		require(usual);
	}
	mono = SECOND;
	return hub_new(never_run, config ? config : usual);
}

void stage_close(struct hub *hub)
{
	hub_free(hub);
}

void stage_check_printable(const char *text)
{
	char *valid = text_to_utf8(text, strlen(text));

	require(strcmp(valid, text) == 0);
	for (; *text; text++)
		require(*text == '\n' || ((unsigned char)*text >= ' ' && *text != 0x7f));
	free(valid);
}

static int count_glyphs(const struct frame *frame)
{
	int count = 0;

	for (const struct cell *cell = frame->cells;
	     cell < frame->cells + frame->cols * frame->rows; cell++) {
		const struct cell *first = frame->cells;

		while (first->custom != cell->custom || !glyph_equal(&first->glyph, &cell->glyph))
			first++;
		count += cell->custom && first == cell;
	}
	return count;
}

void stage_run(struct hub *hub, int deadlines)
{
	struct strbuf rows = { 0 };
	struct frame frame;

	for (;;) {
		msec deadline = board_compose(hub->board, clock_now(), &frame);

		require(deadline > mono);
		require(frame.width || count_glyphs(&frame) <= GLYPH_SLOTS);
		report_rows(&frame, "", false, &rows);
		if (deadlines-- == 0 || deadline == NEVER)
			break;
		mono = deadline;
	}
	stage_check_printable(strbuf_text(&rows));
	strbuf_free(&rows);
}

void stage_check_saving(struct hub *hub)
{
	struct state_moment now = { .now = clock_now(), .boot_id = "boot", .uptime = mono };
	char *saved = state_encode(hub->board, json_object(), &now, true);
	struct hub *next = hub_new(hub->events, hub->config);
	struct state_reading reading = state_decode(saved, strlen(saved), next->board, &now);

	if (reading.outcome != STATE_INTACT)
		stage_fail(reading.error.text, __FILE__, __LINE__);
	json_decref(reading.services);
	hub_free(next);
	free(saved);
}
