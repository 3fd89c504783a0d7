#include "proto/color.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"

static bool parse_name(const char *text, uint32_t *out, struct error *error)
{
	static const char *const names[] = { "white",	"red",	"orange", "yellow",
					     "green",	"cyan", "blue",	  "purple",
					     "magenta", "pink", NULL };
	static const uint32_t colors[] = { 0xffffff, 0xff0000, 0xff8000, 0xffff00, 0x00ff00,
					   0x00ffff, 0x0000ff, 0x8000ff, 0xff00ff, 0xff80c0 };
	int choice;

	if (!parse_choice(text, names, &choice, error))
		return refuse(error, "%s; or #rrggbb", error->text);
	*out = colors[choice];
	return true;
}

static bool parse_channels(const char *text, uint32_t *out, struct error *error)
{
	char *copy = xstrdup(text), *rest = copy;
	uint32_t color = 0;
	int channels = 0, level;

	while (rest && channels < 3 &&
	       parse_integer(trim(strsep(&rest, ",")), 0, 255, &level, error)) {
		color = color << 8 | (uint32_t)level;
		channels++;
	}

	bool whole = channels == 3 && !rest;

	free(copy);
	if (whole)
		*out = color;
	return whole || refuse(error, "\"%.40s\" is not a colour; write it like 255,128,0", text);
}

bool parse_color(const char *text, uint32_t *out, struct error *error)
{
	if (*text != '#')
		return (strchr(text, ',') ? parse_channels : parse_name)(text, out, error);
	if (strlen(text) != 7 || strspn(text + 1, "0123456789abcdefABCDEF") != 6)
		return refuse(error, "\"%.40s\" is not a colour; write it like #ff8000", text);
	*out = (uint32_t)strtoul(text + 1, NULL, 16);
	return true;
}
