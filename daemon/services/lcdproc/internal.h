/* The inside of the interpreter, for the files of this folder only. */
#pragma once

#include "services/lcdproc/draw.h"
#include "services/lcdproc/id_index.h"
#include "services/lcdproc/interpreter.h"
#include "services/lcdproc/tokens.h"

/* LCDproc's priorities, lowest first. */
enum screen_class {
	CLASS_HIDDEN,
	CLASS_BACKGROUND,
	CLASS_INFO,
	CLASS_FOREGROUND,
	CLASS_ALERT,
	CLASS_INPUT,
};

/* What a client or a screen asks of the backlight. { 0 } asks for nothing. */
struct backlight_request {
	enum { BACKLIGHT_UNSET, BACKLIGHT_ON, BACKLIGHT_OFF } base;
	/* An effect inverts the base for the last `pulse` ticks of every `period`. */
	int pulse, period;
};

struct lcdproc_server {
	struct hub *hub;
	/* In the order in which they came to their present class. */
	TAILQ_HEAD(lcdproc_screen_list, lcdproc_screen) screens;
	TAILQ_HEAD(reservation_list, reservation) reservations;
	struct lcdproc_screen *in_view; /* or NULL */
	struct client_item *main_item;	/* where the menu opens, or NULL */
	size_t memory;			/* of widgets and menus */
};

struct lcdproc_client {
	struct lcdproc_server *server;
	void (*send)(void *owner, const char *line, size_t length);
	void *owner;
	enum lcdproc_state state;
	struct backlight_request backlight;
	int key_count;
	struct id_index screens;
	char *name;		  /* or NULL */
	struct client_menu *menu; /* or NULL */
};

struct lcdproc_screen {
	TAILQ_ENTRY(lcdproc_screen) link;
	struct lcdproc_client *client;
	char *id;
	struct screen *board_screen;
	struct widget root; /* a frame as large as the panel */
	struct id_index widgets;
	int widget_count;

	enum screen_class class;
	int duration;	   /* ticks */
	int width, height; /* 0 for the panel's */
	struct backlight_request backlight;
	struct cursor cursor; /* perhaps beyond the panel */

	/* A screen's age is its total time in view. Scrolling and the timeout follow the age. */
	msec earlier_time_in_view, view_started;
	msec timeout_age; /* or NEVER */
};

/* One command being run. */
struct client_command {
	struct lcdproc_client *client;
	char **args; /* after the command's name */
	int count;
	struct instant now;
	struct error *error; /* filled by whatever returns false or NULL */
};

/* interpreter.c */
/* Ends its screens, keys and menu; nothing more is sent to it. */
void lcdproc_client_leave(struct lcdproc_client *client);
void lcdproc_send(const struct lcdproc_client *client, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
/* Sends "success", or "huh?" with the call's error. */
void lcdproc_answer(const struct client_command *call, bool ok);
/* Sends "huh?" with a message. The command goes on, and sends its own reply too. */
#define lcdproc_send_error(call, ...) lcdproc_answer(call, refuse((call)->error, __VA_ARGS__))
/* Fails if the id is too long. */
bool lcdproc_check_id(const struct client_command *call, const char *id);
/* Counts bytes that widgets and menus free and allocate. Fails if the total would pass the
 * limit. */
bool lcdproc_account_memory(struct lcdproc_server *server, size_t released, size_t taken,
			    struct error *error);

/* screens.c */
bool lcdproc_screen_add(const struct client_command *call);
bool lcdproc_screen_set(const struct client_command *call);
bool lcdproc_screen_del(const struct client_command *call);
/* The screen that the command's first argument names, or NULL with an error. */
struct lcdproc_screen *lcdproc_screen_named(const struct client_command *call);
/* Call lcdproc_schedule() afterwards. */
void lcdproc_screen_free(struct lcdproc_screen *screen);
/* Tells the board of every screen's class and duration. */
void lcdproc_schedule(struct lcdproc_server *server);

/* widgets.c */
bool lcdproc_widget_add(const struct client_command *call);
bool lcdproc_widget_del(const struct client_command *call);
bool lcdproc_widget_set(const struct client_command *call);
/* Deletes every widget inside the frame. */
void lcdproc_empty_frame(struct lcdproc_screen *screen, struct widget *frame);

/* Applies a mode such as on, toggle or blink. */
bool backlight_request_set(struct backlight_request *request, const char *mode,
			   struct error *error);

static inline bool backlight_request_is_empty(const struct backlight_request *request)
{
	return request->base == BACKLIGHT_UNSET && !request->period;
}

/* On or off at that tick, or auto if nothing is asked. Lowers *next_change to when that changes. */
enum setting backlight_request_at(const struct backlight_request *request, ticks now,
				  ticks *next_change);

/* keys.c */
bool lcdproc_add_keys(const struct client_command *call);
bool lcdproc_del_keys(const struct client_command *call);
/* Ends all of the client's reservations. */
void lcdproc_release_keys(struct lcdproc_client *client);

/* menu/items.c */
bool lcdproc_menu_add_item(const struct client_command *call);
bool lcdproc_menu_set_item(const struct client_command *call);
bool lcdproc_menu_del_item(const struct client_command *call);
bool lcdproc_menu_goto(const struct client_command *call);
bool lcdproc_menu_set_main(const struct client_command *call);
/* Removes and frees the client's menu, if it has one. */
void lcdproc_end_menu(struct lcdproc_client *client);
