/* An action as the configuration describes it, and the values that it takes. */
#pragma once

#include <jansson.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"
#include "template/entity_set.h"

enum { MAX_RANGE_STEPS = 1000000 };

/* An [action] section. Whoever fills it owns what it points to. */
struct action_spec {
	char *name;
	char *label; /* a template that sees `value`, or NULL for the name */
	char *value; /* an expression, or NULL */
	bool confirm;
	bool is_on_knob;
	bool closes_menu;	      /* set if the menu would cover what the action shows */
	double least, greatest, step; /* step is 0 without a range */
	char **options;
	size_t option_count;

	/* What it does; the board never runs it. One of publish, call and command is set. */
	char *publish, *call, *command;
	char *payload; /* a template, or NULL */
	json_t *data;  /* an object whose strings are templates, or NULL */
	bool retain;
	int qos;
	msec every; /* or NEVER */
};

/* What the user has chosen, in a menu or with a knob. It owns its members. */
struct menu_choice {
	char *name;    /* of an action, or the id of an entity; NULL if nothing was chosen */
	char *value;   /* for an action, or NULL */
	char *service; /* for an entity: what to call, with data */
	json_t *data;
	char *refusal; /* if not NULL, why it cannot be done */
};

/* Leaves it empty. */
void menu_choice_free(struct menu_choice *choice);

/* How many values the user can choose from, or 0 if it takes none. They are numbered from 0. */
int action_value_count(const struct action_spec *action);

/* By how many values one click of a knob moves, at a speed from 0 to 1. Only over a long range is
 * that more than one. */
int action_stride(const struct action_spec *action, double speed);

/* The value with that number, for free(). */
char *action_value_text(const struct action_spec *action, int index);

/* The number of that option, or of the nearest step of the range; -1 if there is none. */
int action_value_near(const struct action_spec *action, const char *text);

/* Checks a value from outside, and returns it in the action's own spelling, for free(). NULL if the
 * action does not take it. */
char *action_accept_value(const struct action_spec *action, const char *text, struct error *error);

/* Whether the text asks for a step from the present value, as "+=2" and "-=0.5" do. */
bool action_is_step(const struct action_spec *action, const char *text);

/* The value that such a step leads to, for free(); it stops at the ends. With options, the number
 * counts options. NULL if the step or the present value does not fit the action. */
char *action_step_value(const struct action_spec *action, const char *text, const char *present,
			struct error *error);

/* Its command with the value in place of "{{ value }}", if it takes one. For free(). */
char *action_command(const struct action_spec *action, const char *value);

/* Copies data, with each string replaced by the new reference that map() returns for it. The
 * strings are always visited in the same order. Returns a new reference, or NULL if map() does. */
json_t *action_map_data(json_t *data, json_t *(*map)(void *owner, const char *text), void *owner);

/* Adds the valid ids that the data of a call gives as entity_id, in any of the places that Home
 * Assistant looks. Returns true if the call targets only these ids. It is false if there is none,
 * and if the data also has an area, a device, `all` or a template. */
bool action_data_entities(const json_t *data, struct entity_set *out);
