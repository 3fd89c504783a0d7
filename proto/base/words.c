#include "proto/base/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/limits.h"
#include "proto/base/strbuf.h"

#define DIGITS "0123456789"

static bool is_name_character(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
	       c == '_' || c == '-';
}

bool check_name(const char *text, struct error *error)
{
	size_t length = 0;

	while (is_name_character(text[length]))
		length++;
	if (text[length] || length == 0 || length > MAX_NAME_LENGTH)
		return refuse(error, "\"%.70s\" is not a name; use 1 to %d of A-Z a-z 0-9 _ -",
			      text, MAX_NAME_LENGTH);
	return true;
}

bool check_identifier(const char *text, struct error *error)
{
	if (!check_name(text, error))
		return false;
	if (strchr(text, '-'))
		return refuse(error, "a template would read \"%s\" as a subtraction; use _ for -",
			      text);
	if (isdigit((unsigned char)text[0]))
		return refuse(error,
			      "a template would read \"%s\" as a number; start with a letter",
			      text);
	return true;
}

/* Returns the end of the leading digits and fraction, or NULL if there are none. strtod() alone
 * would also take "nan" and "0x1p3". */
static const char *read_decimal(const char *text, double *out)
{
	size_t digits = strspn(text, DIGITS);
	const char *end = text + digits;
	char *parsed_to;

	if (*end == '.') {
		size_t decimals = strspn(end + 1, DIGITS);

		digits += decimals;
		end += 1 + decimals;
	}
	*out = strtod(text, &parsed_to);
	return digits && parsed_to == end ? end : NULL;
}

bool parse_duration(const char *text, msec *out, struct error *error)
{
	static const struct {
		const char *name;
		msec size;
	} units[] = { { "", SECOND },	 { "ms", 1 },	{ "s", SECOND }, { "m", MINUTE },
		      { "min", MINUTE }, { "h", HOUR }, { "d", DAY } };
	double number;
	const char *unit = read_decimal(text, &number);

	for (size_t i = 0; unit && i < ARRAY_LEN(units); i++) {
		if (strcasecmp(unit + strspn(unit, " "), units[i].name) != 0)
			continue;

		double rounded = number * (double)units[i].size + 0.5;

		if (rounded < 1 || rounded >= (double)(3650 * DAY + 1))
			return refuse(error, "\"%.40s\" is out of range; use 1ms to 3650d", text);
		*out = (msec)rounded;
		return true;
	}
	return refuse(error, "\"%.40s\" is not a duration; write it like 500ms, 5s, 1.5m, 2h or 1d",
		      text);
}

bool parse_duration_or_never(const char *text, msec *out, struct error *error)
{
	static const char *const endless[] = { "off", "never", "forever", "no", "false", "0" };

	for (size_t i = 0; i < ARRAY_LEN(endless); i++) {
		if (strcasecmp(text, endless[i]) == 0) {
			*out = NEVER;
			return true;
		}
	}
	return parse_duration(text, out, error);
}

bool parse_switch(const char *text, bool *out, struct error *error)
{
	static const char *const words[] = { "off", "on", "no", "yes", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_LEN(words); i++) {
		if (strcasecmp(text, words[i]) == 0) {
			*out = i % 2;
			return true;
		}
	}
	return refuse(error, "\"%.40s\" is not a switch; use on or off, yes or no", text);
}

bool parse_integer(const char *text, int min, int max, int *out, struct error *error)
{
	char *end;
	long long number = strtoll(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);

	if (!isdigit((unsigned char)text[0]) || *end || number < min || number > max)
		return refuse(error, "\"%.40s\" will not do; use a whole number from %d to %d",
			      text, min, max);
	*out = (int)number;
	return true;
}

