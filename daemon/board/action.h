/* An action as the configuration describes it, and the values that it takes. */
#ifndef LCDMUX_BOARD_ACTION_H
#define LCDMUX_BOARD_ACTION_H

#include <jansson.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"

enum { MAX_RANGE_STEPS = 1000000 };

/* Whoever fills it owns what it points to. */
struct action_plan {
	char *name;
	char *label; /* a template that sees `value`, or NULL for the name */
	char *value; /* an expression, or NULL */
	bool confirm;
	bool closes_menu;	      /* since the menu would cover what it shows */
	double least, greatest, step; /* step is 0 without a range */
	char **options;
	size_t option_count;

	/* What it does, which is not the board's business. One of the first three is set. */
	char *publish, *call, *command;
	char *payload; /* a template, or NULL */
	json_t *data;  /* an object whose strings are templates, or NULL */
	bool retain;
	int qos;
	msec every; /* or NEVER */
};

/* What the user has chosen in a menu. action is NULL if nothing; value is for free(). */
struct menu_choice {
	const char *action;
	char *value;
};

/* Its values are numbered from 0. An action that takes none has 0. */
int action_value_count(const struct action_plan *action);

/* For free(). */
char *action_value_text(const struct action_plan *action, int index);

/* The number of that option, or of the nearest step of the range; -1 if there is none. */
int action_value_near(const struct action_plan *action, const char *text);

/* A value from outside as the action's own text, for free(); NULL unless the action takes it. */
char *action_accept_value(const struct action_plan *action, const char *text, struct error *error);

/* Its command with the value in place of "{{ value }}", if it takes one. For free(). */
char *action_command(const struct action_plan *action, const char *value);

/* A new reference to a copy of data, in which each string is what map() returns a new reference
 * to. The order of the calls is always the same. NULL if any gives NULL. */
json_t *action_map_data(json_t *data, json_t *(*map)(void *owner, const char *text), void *owner);

#endif
