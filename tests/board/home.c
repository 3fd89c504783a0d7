#include "tests/board/home.h"

#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "proto/base/alloc.h"

static struct fact read_fact(void *owner, enum machine_fact which, msec now)
{
	struct fact fact = { .known = which == FACT_HOST || which == FACT_IP,
			     .valid_until = NEVER };

	(void)owner, (void)now;
	snprintf(fact.text, sizeof fact.text, "%s", which == FACT_HOST ? "pi" : "10.0.0.7");
	return fact;
}

static struct config *parse(const char *text)
{
	struct mistakes mistakes = { 0 };
	struct config *config = config_parse(&(struct config_text){ "test", text, strlen(text) }, 1,
					     NULL, &mistakes);

	mistakes_report(&mistakes);
	return allocated(config);
}

struct home *home_new(const char *config)
{
	struct home *home = xcalloc(1, sizeof *home);

	setenv("TZ", "UTC0", true);
	tzset();
	home->now = (struct instant){ .mono = 12345, .wall = 1767225600 * SECOND };
	home->config = parse(config);
	home->board =
		board_new(&home->config->board, (struct machine){ read_fact, NULL }, home->now);
	touch(home);
	return home;
}

void home_configure(struct home *home, const char *config)
{
	struct config *before = home->config;

	home->config = parse(config);
	board_configure(home->board, &home->config->board, home->now);
	config_free(before);
}

void home_reload(struct home *home, const char *config)
{
	home_configure(home, config);
	touch(home);
}

void home_free(struct home *home)
{
	board_free(home->board);
	config_free(home->config);
	free(home);
}

void touch(struct home *home)
{
	home->deadline = board_compose(home->board, home->now, &home->frame);
	assert_true(home->deadline > home->now.mono);
}

bool apply_lines(struct home *home, const char *lines)
{
	char *copy = xstrdup(lines), *rest = copy;
	struct command command;
	bool ok = true;

	while (ok && rest)
		ok = command_parse(strsep(&rest, "\n"), &command, &home->error) &&
		     board_apply(home->board, &command, home->now, &home->error);
	free(copy);
	return ok;
}

bool try_lines(struct home *home, const char *lines)
{
	bool ok = apply_lines(home, lines);

	touch(home);
	return ok;
}

void send_lines(struct home *home, const char *lines)
{
	if (!try_lines(home, lines))
		fail_msg("%s: %s", lines, home->error.text);
}

void publish(struct home *home, const char *topic, const char *payload)
{
	const struct board_settings *settings = &home->config->board;
	struct arrival arrival = { .topic = topic, .bytes = payload, .length = strlen(payload) };

	for (size_t i = 0; i < settings->source_count; i++) {
		bool matches = false;

		mosquitto_topic_matches_sub(settings->sources[i].topic, topic, &matches);
		if (matches)
			assert_int_not_equal(store_feed(board_store(home->board),
							settings->sources[i].name, NULL, &arrival,
							home->now, &home->error),
					     FEED_REFUSED);
	}
	arrival_end(&arrival);
	touch(home);
}

void advance(struct home *home, msec duration)
{
	for (msec end = home->now.mono + duration; home->now.mono < end;) {
		msec step = earliest(home->deadline, end) - home->now.mono;

		home->now.mono += step;
		home->now.wall += step;
		if (home->now.mono == home->deadline) {
			home->wake_ups++;
			touch(home);
		}
	}
}

static void cut_trailing(struct strbuf *text, char unwanted)
{
	while (text->length && text->data[text->length - 1] == unwanted)
		text->data[--text->length] = '\0';
}

const char *picture(const struct home *home)
{
	static char result[5 * FRAME_MAX_CELLS];
	struct strbuf text = { 0 };

	for (int row = 0; row < home->frame.rows; row++) {
		frame_row_text(&home->frame, row, &text);
		cut_trailing(&text, ' ');
		strbuf_putc(&text, '|');
	}
	cut_trailing(&text, '|');
	snprintf(result, sizeof result, "%s", strbuf_text(&text));
	strbuf_free(&text);
	return result;
}
