/* How an entity reads in a menu and under a knob. items/ gives its name and its states' words. */
#pragma once

#include "board/menu/item.h"

/* Appends its label, which scrolls if it lacks room, and at the right what a press would change. */
void entity_add_line(const struct menu_item *item, struct evaluation *evaluation,
		     struct pieces *out);

/* Appends its label, and which of a thermostat's two targets is being edited. */
void entity_add_title(const struct menu_edit *edit, struct evaluation *evaluation,
		      struct pieces *out);

/* The control's value with that number, in words or with its unit, for free(). */
char *entity_choice_text(const struct control *control, int index, struct evaluation *evaluation);
