/* What is accepted but cannot show, in the words that `why` and the notes of --check share. */
#pragma once

#include "board/screen.h"

/* Each follows "… has no effect: ". */
#define CANNOT_SWITCH_LIGHT \
	"nothing can switch or dim this panel's light; add a dimmer under [display]"
#define CANNOT_DIM "nothing can dim this panel's light; add a dimmer under [display]"
#define HAS_ONE_FONT "a character module has only one font"
#define HAS_NO_COLOR \
	"this panel's light has no colours, which need a light_chip or Adafruit's plate"

/* Large type takes two rows. Appends a phrase about the first place where its lower half hides
 * something or is cut off, or where a QR code has no room, and returns whether there is one. */
bool explain_big_type(const struct screen *screen, struct evaluation *evaluation,
		      struct strbuf *out);
