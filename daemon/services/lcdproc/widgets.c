/* widget_add, widget_set and widget_del: the types of widget, the data that each takes, and the
 * limits. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/internal.h"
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
	bool succeeds_after_error; /* LCDd follows the error about a field with "success" */
} types[] = {
	[WIDGET_STRING] = { "string", .fields = { X, Y, TEXT } },
	[WIDGET_TITLE] = { "title", .fields = { TEXT } },
	[WIDGET_HBAR] = { "hbar", { X, Y, PIXELS }, .succeeds_after_error = true },
	[WIDGET_VBAR] = { "vbar", { X, Y, PIXELS }, .succeeds_after_error = true },
	[WIDGET_ICON] = { "icon", .fields = { X, Y, ICON } },
	[WIDGET_NUM] = { "num", { X, DIGIT }, .succeeds_after_error = true },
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

static bool widget_kind_named(const char *name, enum widget_kind *out, struct error *error)
{
	AUTO(strbuf) known = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(types); i++) {
		if (strcmp(types[i].name, name) == 0) {
			*out = (enum widget_kind)i;
			return true;
		}
	}
	for (size_t i = 0; i < ARRAY_LEN(types); i++)
		strbuf_printf(&known, " %s", types[i].name);
	return refuse(error, "no widget type \"%.64s\"; use one of%s", name, strbuf_text(&known));
}

static bool read_icon(const char *word, struct widget_data *out, struct error *error)
{
	AUTO(strbuf) known = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(icons); i++) {
		if (strcasecmp(icons[i].name, word) == 0) {
			out->icon = icons[i].character;
			return true;
		}
	}
	for (size_t i = 0; i < ARRAY_LEN(icons); i++)
		strbuf_printf(&known, " %s", icons[i].name);
	return refuse(error, "no icon \"%.64s\"; use one of%s", word, strbuf_text(&known));
}

static bool read_text(const char *word, const struct charset *charset, struct widget_data *out,
		      struct error *error)
{
	AUTO_FREE char *clean = text_clean(word, strlen(word));

	if (text_count(clean) > MAX_TEXT_CHARACTERS)
		return refuse(error, "the text is past the limit of %d characters; shorten it",
			      MAX_TEXT_CHARACTERS);

	size_t length = text_to_cells(charset, clean, NULL, 0);

	out->text = xcalloc(length + 1, sizeof *out->text);
	out->length = (int)text_to_cells(charset, clean, out->text, length);
	return true;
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

/* The fields follow the ids of the screen and the widget. */
static bool read_field(const struct client_command *call, const struct type *type, int index,
		       struct widget_data *out)
{
	const char *word = call->args[2 + index];

	switch (type->fields[index]) {
	case TEXT:
		return read_text(word, &panel_of(call)->charset, out, call->error);
	case ICON:
		return read_icon(word, out, call->error);
	case DIRECTION:
		return read_direction(word, type, out, call->error);
	default:
		return read_number(word, &field_rules[type->fields[index]], out, call->error);
	}
}

static bool check_count(const struct type *type, int count, struct error *error)
{
	AUTO(strbuf) usage = { 0 };
	int wanted = 0;

	while (type->fields[wanted] != END)
		wanted++;
	if (count == wanted)
		return true;
	for (int i = 0; i < wanted; i++)
		strbuf_printf(&usage, " %s", field_rules[type->fields[i]].label);
	return refuse(error, "wrong number of arguments; each %s takes%s", type->name,
		      strbuf_text(&usage));
}

static size_t own_bytes(const char *id)
{
	return sizeof(struct widget) + strlen(id);
}

static size_t text_bytes(const struct widget_data *data)
{
	return (size_t)data->length * sizeof *data->text;
}

static struct widget *search_frame(const struct widget *frame, const char *id)
{
	struct widget *child;

	TAILQ_FOREACH(child, &frame->children, link) {
		struct widget *found = strcmp(child->id, id) == 0 ? child : search_frame(child, id);

		if (found)
			return found;
	}
	return NULL;
}

/* Ids may repeat; the one that is drawn first is meant. */
static struct widget *find_widget(const struct lcdproc_screen *screen, const char *id)
{
	struct id_entry *entry = id_index_find(&screen->widgets, id);

