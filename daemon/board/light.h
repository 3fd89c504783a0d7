/* Whether the glass and the backlight are on, and how bright. */
#ifndef LCDMUX_BOARD_LIGHT_H
#define LCDMUX_BOARD_LIGHT_H

#include "board/formula.h"
#include "proto/command.h"

struct light {
	enum setting mode;
	bool power;
	int32_t brightness, color; /* as commanded, or AUTOMATIC */
	struct formula when, dimming;
	msec timeout;	  /* or NEVER */
	msec active_at;	  /* the last message or button, or the start */
	msec lit_until;	  /* for a message or button, while on auto */
	msec woken_until; /* for a button, whatever is set */
};

/* What is showing, as far as the light cares. */
struct light_demand {
	bool alert;
	bool message;	   /* one that will end, or a menu */
	enum setting wish; /* a guest screen's */
};

struct lighting {
	bool glass, backlight;
	int brightness; /* in percent */
};

void light_note_message(struct light *light, msec now);
void light_note_button(struct light *light, bool dark, msec now);

/* Lowers evaluation->next_change to when the answer changes by itself. */
struct lighting light_decide(const struct light *light, struct light_demand demand,
			     struct evaluation *evaluation);

#endif
