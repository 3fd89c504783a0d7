#include "services/lcdproc/lamp.h"

#include <string.h>

#include "proto/base/alloc.h"

/* An effect keeps the base that it finds. */
static const struct mode {
	char name[8];
	struct lamp lamp;
} modes[] = {
	{ "open", { .base = LAMP_OPEN } },	  { "on", { .base = LAMP_ON } },
	{ "off", { .base = LAMP_OFF } },	  { "blink", { .pulse = 2, .period = 16 } },
	{ "flash", { .pulse = 1, .period = 8 } },
};

bool lamp_set(struct lamp *lamp, const char *mode, struct error *error)
{
	if (strcmp(mode, "toggle") == 0) {
		if (lamp->base != LAMP_OPEN)
			lamp->base = lamp->base == LAMP_ON ? LAMP_OFF : LAMP_ON;
		return true;
	}
	for (size_t i = 0; i < ARRAY_LEN(modes); i++) {
		struct lamp wanted = modes[i].lamp;

		if (strcmp(mode, modes[i].name) != 0)
			continue;
		if (wanted.period)
			wanted.base = lamp->base;
		*lamp = wanted;
		return true;
	}
	return refuse(error, "no backlight mode \"%.64s\"; try on, off or blink", mode);
}

enum setting lamp_wish(const struct lamp *lamp, ticks now, ticks *next_change)
{
	bool inverted = false;

	if (lamp_is_open(lamp))
		return SETTING_AUTO;
	if (lamp->period) {
		ticks period_ends = now - now % lamp->period + lamp->period;
		ticks pulse_starts = period_ends - lamp->pulse;

		inverted = now >= pulse_starts;
		*next_change = earliest(*next_change, inverted ? period_ends : pulse_starts);
	}
	return (lamp->base == LAMP_OFF) != inverted ? SETTING_OFF : SETTING_ON;
}