bool parse_number(const char *text, double min, double max, double *out, struct error *error)
{
	double number;
	const char *end = read_decimal(text + (*text == '-' || *text == '+'), &number);

	if (*text == '-')
		number = -number;
	if (!end || *end || number < min || number > max)
		return refuse(error, "\"%.40s\" will not do; use a number from %g to %g", text, min,
			      max);
	*out = number;
	return true;
}

bool parse_choice(const char *text, const char *const choices[], int *out, struct error *error)
{
	AUTO(strbuf) list = { 0 };

	for (int i = 0; choices[i]; i++) {
		if (strcasecmp(text, choices[i]) == 0) {
			*out = i;
			return true;
		}
	}
	for (int i = 0; choices[i]; i++)
		strbuf_printf(&list, "%s%s",
			      i == 0	       ? ""
			      : choices[i + 1] ? ", "
					       : " or ",
			      choices[i]);
	error_format(error, ERROR_BAD_ARGUMENT, "\"%.40s\" is not known; use %s", text,
		     strbuf_text(&list));
	return false;
}

char *trim(char *text)
{
	while (isspace((unsigned char)*text))
		text++;

	char *end = text + strlen(text);

	while (end > text && isspace((unsigned char)end[-1]))
		end--;
	*end = '\0';
	return text;
}

size_t utf8_sequence_length(const char *bytes, size_t available)
{
	const unsigned char *at = (const unsigned char *)bytes;

	if (available == 0 || at[0] < 0x80)
		return available ? 1 : 0;

	size_t length = at[0] >= 0xf0 ? 4 : at[0] >= 0xe0 ? 3 : 2;

	if (at[0] < 0xc2 || at[0] > 0xf4 || length > available)
		return 0;
	for (size_t i = 1; i < length; i++)
		if ((at[i] & 0xc0) != 0x80)
			return 0;

	bool overlong = (at[0] == 0xe0 && at[1] < 0xa0) || (at[0] == 0xf0 && at[1] < 0x90);
	bool no_character = (at[0] == 0xed && at[1] >= 0xa0) || (at[0] == 0xf4 && at[1] >= 0x90);

	return overlong || no_character ? 0 : length;
}

size_t utf8_mark_length(const char *text)
{
	return strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

void make_printable(char *text)
{
	for (char *end = text + strlen(text); text < end;) {
		size_t length = utf8_sequence_length(text, (size_t)(end - text));
		unsigned char first = (unsigned char)text[0];

		if (length == 0 || first < ' ' || first == 0x7f ||
		    (first == 0xc2 && (unsigned char)text[1] < 0xa0))
			*text++ = '?';
		else
			text += length;
	}
}

bool parse_percent(const char *text, double *out, struct error *error)
{
	size_t length = strlen(text);
	AUTO_FREE char *number = xstrndup(text, length - (length && text[length - 1] == '%'));

	return parse_number(number, 0, 100, out, error);
}

static bool parse_color_name(const char *text, uint32_t *out, struct error *error)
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

static bool parse_color_channels(const char *text, uint32_t *out, struct error *error)
{
	AUTO_FREE char *copy = xstrdup(text);
	char *rest = copy;
	uint32_t color = 0;
	int channels = 0, level;

	while (rest && channels < 3 &&
	       parse_integer(trim(strsep(&rest, ",")), 0, 255, &level, error)) {
		color = color << 8 | (uint32_t)level;
		channels++;
	}
	if (channels < 3 || rest)
		return refuse(error, "\"%.40s\" is not a colour; write it like 255,128,0", text);
	*out = color;
	return true;
}

bool parse_color(const char *text, uint32_t *out, struct error *error)
{
	if (*text != '#')
		return strchr(text, ',') ? parse_color_channels(text, out, error)
					 : parse_color_name(text, out, error);
	if (strlen(text) != 7 || strspn(text + 1, "0123456789abcdefABCDEF") != 6)
		return refuse(error, "\"%.40s\" is not a colour; write it like #ff8000", text);
	*out = (uint32_t)strtoul(text + 1, NULL, 16);
	return true;
}
