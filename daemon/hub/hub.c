#include "hub/hub.h"

#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "board/persist.h"
#include "board/screen.h"
#include "host/clock.h"
#include "host/log.h"
#include "host/time_zone.h"
#include "host/timer.h"
#include "hub/service.h"
#include "proto/base/alloc.h"

/* After a frame that came out unchanged, the next may follow this soon. So input without effect
 * does not use up a frame of max_fps, and a flood of it is still composed in batches. */
#define PAUSE_AFTER_NO_CHANGE ((msec)10)

/* So many commands between two calls of draw() are a burst, which may delay a frame so long. */
enum { BURST_COMMANDS = 100 };
#define LONGEST_BURST ((msec)200)

void hub_add_observer(struct hub *hub, struct observer *observer)
{
	TAILQ_INSERT_TAIL(&hub->observers, observer, link);
}

void hub_remove_observer(struct hub *hub, struct observer *observer)
{
	TAILQ_REMOVE(&hub->observers, observer, link);
}

void hub_announce(struct hub *hub, const struct notice *notice)
{
	const struct observer *observer;

	TAILQ_FOREACH(observer, &hub->observers, link)
		observer->notify(observer->owner, notice);
}

static void announce(struct hub *hub, enum notice_kind kind)
{
	hub_announce(hub, &(struct notice){ .kind = kind });
}

static void announce_state_change(struct hub *hub)
{
	if (hub->state_changes == board_kept_changes(hub->board))
		return;
	hub->state_changes = board_kept_changes(hub->board);
	announce(hub, NOTICE_STATE_CHANGED);
}

void hub_touch(struct hub *hub)
{
	timer_set_if_sooner(hub->timer, hub->not_before);
	announce_state_change(hub);
}

void hub_touch_values(struct hub *hub)
{
	msec due = hub->composed_at + board_pause_for_values(hub->board, clock_mono());

	timer_set_if_sooner(hub->timer, latest(hub->not_before, due));
}

void hub_hurry(struct hub *hub)
{
	hub->not_before = 0;
	hub_touch(hub);
}

void hub_note_failed_reload(struct hub *hub, const char *why)
{
	replace_text(&hub->failed_reload, xstrdup_or_null(why));
	hub_touch(hub);
}

void hub_count_command(struct hub *hub)
{
	hub->counters.commands++;
}

void hub_count_refusal(struct hub *hub)
{
	hub->counters.refused++;
}

void hub_redraw(struct hub *hub)
{
	hub->must_draw = true;
	hub_touch(hub);
}

/* Nothing announces a change of the machine's time zone, so it is read again before a frame. That
 * is also why draw() sleeps for a minute at most while it has a deadline. */
static void follow_time_zone(struct hub *hub, msec now)
{
	if (now - hub->zone_checked_at < SECOND)
		return;
	hub->zone_checked_at = now;
	tzset();
}

static void log_overrun(struct hub *hub, msec now)
{
	const char *screen = board_status(hub->board).overrun;

	if (strcmp(screen, hub->overrun_logged) == 0 || !throttle_allows(&hub->overruns, now))
		return;
	log_warning("a template of screen %s is past its budget of work, and shows --; see: why %s",
		    screen, screen);
	snprintf(hub->overrun_logged, sizeof hub->overrun_logged, "%s", screen);
}

/* A frame from the middle of a burst would be out of date at once, and max_fps would then hold back
 * the right one. So the first frame after a quiet time waits briefly for a burst to end. */
static bool waits_for_burst(struct hub *hub, msec now, msec interval)
{
	bool is_hurried = hub->not_before == 0;
	bool in_burst =
		!is_hurried && hub->counters.commands - hub->commands_seen >= BURST_COMMANDS;

	hub->commands_seen = hub->counters.commands;
	if (in_burst && !hub->burst_ends && now > hub->not_before + interval)
		hub->burst_ends = now + earliest(2 * interval, LONGEST_BURST);
	if (!in_burst || now >= hub->burst_ends)
		hub->burst_ends = 0;
	return hub->burst_ends != 0;
}

