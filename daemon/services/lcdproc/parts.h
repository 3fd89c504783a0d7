/* The inside of the interpreter, for the files of this folder only. */
#ifndef LCDMUX_LCDPROC_PARTS_H
#define LCDMUX_LCDPROC_PARTS_H

#include "render/widget.h"
#include "services/lcdproc/id_index.h"
#include "services/lcdproc/interpreter.h"
#include "services/lcdproc/lamp.h"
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
	struct lamp lamp;
	int key_count;
	struct id_index screens;
	char *name;		  /* or NULL */
	struct client_menu *menu; /* or NULL */
};

struct lcdproc_screen {
	TAILQ_ENTRY(lcdproc_screen) link;
	struct lcdproc_client *client;
	char *id;
	struct screen *guest;
	struct widget root; /* a frame as large as the panel */
	struct id_index widgets;
	int widget_count;

	enum screen_class class;
	int duration;	   /* ticks */
	int width, height; /* 0 for the panel's */
	struct lamp lamp;
	struct cursor cursor; /* perhaps beyond the panel */

	/* Its age is its time in view, which is what motion and its timeout go by. */
	msec earlier_views, view_started;
	msec last_age; /* or NEVER */
};

/* One command being run. */
struct client_command {
	struct lcdproc_client *client;
	char **args; /* after the command's name */
	int count;
	struct instant now;
	struct error *error; /* filled by whatever returns false or NULL */
};

/* client.c */
/* Ends its screens, keys and menu; nothing more is sent to it. */
void lcdproc_client_leave(struct lcdproc_client *client);
void lcdproc_send(const struct lcdproc_client *client, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
/* Sends "success", or "huh?" with the call's error. */
void lcdproc_answer(const struct client_command *call, bool ok);
/* Sends a "huh?" that is not the command's last word. */
#define lcdproc_grumble(call, ...) lcdproc_answer(call, refuse((call)->error, __VA_ARGS__))
bool lcdproc_check_id(const struct client_command *call, const char *id);
bool lcdproc_exchange_memory(struct lcdproc_server *server, size_t released, size_t taken,
			     struct error *error);

/* screens.c */
bool lcdproc_screen_add(const struct client_command *call);
bool lcdproc_screen_del(const struct client_command *call);
/* The one that the call's first argument names. */
struct lcdproc_screen *lcdproc_screen_named(const struct client_command *call);
void lcdproc_screen_set_timeout(struct lcdproc_screen *screen, msec timeout, msec now);
/* Both want lcdproc_schedule() afterwards. */
void lcdproc_screen_set_class(struct lcdproc_screen *screen, enum screen_class class);
void lcdproc_screen_free(struct lcdproc_screen *screen);
/* Tells the board of every screen's class and duration. */
void lcdproc_schedule(struct lcdproc_server *server);

/* screen_options.c */
bool lcdproc_screen_set(const struct client_command *call);

/* widgets.c */
bool lcdproc_widget_add(const struct client_command *call);
bool lcdproc_widget_del(const struct client_command *call);
bool lcdproc_widget_set(const struct client_command *call);
void lcdproc_empty_frame(struct lcdproc_screen *screen, struct widget *frame);

/* keys.c */
bool lcdproc_add_keys(const struct client_command *call);
bool lcdproc_del_keys(const struct client_command *call);
void lcdproc_release_keys(struct lcdproc_client *client);

/* menu/items.c */
bool lcdproc_menu_add_item(const struct client_command *call);
bool lcdproc_menu_set_item(const struct client_command *call);
bool lcdproc_menu_del_item(const struct client_command *call);
bool lcdproc_menu_goto(const struct client_command *call);
bool lcdproc_menu_set_main(const struct client_command *call);
void lcdproc_end_menu(struct lcdproc_client *client);

#endif
