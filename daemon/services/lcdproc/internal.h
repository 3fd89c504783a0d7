/* The inside of the interpreter, for the files of this folder and their tests. */
#pragma once

#include "services/lcdproc/draw.h"
#include "services/lcdproc/interpreter.h"

/* Finds things by the ids that clients choose, in logarithmic time whatever they choose. Start with
 * { 0 }. It holds no memory while it is empty. */
struct id_index {
	void *tree;
};

struct id_entry {
	const char *id;
	int count; /* of the things that have this id */
	/* What has this id. Adding or removing a duplicate sets it to NULL, and the caller then
	 * sets it to the one that is meant. */
	void *item;
};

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

enum { MAX_TOKENS = 39 };

struct tokens {
	char *words[MAX_TOKENS]; /* point into the line */
	int count;
};

/* One command being run. */
struct client_command {
	struct lcdproc_client *client;
	char **args; /* after the command's name */
	int count;
	struct instant now;
	struct error *error; /* filled by whatever returns false or NULL */
};

static inline const struct capabilities *panel_of(const struct client_command *call)
{
	return &call->client->server->hub->config->board.display;
}

/* interpreter.c */
/* Splits at blanks, in place. "..." and {...} quote, and a backslash escapes. */
bool tokens_split(char *line, struct tokens *out, struct error *error);
/* The number that a word starts with, or 0; at most WIDGET_NUMBER_LIMIT either way. */
int token_number(const char *word);
/* Whether a word is that option, with or without a dash. */
bool token_is_option(const char *word, const char *name);
/* Where the word is in a list that ends with NULL, or -1. */
int token_index(const char *word, const char *const list[]);
/* Sends one line, and adds its ending. */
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

/* id_index.c */
/* NULL if nothing has that id. The entry lasts until its last thing is removed. */
struct id_entry *id_index_find(const struct id_index *index, const char *id);
/* Copies the id. */
void id_index_add(struct id_index *index, const char *id, void *item);
/* The id must have been added. */
void id_index_remove(struct id_index *index, const char *id);

/* screens.c */
bool lcdproc_screen_add(const struct client_command *call);
bool lcdproc_screen_set(const struct client_command *call);
bool lcdproc_screen_del(const struct client_command *call);
/* Applies a mode such as on, toggle or blink. */
bool backlight_request_set(struct backlight_request *request, const char *mode,
			   struct error *error);
/* The screen that the command's first argument names, or NULL with an error. */
struct lcdproc_screen *lcdproc_screen_named(const struct client_command *call);
/* Call lcdproc_schedule() afterwards. */
void lcdproc_screen_free(struct lcdproc_screen *screen);

/* widgets.c */
bool lcdproc_widget_add(const struct client_command *call);
bool lcdproc_widget_del(const struct client_command *call);
bool lcdproc_widget_set(const struct client_command *call);
/* Deletes every widget inside the frame. */
void lcdproc_empty_frame(struct lcdproc_screen *screen, struct widget *frame);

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
