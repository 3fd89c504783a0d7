/* --preview: the configured screens as text, with no device or broker. */
#include <event2/event.h>
#include <string.h>

#include "app/app.h"
#include "host/clock.h"
#include "host/file.h"
#include "host/log.h"
#include "hub/report.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "services/table.h"
#include "text/text.h"

#define SYS_PREFIX "sys."

/* selves has the result of each service's preview->begin(), by the service's index. */
static bool apply_line(struct hub *hub, void *const selves[], char *line, struct error *error)
{
	char *payload = strchr(line, '\t');

	if (!payload)
		return refuse(error, "there is no tab; write the topic, a tab, and the payload");
	*payload++ = '\0';

	enum machine_fact fact = has_prefix(line, SYS_PREFIX)
					 ? sys_field_named(line + strlen(SYS_PREFIX))
					 : FACT_COUNT;

	if (fact != FACT_COUNT)
		return facts_pretend(&hub->facts, fact, trim(payload), error);
	for (size_t i = 0; service_at(i); i++)
		if (selves[i] && !service_at(i)->preview->apply(selves[i], line, payload, error))
			return false;
	return true;
}

static bool apply_lines(struct hub *hub, void *const selves[], const char *path)
{
	AUTO(strbuf) content = { 0 };
	int failure = file_read(path, 4 * (size_t)MAX_VALUE_MEMORY, &content);
	AUTO_FREE char *text = text_from_file(strbuf_text(&content), content.length);
	char *rest = text;
	struct error error;
	bool all = !failure;

	if (failure)
		log_error("%s: cannot read this file: %s; check the path", path, strerror(failure));
	for (unsigned number = 1; rest && !failure; number++) {
		char *line = strsep(&rest, "\n");

		if (!command_is_blank(line) && !apply_line(hub, selves, line, &error)) {
			log_error("%s:%u: %s", path, number, error.text);
			all = false;
		}
	}
	return all;
}

static bool apply_messages(struct hub *hub, const char *path)
{
	void *selves[MAX_RUNNING_SERVICES] = { 0 };

	for (size_t i = 0; service_at(i); i++)
		if (service_at(i)->preview)
			selves[i] = service_at(i)->preview->begin(hub);

	bool ok = apply_lines(hub, selves, path);

	for (size_t i = 0; service_at(i); i++)
		if (selves[i])
			service_at(i)->preview->end(selves[i], ok ? path : NULL);
	return ok;
}

static void print_screen(struct hub *hub, const struct screen *screen, struct instant now)
{
	AUTO(strbuf) picture = { 0 };
	struct evaluation evaluation = board_evaluation(hub->board, now);
	struct frame frame;
	struct rows rows;

	screen_render_all(screen, &evaluation, &rows);
	for (int part = 0, parts = 1; part < parts; part++) {
		parts = board_draw_part(hub->board, screen, &rows, part, &frame);
		report_rows(&frame, "", false, &picture);
	}
	printf("[%s]\n%s", screen->name, strbuf_text(&picture));
	rows_free(&rows);
}

bool preview_run(const struct flags *flags, struct config *config)
{
	struct event_base *never_run = allocated(event_base_new());
	struct hub *hub = hub_new(never_run, config);

	sampler_wait_from_now(&hub->facts.sampler);

	bool ok = !flags->messages || apply_messages(hub, flags->messages);
	struct instant now = clock_now();
	const struct screen *screen;

	if (flags->at)
		clock_parse_wall(flags->at, &now.wall);
	board_advance(hub->board, now);
	TAILQ_FOREACH(screen, &board_status(hub->board).screens->list, link)
		print_screen(hub, screen, now);
	if (board_status(hub->board).screens->count == 0)
		log_info("there is no screen to preview; add a [screen NAME] section with row1");
	hub_free(hub);
	event_base_free(never_run);
	return ok;
}