	if (entry && !entry->item)
		entry->item = search_frame(&screen->root, id);
	return entry ? entry->item : NULL;
}

/* screen is NULL if it was not found; its error then stays. */
static struct widget *widget_named(const struct client_command *call,
				   const struct lcdproc_screen *screen, const char *id)
{
	struct widget *widget = screen ? find_widget(screen, id) : NULL;

	if (screen && !widget)
		error_format(call->error, ERROR_NOT_FOUND,
			     "no widget \"%.64s\" on that screen; make it with widget_add", id);
	return widget;
}

static bool choose_parent(const struct client_command *call, struct lcdproc_screen *screen,
			  struct widget **out)
{
	if (!screen)
		return false;
	*out = &screen->root;
	if (call->count < 4 || !token_is_option(call->args[3], "in"))
		return true;
	if (call->count < 5)
		return refuse(call->error, "-in lacks its value; name a frame");
	*out = widget_named(call, screen, call->args[4]);
	return *out && ((*out)->kind == WIDGET_FRAME ||
			refuse(call->error, "widget \"%.64s\" is no frame; name a frame after -in",
			       call->args[4]));
}

static bool check_room(const struct client_command *call, const struct lcdproc_screen *screen,
		       const struct widget *parent, enum widget_kind kind)
{
	int depth = 0;

	if (screen->widget_count == LCDPROC_MAX_WIDGETS)
		return refuse(call->error, "the screen is at the limit of %d widgets; delete some",
			      LCDPROC_MAX_WIDGETS);
	for (; parent; parent = parent->parent)
		depth++;
	return kind != WIDGET_FRAME || depth <= LCDPROC_MAX_FRAME_DEPTH ||
	       refuse(call->error, "frames are nested to the limit of %d; put this one further out",
		      LCDPROC_MAX_FRAME_DEPTH);
}

bool lcdproc_widget_add(const struct client_command *call)
{
	struct lcdproc_screen *screen = lcdproc_screen_named(call);
	const char *id = call->args[1];
	struct widget *parent;
	enum widget_kind kind;

	if (!choose_parent(call, screen, &parent) || !lcdproc_check_id(call, id) ||
	    !widget_kind_named(call->args[2], &kind, call->error) ||
	    !check_room(call, screen, parent, kind) ||
	    !lcdproc_account_memory(call->client->server, 0, own_bytes(id), call->error))
		return false;

	struct widget *widget = xcalloc(1, sizeof *widget);

	*widget = (struct widget){ .id = xstrdup(id), .kind = kind, .parent = parent };
	TAILQ_INIT(&widget->children);
	TAILQ_INSERT_TAIL(&parent->children, widget, link);
	id_index_add(&screen->widgets, id, widget);
	screen->widget_count++;
	return true;
}

static void delete_widget(struct lcdproc_screen *screen, struct widget *widget)
{
	lcdproc_empty_frame(screen, widget);
	TAILQ_REMOVE(&widget->parent->children, widget, link);
	id_index_remove(&screen->widgets, widget->id);
	screen->widget_count--;
	screen->client->server->memory -= own_bytes(widget->id) + text_bytes(&widget->data);
	free(widget->data.text);
	free(widget->id);
	free(widget);
}

void lcdproc_empty_frame(struct lcdproc_screen *screen, struct widget *frame)
{
	for (struct widget *child = TAILQ_FIRST(&frame->children), *next; child; child = next) {
		next = TAILQ_NEXT(child, link);
		delete_widget(screen, child);
	}
}

bool lcdproc_widget_del(const struct client_command *call)
{
	struct lcdproc_screen *screen = lcdproc_screen_named(call);
	struct widget *widget = widget_named(call, screen, call->args[1]);

	if (!widget)
		return false;
	delete_widget(screen, widget);
	return true;
}

bool lcdproc_widget_set(const struct client_command *call)
{
	struct widget *widget = widget_named(call, lcdproc_screen_named(call), call->args[1]);
	struct widget_data data = { 0 };
	int count = call->count - 2;

	if (!widget || !check_count(&types[widget->kind], count, call->error))
		return false;

	const struct type *type = &types[widget->kind];

	for (int i = 0; i < count; i++) {
		if (read_field(call, type, i, &data))
			continue;
		if (type->succeeds_after_error)
			lcdproc_answer(call, false);
		return type->succeeds_after_error;
	}
	if (!lcdproc_account_memory(call->client->server, text_bytes(&widget->data),
				    text_bytes(&data), call->error)) {
		free(data.text);
		return false;
	}
	free(widget->data.text);
	widget->data = data;
	return true;
}
