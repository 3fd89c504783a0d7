/* What a menu or a knob can set of one of Home Assistant's entities, and the call that does it. */
#pragma once

#include "board/action.h"
#include "template/entity.h"

enum control_use { CONTROL_IN_MENU = 1 << 0, CONTROL_ON_KNOB = 1 << 1 };

struct control_kind;

/* What an entity offered at one moment. It is a copy, so that a value keeps its meaning while the
 * user chooses, whatever the entity does. For others to read. */
struct control {
	/* Named after the entity. It has a range or options, or neither if a press does it all. */
	struct action_spec action;
	char *present;	   /* its value, as action_value_near() takes it; NULL if unknown */
	bool is_switch;	   /* its options are off and on, and either may be sent at any time */
	const char *part;  /* "Low" or "High" while it is one of a thermostat's two; else NULL */
	const char *field; /* the entity's attribute that has the value; NULL for its state */
	bool is_percent;
	bool only_runs; /* as a scene does; it has no state to show */

	const struct control_kind *kind;
	double default_step;
	double low, high; /* a thermostat's two targets */
};

/* Refuses, with advice, an id of a domain that cannot be used so. */
bool control_check_id(const char *id, enum control_use use, struct error *error);

/* Returns the entity if a call can reach it now. Otherwise NULL, with the cause in *error. */
const struct entity *control_find_entity(const struct entity_table *table, const char *id,
					 struct error *error);

/* Returns a control for control_free(), or NULL with the cause in *error. */
struct control *control_new(const struct entity_table *table, const char *id, enum control_use use,
			    struct error *error);

/* Accepts NULL. */
void control_free(struct control *control);

/* Takes the value with that number as a thermostat's low target, and goes on to its high one.
 * Returns false if there is no further part to choose. */
bool control_next_part(struct control *control, int index);

/* That value of a range, without a unit, for free(): "21.5", or "20.0-24.0" for two targets. */
char *control_number_text(const struct control *control, int index);

/* The same for the present value, which must be known. It need not lie on a step. */
char *control_present_text(const struct control *control);

/* The call that sets the value with that number. A press ignores the number. */
struct menu_choice control_choose(const struct control *control, int index);
