/* Decides whether the display and its backlight are on, and how bright. */
#include <math.h>

#include "board/internal.h"
#include "template/environment.h"

#define WAKE_TIME (30 * SECOND)

void light_note_message(struct light *light, msec now)
{
	light->active_at = now;
	light->lit_until = now + WAKE_TIME;
}

void light_note_button(struct light *light, bool dark, msec now)
{
	light_note_message(light, now);
	if (dark || now < light->woken_until)
		light->woken_until = now + WAKE_TIME;
}

static bool is_before(msec end, struct evaluation *evaluation)
{
	if (evaluation->now.mono >= end)
		return false;
	evaluation->next_change = earliest(evaluation->next_change, end);
	return true;
}

/* A condition that is not known yet must not leave the panel dark. */
static bool may_hold(const struct user_text *when, struct evaluation *evaluation)
{
	evaluation->is_pending = false;
	return user_text_holds(when, evaluation) || evaluation->is_pending;
}

static bool automatic(const struct light *light, struct light_inputs inputs,
		      struct evaluation *evaluation)
{
	bool by_itself = inputs.requested != SETTING_OFF &&
			 is_before(after(light->active_at, light->timeout), evaluation) &&
			 may_hold(&light->when, evaluation);

	return by_itself || inputs.message || is_before(light->lit_until, evaluation);
}

/* Full while the expression is missing: a dead light sensor must not leave the panel dark. */
static int brightness(const struct light *light, struct evaluation *evaluation)
{
	if (light->brightness != AUTOMATIC)
		return light->brightness;

	double level = light->dimming.template
			       ? template_to_number(light->dimming.template, evaluation)
			       : NAN;

	return isnan(level) ? FULL_BRIGHTNESS : (int)lround(fmin(fmax(level, 0), FULL_BRIGHTNESS));
}

struct lighting light_decide(const struct light *light, struct light_inputs inputs,
			     struct evaluation *evaluation)
{
	struct lighting lighting = { .brightness = brightness(light, evaluation) };

	if (inputs.alert || is_before(light->woken_until, evaluation)) {
		lighting.display_on = lighting.backlight = true;
		if (lighting.brightness == 0)
			lighting.brightness = FULL_BRIGHTNESS;
	} else if (light->power) {
		lighting.display_on = true;
		lighting.backlight = light->mode == SETTING_AUTO
					     ? automatic(light, inputs, evaluation)
					     : light->mode == SETTING_ON;
	}
	return lighting;
}
