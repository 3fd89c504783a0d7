#include "services/lcdproc/widget_types.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/tokens.h"
#include "text/text.h"

enum field { END, X, Y, RIGHT, BOTTOM, WIDTH, HEIGHT, PIXELS, DIGIT, SPEED, DIRECTION, ICON, TEXT };

#define NUMBER(member, is_signed) is_signed, offsetof(struct widget_data, member)

static const struct field_rule {
	char label[10];
	bool is_signed;
	size_t offset; /* for a number */
} field_rules[] = {
	[X] = { "X", NUMBER(x, false) },
	[Y] = { "Y", NUMBER(y, false) },
	[RIGHT] = { "RIGHT", NUMBER(right, false) },
	[BOTTOM] = { "BOTTOM", NUMBER(bottom, false) },
	[WIDTH] = { "WIDTH", NUMBER(width, false) },
	[HEIGHT] = { "HEIGHT", NUMBER(height, false) },
	[PIXELS] = { "PIXELS", NUMBER(value, true) },
	[DIGIT] = { "DIGIT", NUMBER(value, false) },
	[SPEED] = { "SPEED", NUMBER(speed, true) },
	[DIRECTION] = { .label = "DIRECTION" },
	[ICON] = { .label = "ICON" },
	[TEXT] = { .label = "TEXT" },
};

/* TEXT comes last, so that nothing can be refused once it is allocated. */
static const struct type {
	char name[10];
	unsigned char fields[9];
	char directions[4];
	bool mild;
} types[] = {
	[WIDGET_STRING] = { "string", .fields = { X, Y, TEXT } },
	[WIDGET_TITLE] = { "title", .fields = { TEXT } },
	[WIDGET_HBAR] = { "hbar", { X, Y, PIXELS }, .mild = true },
	[WIDGET_VBAR] = { "vbar", { X, Y, PIXELS }, .mild = true },
	[WIDGET_ICON] = { "icon", .fields = { X, Y, ICON } },
	[WIDGET_NUM] = { "num", { X, DIGIT }, .mild = true },
	[WIDGET_SCROLLER] = { "scroller",
			      { X, Y, RIGHT, BOTTOM, DIRECTION, SPEED, TEXT },
			      .directions = "hvm" },
	[WIDGET_FRAME] = { "frame",
			   { X, Y, RIGHT, BOTTOM, WIDTH, HEIGHT, DIRECTION, SPEED },
			   .directions = "hv" },
};

/* clang-format off */
static const struct icon {
	char name[20];
	uint32_t character;
} icons[] = {
	{ "BLOCK_FILLED", U'█' }, { "ELLIPSIS", U'…' },
	{ "HEART_OPEN", U'♡' }, { "HEART_FILLED", U'♥' },
	{ "ARROW_UP", U'↑' }, { "ARROW_DOWN", U'↓' },
	{ "ARROW_LEFT", U'←' }, { "ARROW_RIGHT", U'→' },
	{ "CHECKBOX_OFF", U'☐' }, { "CHECKBOX_ON", U'☑' }, { "CHECKBOX_GRAY", U'▒' },
	{ "SELECTOR_AT_LEFT", U'▶' }, { "SELECTOR_AT_RIGHT", U'◀' },
	{ "STOP", U'⏹' }, { "PAUSE", U'⏸' }, { "REC", U'⏺' },
	{ "PLAY", U'▶' }, { "PLAYR", U'◀' },
	{ "FF", U'⏩' }, { "FR", U'⏪' },
	{ "NEXT", U'⏭' }, { "PREV", U'⏮' },
};
/* clang-format on */

static bool refuse_with_list(struct error *error, struct strbuf *list)
{
	error_format(error, error->code, "%s%s", error->text, strbuf_text(list));
	strbuf_free(list);
	return false;
}

bool widget_kind_named(const char *name, enum widget_kind *out, struct error *error)
{
	struct strbuf known = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(types); i++) {
		if (strcmp(types[i].name, name) == 0) {
			*out = (enum widget_kind)i;
			return true;
		}
	}
	for (size_t i = 0; i < ARRAY_LEN(types); i++)
		strbuf_printf(&known, " %s", types[i].name);
	error_format(error, ERROR_BAD_ARGUMENT, "no widget type \"%.64s\"; use one of", name);
	return refuse_with_list(error, &known);
}

static bool read_icon(const char *word, struct widget_data *out, struct error *error)
{
	struct strbuf known = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(icons); i++) {
		if (strcasecmp(icons[i].name, word) == 0) {
			out->icon = icons[i].character;
			return true;
		}
	}
	for (size_t i = 0; i < ARRAY_LEN(icons); i++)
		strbuf_printf(&known, " %s", icons[i].name);
	error_format(error, ERROR_BAD_ARGUMENT, "no icon \"%.64s\"; use one of", word);
	return refuse_with_list(error, &known);
}

static bool read_text(const char *word, const struct charset *charset, struct widget_data *out,
		      struct error *error)
{
	char *clean = text_clean(word, strlen(word));
	bool fits = text_count(clean) <= MAX_TEXT_CHARACTERS;

	if (fits) {
		size_t length = text_to_cells(charset, clean, NULL, 0);

		out->text = xcalloc(length + 1, sizeof *out->text);
		out->length = (int)text_to_cells(charset, clean, out->text, length);
	}
	free(clean);
	return fits || refuse(error, "the text is past the limit of %d characters; shorten it",
			      MAX_TEXT_CHARACTERS);
}

static bool read_direction(const char *word, const struct type *type, struct widget_data *out,
			   struct error *error)
{
	if (!*word || !strchr(type->directions, *word))
		return refuse(error, "a %s has no direction \"%.64s\"; use one of the letters %s",
			      type->name, word, type->directions);
	out->direction = (enum direction)word[0];
	return true;
}

static bool read_number(const char *word, const struct field_rule *rule, struct widget_data *out,
			struct error *error)
{
	int number = token_number(word);

	if (!rule->is_signed && (*word < '0' || *word > '9'))
		return refuse(error, "%s is \"%.64s\"; use a number from 0 up", rule->label, word);
	memcpy((char *)out + rule->offset, &number, sizeof number);
	return true;
}

static bool read_field(const struct type *type, int index, const char *word,
		       const struct charset *charset, struct widget_data *out, struct error *error)
{
	switch (type->fields[index]) {
	case TEXT:
		return read_text(word, charset, out, error);
	case ICON:
		return read_icon(word, out, error);
	case DIRECTION:
		return read_direction(word, type, out, error);
	default:
		return read_number(word, &field_rules[type->fields[index]], out, error);
	}
}

static bool check_count(const struct type *type, int count, struct error *error)
{
	struct strbuf usage = { 0 };
	int wanted = 0;

	while (type->fields[wanted] != END)
		wanted++;
	if (count == wanted)
		return true;
	for (int i = 0; i < wanted; i++)
		strbuf_printf(&usage, " %s", field_rules[type->fields[i]].label);
	error_format(error, ERROR_BAD_ARGUMENT, "wrong number of arguments; each %s takes",
		     type->name);
	return refuse_with_list(error, &usage);
}

enum widget_reading widget_read(enum widget_kind kind, char *const words[], int count,
				const struct charset *charset, struct widget_data *out,
				struct error *error)
{
	const struct type *type = &types[kind];

	*out = (struct widget_data){ 0 };
	if (!check_count(type, count, error))
		return WIDGET_REFUSED;
	for (int i = 0; i < count; i++)
		if (!read_field(type, i, words[i], charset, out, error))
			return type->mild ? WIDGET_REFUSED_MILDLY : WIDGET_REFUSED;
	return WIDGET_READ;
}
