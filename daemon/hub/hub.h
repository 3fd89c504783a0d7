/* Where the inputs meet the board, and the outputs hear of it. Input only marks the board as
 * changed; the hub composes at most max_fps frames a second, and tells its observers. */
#pragma once

#include "board/board.h"
#include "config/config.h"
#include "host/facts.h"
#include "host/throttle.h"

struct event_base;
struct service;

enum notice_kind {
	NOTICE_FRAME,	      /* hub->frame has changed */
	NOTICE_SCREEN,	      /* hub->screen has changed */
	NOTICE_COMPOSED,      /* the board has been composed: any status may have changed */
	NOTICE_STATE_CHANGED, /* what survives a restart may have changed */
	NOTICE_MUST_SAVE,     /* what a service saves has changed, and must be saved now */
	NOTICE_DISMISSED,     /* someone has dismissed a message */
	NOTICE_BUTTON,
	NOTICE_ENCODER, /* one click; `button` is the encoder's name */
	NOTICE_PANEL_KEYS,
};

struct notice {
	enum notice_kind kind;
	const struct message *dismissed;
	const char *button, *event;
	/* For a short press, else NULL. An observer sets it to stop the button's own action. */
	bool *taken;
	unsigned keys; /* the panel's own: a bit for each that is held */
};

/* A member of its owner's struct. notify() must not add or remove observers. */
struct observer {
	TAILQ_ENTRY(observer) link;
	void (*notify)(void *owner, const struct notice *notice);
	void *owner;
};

struct counters {
	uint64_t frames, commands, refused;
};

enum { MAX_RUNNING_SERVICES = 15 };

struct running_service {
	const struct service *service;
	void *self;
};

struct hub {
	struct event_base *events; /* borrowed */
	struct config *config;	   /* read only; a reload or a save of pages replaces it */
	struct board *board;
	struct frame frame;		  /* the last one drawn */
	char screen[MAX_NAME_LENGTH + 1]; /* the one that has the turn */
	msec started;

	struct counters counters;

	/* The hub's own. */
	TAILQ_HEAD(observer_list, observer) observers;
	struct running_service services[MAX_RUNNING_SERVICES + 1]; /* ended by an empty one */
	struct facts facts;
	char *failed_reload; /* why the last one failed, or NULL */
	msec zone_checked_at;
	char overrun_logged[MAX_NAME_LENGTH + 1];
	struct throttle overruns, failures;
	struct timer *timer;
	msec not_before, composed_at, burst_ends;
	uint64_t commands_seen;
	bool must_draw;
	uint64_t state_changes;
};

/* Takes a reference of its own to the configuration. */
struct hub *hub_new(struct event_base *events, struct config *config);

/* Every observer must have left. */
void hub_free(struct hub *hub);

/* Takes over a configuration whose ports and devices have been claimed, and applies it to the board
 * and to every service. */
void hub_reload(struct hub *hub, struct config *fresh);

/* Takes over what pages_replace() gave. Only screens, glyphs and sources change. */
void hub_replace_pages(struct hub *hub, struct config *fresh);

void hub_add_observer(struct hub *hub, struct observer *observer);
void hub_remove_observer(struct hub *hub, struct observer *observer);
void hub_announce(struct hub *hub, const struct notice *notice);

/* Copies why a reload has failed, for `status`. NULL says that one has worked. */
void hub_note_failed_reload(struct hub *hub, const char *why);

/* Counters for `status`. */
void hub_count_command(struct hub *hub);
void hub_count_refusal(struct hub *hub);

/* Schedules a frame. Call it after changing the board, its values or a service's problem. It costs
 * next to nothing. */
void hub_touch(struct hub *hub);

/* As hub_touch(), after changing only values. Those that the panel does not show may wait. */
void hub_touch_values(struct hub *hub);

/* As hub_touch(), after a key: max_fps does not hold back this frame. */
void hub_hurry(struct hub *hub);

/* As hub_touch(), and the observers get the frame even if it has not changed. */
void hub_redraw(struct hub *hub);
