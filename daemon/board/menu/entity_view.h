/* How an entity reads in a menu and under a knob. items/ gives its name and its states' words. */
#pragma once

#include "board/menu/item.h"

/* The lines of a menu's entities. They are fitted together, so that no two labels are the same. */
struct entity_lines;

/* For entity_lines_free(). Each line has so many cells. */
struct entity_lines *entity_lines_new(const struct menu_item *menu, int cells,
				      struct evaluation *evaluation);

/* Accepts NULL. */
void entity_lines_free(struct entity_lines *lines);

/* Appends the entity on that line of the menu: its label, which scrolls if it lacks room, and at
 * the right what a press would change. */
void entity_lines_add(const struct entity_lines *lines, int index, struct pieces *out);

/* Appends its label, and which of a thermostat's two targets is being edited. */
void entity_add_title(const struct menu_edit *edit, int cells, struct evaluation *evaluation,
		      struct pieces *out);

/* The control's value with that number, in words or with its unit, for free(). */
char *entity_choice_text(const struct control *control, int index, struct evaluation *evaluation);
