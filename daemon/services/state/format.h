/* The content of the state file, which docs/state.md describes. No I/O. */
#pragma once

#include "board/board.h"

/* When the file is written or read, in a form that gives the downtime even across a reboot. */
struct state_moment {
	struct instant now;
	char boot_id[40];
	msec uptime;
};

/* Returns the file's text, for free(). Takes over `services`, the object with the services'
 * state. */
char *state_encode(const struct board *board, json_t *services, const struct state_moment *moment,
		   bool stopping);

/* A hash of the part of the board that is saved as soon as it changes. */
uint64_t state_digest(const struct board *board);

enum state_outcome { STATE_INTACT, STATE_DAMAGED, STATE_NEWER };

struct state_reading {
	enum state_outcome outcome;
	struct error error; /* unless it is intact */
	bool has_session;
	msec downtime;
	json_t *services; /* a new reference, or NULL; only if it is intact */
};

/* Restores as much of the board as it can. */
struct state_reading state_decode(const char *bytes, size_t length, struct board *board,
				  const struct state_moment *start);
