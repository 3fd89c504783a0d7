/* A knob that sets an action's value, or an entity's, while no menu is open. */
#pragma once

#include "board/board.h"

struct knob;

/* One click of a real knob. */
struct knob_turn {
	int direction;	   /* 1 is clockwise, and -1 the other way */
	double speed;	   /* from 0 for a careful turn to 1 for a quick one */
	bool is_unsettled; /* the knob's last choice has not had its outcome yet */
};

/* Borrows target, which the board's present settings must have. Free the knob before it is turned
 * under other settings, and before the board. */
struct knob *knob_new(struct board *board, const struct menu_target *target, struct instant now);

/* Accepts NULL. */
void knob_free(struct knob *knob);

/* Handles a click: as the key cw or ccw if a menu is open or knob is NULL. Fills *choice, for the
 * caller to run. Returns false if the panel was dark: the click then only lights it. */
bool board_turn(struct board *board, struct knob *knob, struct knob_turn turn, struct instant now,
		struct menu_choice *choice);

/* Tells how a choice of the knob has ended. A value that has failed leaves the panel, and the next
 * turn starts from the present one. */
void knob_note_outcome(struct knob *knob, bool is_done, msec now);
