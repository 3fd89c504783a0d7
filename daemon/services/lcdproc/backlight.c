/* What a client, or one of its screens, asks of the backlight. */
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/internal.h"

/* An effect keeps the base that it finds. */
static const struct mode {
	char name[8];
	struct backlight_request request;
} modes[] = {
	{ "open", { .base = BACKLIGHT_UNSET } },  { "on", { .base = BACKLIGHT_ON } },
	{ "off", { .base = BACKLIGHT_OFF } },	  { "blink", { .pulse = 2, .period = 16 } },
	{ "flash", { .pulse = 1, .period = 8 } },
};

bool backlight_request_set(struct backlight_request *request, const char *mode, struct error *error)
{
	if (strcmp(mode, "toggle") == 0) {
		if (request->base != BACKLIGHT_UNSET)
			request->base =
				request->base == BACKLIGHT_ON ? BACKLIGHT_OFF : BACKLIGHT_ON;
		return true;
	}
	for (size_t i = 0; i < ARRAY_LEN(modes); i++) {
		struct backlight_request wanted = modes[i].request;

		if (strcmp(mode, modes[i].name) != 0)
			continue;
		if (wanted.period)
			wanted.base = request->base;
		*request = wanted;
		return true;
	}
	return refuse(error, "no backlight mode \"%.64s\"; try on, off or blink", mode);
}

enum setting backlight_request_at(const struct backlight_request *request, ticks now,
				  ticks *next_change)
{
	bool inverted = false;

	if (backlight_request_is_empty(request))
		return SETTING_AUTO;
	if (request->period) {
		ticks period_ends = now - now % request->period + request->period;
		ticks pulse_starts = period_ends - request->pulse;

		inverted = now >= pulse_starts;
		*next_change = earliest(*next_change, inverted ? period_ends : pulse_starts);
	}
	return (request->base == BACKLIGHT_OFF) != inverted ? SETTING_OFF : SETTING_ON;
}
