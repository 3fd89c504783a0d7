#include "tests/board/simulation.h"

#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "proto/base/alloc.h"

bool simulation_has_network = true;

static struct fact read_fact(void *owner, enum machine_fact which, const char *path, msec now)
{
	struct fact fact = { .known = which == FACT_HOST ||
				      (which == FACT_IP && simulation_has_network),
			     .valid_until = NEVER };

	(void)owner, (void)path, (void)now;
	snprintf(fact.text, sizeof fact.text, "%s", which == FACT_HOST ? "pi" : "10.0.0.7");
	return fact;
}

/* Skips the test if it needs an optional part, such as OLEDs, that this build lacks. */
static struct config *parse(const char *text)
{
	struct mistakes mistakes = { 0 };
	struct config *config = config_parse(&(struct config_text){ "test", text, strlen(text) }, 1,
					     NULL, &mistakes);

	if (!config && strstr(mistakes.items[0].text, "left out of this build"))
		skip();
	mistakes_report(&mistakes);
	return allocated(config);
}

struct simulation *simulation_new(const char *config)
{
	struct simulation *sim = xcalloc(1, sizeof *sim);

	setenv("TZ", "UTC0", true);
	tzset();
	sim->now = (struct instant){ .mono = 12345, .wall = 1767225600 * SECOND };
	sim->config = parse(config);
	sim->board = board_new(&sim->config->board, (struct machine){ read_fact, NULL }, sim->now);
	touch(sim);
	return sim;
}

void simulation_configure(struct simulation *sim, const char *config)
{
	struct config *before = sim->config;

	sim->config = parse(config);
	board_configure(sim->board, &sim->config->board, sim->now);
	config_free(before);
}

void simulation_reload(struct simulation *sim, const char *config)
{
	simulation_configure(sim, config);
	touch(sim);
}

void simulation_free(struct simulation *sim)
{
	board_free(sim->board);
	config_free(sim->config);
	free(sim);
}

void touch(struct simulation *sim)
{
	sim->deadline = board_compose(sim->board, sim->now, &sim->frame);
	assert_true(sim->deadline > sim->now.mono);
}

bool apply_lines(struct simulation *sim, const char *lines)
{
	char *copy = xstrdup(lines), *rest = copy;
	struct command command;
	bool ok = true;

	while (ok && rest)
		ok = command_parse(strsep(&rest, "\n"), &command, &sim->error) &&
		     board_apply(sim->board, &command, sim->now, &sim->error);
	free(copy);
	return ok;
}

bool try_lines(struct simulation *sim, const char *lines)
{
	bool ok = apply_lines(sim, lines);

	touch(sim);
	return ok;
}

void send_lines(struct simulation *sim, const char *lines)
{
	if (!try_lines(sim, lines))
		fail_msg("%s: %s", lines, sim->error.text);
}

void publish(struct simulation *sim, const char *topic, const char *payload)
{
	const struct board_settings *settings = &sim->config->board;
	struct arrival arrival = { .topic = topic, .bytes = payload, .length = strlen(payload) };

	for (size_t i = 0; i < settings->source_count; i++) {
		bool matches = false;

		mosquitto_topic_matches_sub(settings->sources[i].address, topic, &matches);
		if (matches)
			assert_int_not_equal(store_feed(board_store(sim->board),
							settings->sources[i].name, NULL, &arrival,
							sim->now, &sim->error),
					     FEED_REFUSED);
	}
	arrival_end(&arrival);
	touch(sim);
}

void advance(struct simulation *sim, msec duration)
{
	for (msec end = sim->now.mono + duration; sim->now.mono < end;) {
		msec step = earliest(sim->deadline, end) - sim->now.mono;

		sim->now.mono += step;
		sim->now.wall += step;
		if (sim->now.mono == sim->deadline) {
			sim->wake_ups++;
			touch(sim);
		}
	}
}

static void cut_trailing(struct strbuf *text, char unwanted)
{
	while (text->length && text->data[text->length - 1] == unwanted)
		text->data[--text->length] = '\0';
}

const char *picture(const struct simulation *sim)
{
	static char result[5 * FRAME_MAX_CELLS];
	struct strbuf text = { 0 };

	for (int row = 0; row < sim->frame.rows; row++) {
		frame_row_text(&sim->frame, row, &text);
		cut_trailing(&text, ' ');
		strbuf_putc(&text, '|');
	}
	cut_trailing(&text, '|');
	snprintf(result, sizeof result, "%s", strbuf_text(&text));
	strbuf_free(&text);
	return result;
}