static void draw(void *owner)
{
	struct hub *hub = owner;
	struct instant now = clock_now();
	msec interval = (msec)ceil(SECOND / hub->config->max_fps);
	struct frame frame;

	if (waits_for_burst(hub, now.mono, interval)) {
		timer_set(hub->timer, now.mono);
		return;
	}
	follow_time_zone(hub, now.mono);

	msec deadline = board_compose(hub->board, now, &frame);
	bool changed = hub->must_draw || !frame_equal(&frame, &hub->frame);
	const char *screen = board_status(hub->board).current->name;

	hub->composed_at = now.mono;
	hub->not_before =
		now.mono + (changed ? interval : earliest(interval, PAUSE_AFTER_NO_CHANGE));
	if (deadline != NEVER)
		deadline = earliest(deadline, now.mono + MINUTE);
	timer_set(hub->timer, latest(deadline, hub->not_before));
	if (strcmp(hub->screen, screen) != 0) {
		snprintf(hub->screen, sizeof hub->screen, "%s", screen);
		announce(hub, NOTICE_SCREEN);
	}
	if (changed) {
		hub->frame = frame;
		hub->must_draw = false;
		hub->counters.frames++;
		announce(hub, NOTICE_FRAME);
	}
	log_overrun(hub, now.mono);
	announce_state_change(hub);
	announce(hub, NOTICE_COMPOSED);
}

static struct fact own_fact(double number)
{
	return (struct fact){ .known = true, .number = number, .valid_until = NEVER };
}

/* The hub knows the display and the services; the other facts are the machine's. */
static struct fact read_fact(void *owner, enum machine_fact which, const char *path, msec now)
{
	struct hub *hub = owner;
	const struct capabilities *display = &hub->config->board.display;
	struct machine machine = facts_machine(&hub->facts);
	struct fact fact = machine.read(machine.owner, which, path, now);

	if (fact.known) /* --preview can give any of them */
		return fact;
	switch (which) {
	case FACT_COLUMNS:
		return own_fact(display->cols);
	case FACT_ROWS:
		return own_fact(display->rows);
	case FACT_GRAPHIC:
		return own_fact(display->width != 0);
	case FACT_MQTT:
		return own_fact(!hub_problem(hub, "mqtt"));
	case FACT_HOMEASSISTANT:
		return own_fact(!hub_problem(hub, "homeassistant"));
	default:
		return fact;
	}
}

static void on_sampled(void *owner)
{
	struct hub *hub = owner;

	store_note_sampled(board_store(hub->board));
	hub_touch(hub);
}

static void on_dismissed(void *hub, const struct message *message)
{
	hub_announce(hub, &(struct notice){ NOTICE_DISMISSED, .dismissed = message });
}

struct hub *hub_new(struct event_base *events, struct config *config)
{
	struct hub *hub = xcalloc(1, sizeof *hub);
	struct instant now = clock_now();
	struct canvas blank;

	time_zone_use(config->time_zone);
	TAILQ_INIT(&hub->observers);
	hub->events = events;
	hub->config = config_share(config);
	hub->started = now.mono;
	hub->facts.sampler =
		(struct sampler){ .events = events, .sampled = on_sampled, .owner = hub };
	hub->board = board_new(&config->board, (struct machine){ read_fact, hub }, now);
	board_set_dismissal_listener(hub->board, (struct dismissal_listener){ on_dismissed, hub });
	hub->timer = timer_new(events, draw, hub);
	snprintf(hub->screen, sizeof hub->screen, BUILTIN_NAME);
	canvas_init(&blank, &config->board.display);
	canvas_to_frame(&blank, &hub->frame);
	hub_redraw(hub);
	return hub;
}

static void drop_config(struct hub *hub, struct config *before)
{
	config_free(before);
	malloc_trim(0); /* or the memory that parsing has freed would never be returned */
	hub_touch(hub);
}

void hub_reload(struct hub *hub, struct config *fresh)
{
	struct config *before = hub->config;

	hub->config = fresh;
	time_zone_use(fresh->time_zone);
	board_configure(hub->board, &fresh->board, clock_now());
	hub_configure_services(hub, before);
	drop_config(hub, before);
}

void hub_replace_pages(struct hub *hub, struct config *fresh)
{
	struct config *before = hub->config;

	hub->config = fresh;
	board_configure_pages(hub->board, &fresh->board, clock_now());
	hub_configure_sources(hub);
	drop_config(hub, before);
}

void hub_free(struct hub *hub)
{
	timer_free(hub->timer);
	board_free(hub->board);
	sampler_stop(&hub->facts.sampler);
	config_free(hub->config);
	free(hub->failed_reload);
	free(hub);
}
