/* LCDproc's client protocol 0.3 without sockets or clock: lines in and out, screens on the
 * board. */
#pragma once

#include "hub/hub.h"

/* docs/lcdproc.md lists these. */
enum {
	LCDPROC_MAX_WIDGETS = 1024,	      /* of one screen */
	LCDPROC_MAX_MEMORY = 4 * 1024 * 1024, /* of all widgets and menus */
	LCDPROC_MAX_FRAME_DEPTH = 8,
	LCDPROC_MAX_KEYS = 64,	  /* of one client */
	LCDPROC_MAX_ITEMS = 1024, /* in the menu of one client */
	LCDPROC_MAX_ID_BYTES = 255,
};

/* What all clients share. */
struct lcdproc_server;
struct lcdproc_client;

enum lcdproc_state { LCDPROC_NEW, LCDPROC_GREETED, LCDPROC_LEFT };

/* Borrows the hub. */
struct lcdproc_server *lcdproc_server_new(struct hub *hub);
/* Free its clients first. */
void lcdproc_server_free(struct lcdproc_server *server);

/* Tells the board each screen's priority and duration. Call it after each reload. */
void lcdproc_schedule(struct lcdproc_server *server);

/* When the screen in view times out, or NEVER. Ask again each time the board has been composed. */
msec lcdproc_server_deadline(const struct lcdproc_server *server);

/* Deletes the screen in view if it has timed out. */
void lcdproc_server_expire(struct lcdproc_server *server, msec now);

/* Sends a key to the client that has reserved it exclusively, or else to the client in view if that
 * has reserved it. False if it goes to none. */
bool lcdproc_server_press(struct lcdproc_server *server, const char *key);

/* send() gets one whole line at a time, also while the board is composed, and must not call back
 * into the interpreter or the board. */
struct lcdproc_client *
lcdproc_client_new(struct lcdproc_server *server,
		   void (*send)(void *owner, const char *line, size_t length), void *owner);

/* Ends its screens, keys and menu, and sends nothing more. */
void lcdproc_client_free(struct lcdproc_client *client);

/* Runs one line, without its line ending, and overwrites it. NULL stands for a line that was too
 * long. */
enum lcdproc_state lcdproc_client_run(struct lcdproc_client *client, char *line,
				      struct instant now);
