/* What a client's menu shows. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/menu/menu.h"
#include "text/text.h"

/* On one line, and without the tabs that would be gaps. */
static char *clean(const char *bytes, size_t length)
{
	char *text = text_clean(bytes, length);

	for (char *at = text; (at = strpbrk(at, "\t\n"));)
		*at = ' ';
	return text;
}

static void add_label(const struct client_item *item, struct pieces *out)
{
	char *label = clean(item->texts[TEXT_LABEL], strlen(item->texts[TEXT_LABEL]));

	pieces_add_text(out, label);
	free(label);
}

static char *ring_text(const struct client_item *item)
{
	const char *choice = item_text(item, TEXT_STRINGS);

	for (int64_t skip = latest(item->value, 0) % item_choice_count(item); skip > 0; skip--)
		choice += strcspn(choice, "\t") + 1;
	return clean(choice, strcspn(choice, "\t"));
}

/* A password shows only the character that is being chosen. */
static char *masked(const struct client_item *item, const char *text, int visible)
{
	char *copy = xstrdup(text), mask = *item_text(item, TEXT_MASK);

	for (int i = 0; mask && copy[i]; i++)
		if (i != visible)
			copy[i] = mask;

	char *result = clean(copy, strlen(copy));

	free(copy);
	return result;
}

/* For free(). */
static char *value_text(const struct client_item *item)
{
	static const char *const boxes[] = { "☐", "☑", "▒" };

	switch (item->type) {
	case ITEM_CHECKBOX:
		return xstrdup(boxes[item->value]);
	case ITEM_RING:
		return ring_text(item);
	case ITEM_SLIDER:
	case ITEM_NUMERIC:
		return xasprintf("%d", item->value);
	case ITEM_ALPHA:
	case ITEM_IP:
		return masked(item, item_text(item, TEXT_VALUE), -1);
	default:
		return NULL;
	}
}

static void add_line(void *owner, int index, struct pieces *out)
{
	const struct client_item *list = owner, *item = TAILQ_FIRST(&list->children);

	while (item->hidden || index-- > 0)
		item = TAILQ_NEXT(item, link);

	char *value = value_text(item);

	add_label(item, out);
	if (value) {
		pieces_add_text(out, "\t");
		pieces_add_text(out, value);
	}
	free(value);
}

static void view_list(struct client_item *list, struct menu_view *out)
{
	const struct client_item *item, *selected = item_selected(list);

	TAILQ_FOREACH(item, &list->children, link) {
		if (item == selected)
			out->selected = out->count;
		out->count += !item->hidden;
	}
	out->line = add_line;
	out->owner = list;
}

static void add_limits(const struct client_item *item, struct pieces *out)
{
	char *limits = xasprintf("%d to %d%s", item->least, item->greatest,
				 item->type == ITEM_ALPHA ? " characters" : "");

	pieces_add_text(out, limits);
	free(limits);
}

static void view_editor(const struct item_editor *editor, const struct client_item *item,
			struct menu_view *out)
{
	char *text = masked(item, editor->text, editor->position);
	char *before = clean(editor->text, (size_t)editor->position);

	out->value = xasprintf("%s%s", text, editor->text[editor->position] ? "" : " ");
	out->cursor = *item_text(item, TEXT_MASK) ? editor->position : (int)text_count(before);
	free(before);
	free(text);
}

void client_menu_label(void *owner, struct pieces *out)
{
	const struct client_menu *menu = owner;

	add_label(menu->root, out);
}

void client_menu_view(void *owner, struct menu_view *out)
{
	const struct client_menu *menu = owner;
	struct client_item *item = menu->active;
	double span = (double)item->greatest - item->least;

	if (menu->editor.refused)
		add_limits(item, &out->title);
	else
		add_label(item, &out->title);
	if (item->type == ITEM_MENU) {
		view_list(item, out);
	} else if (item->type == ITEM_SLIDER) {
		out->value = value_text(item);
		if (span > 0 && item->value >= item->least && item->value <= item->greatest)
			out->level = ((double)item->value - item->least) / span;
	} else {
		view_editor(&menu->editor, item, out);
	}
}
