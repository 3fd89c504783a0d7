/* A client's menu as the user meets it: what it shows, what each key does, and the events that the
 * client is sent. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/menu/menu.h"
#include "text/text.h"

static const char stay[] = "_none_", go_up[] = "_close_", quit[] = "_quit_";

bool link_is_special(const char *id)
{
	return strcmp(id, stay) == 0 || strcmp(id, go_up) == 0 || strcmp(id, quit) == 0;
}

/* The child under the pointer, or NULL if none shows. */
static struct client_item *item_selected(const struct client_item *menu)
{
	struct client_item *child;

	if (menu->selected && !menu->selected->hidden)
		return menu->selected;
	TAILQ_FOREACH(child, &menu->children, link)
		if (!child->hidden)
			break;
	return child;
}

/* How many values a checkbox or a ring has. */
static int item_choice_count(const struct client_item *item)
{
	int count = 1;

	if (item->type == ITEM_CHECKBOX)
		return item->has_gray ? 3 : 2;
	for (const char *at = item_text(item, TEXT_STRINGS); *at; at++)
		count += *at == '\t';
	return count;
}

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
	AUTO_FREE char *label = clean(item->texts[TEXT_LABEL], strlen(item->texts[TEXT_LABEL]));

	pieces_add_text(out, label);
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
	AUTO_FREE char *copy = xstrdup(text);
	char mask = *item_text(item, TEXT_MASK);

	for (int i = 0; mask && copy[i]; i++)
		if (i != visible)
			copy[i] = mask;
	return clean(copy, strlen(copy));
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

	AUTO_FREE char *value = value_text(item);

	add_label(item, out);
	if (value) {
		pieces_add_text(out, "\t");
		pieces_add_text(out, value);
	}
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
	AUTO_FREE char *limits = xasprintf("%d to %d%s", item->least, item->greatest,
					   item->type == ITEM_ALPHA ? " characters" : "");

	pieces_add_text(out, limits);
}

static void view_editor(const struct item_editor *editor, const struct client_item *item,
			struct menu_view *out)
{
	AUTO_FREE char *text = masked(item, editor->text, editor->position);
	AUTO_FREE char *before = clean(editor->text, (size_t)editor->position);

	out->value = xasprintf("%s%s", text, editor->text[editor->position] ? "" : " ");
	out->cursor = *item_text(item, TEXT_MASK) ? editor->position : (int)text_count(before);
}

static void add_menu_label(void *owner, struct pieces *out)
{
	const struct client_menu *menu = owner;

	add_label(menu->root, out);
}

static void view_menu(void *owner, struct menu_view *out)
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

static void send_event(const struct client_menu *menu, const char *event,
		       const struct client_item *item)
{
	lcdproc_send(menu->client, "menuevent %s %s", event, item->texts[TEXT_ID]);
}

static void send_number_event(const struct client_menu *menu, const char *event,
			      const struct client_item *item)
{
	lcdproc_send(menu->client, "menuevent %s %s %d", event, item->texts[TEXT_ID], item->value);
}

static void send_text_event(const struct client_menu *menu, const struct client_item *item,
			    const char *text)
{
	lcdproc_send(menu->client, "menuevent update %s %s", item->texts[TEXT_ID], text);
}

/* An item that cannot be entered is reached by selecting its line in its parent. */
void client_menu_go(struct client_menu *menu, struct client_item *item)
{
	struct client_item *before = menu->active;

	menu->active = !item || item_is_entered(item) ? item : item->parent;
	if (before)
		send_event(menu, "leave", before);
	if (!item || !menu->active)
		return;
	if (item != menu->active)
		menu->active->selected = item;
	else if (!before || before->parent != item)
		item->selected = NULL;
	editor_start(&menu->editor, menu->active);
	send_event(menu, "enter", menu->active);
}

static struct client_item *top_of(const struct client_menu *menu)
{
	struct client_item *main_item = menu->client->server->main_item;

	if (!main_item || item_find(menu, main_item->texts[TEXT_ID]) != main_item)
		return menu->root;
	return item_is_entered(main_item) ? main_item : main_item->parent;
}

static void on_shown(void *owner, bool shown)
{
	struct client_menu *menu = owner;

	if (shown) {
		client_menu_go(menu, menu->entrance ? menu->entrance : top_of(menu));
		menu->entrance = NULL;
	} else {
		client_menu_go(menu, NULL);
	}
}

/* A link to an item that has been deleted since counts as none, so that back still leads out. */
static enum menu_outcome follow(struct client_menu *menu, const char *link, const char *usual)
{
	struct client_item *target = link && !link_is_special(link) ? item_find(menu, link) : NULL;

	if (!link || (!target && !link_is_special(link)))
		link = usual;
	if (strcmp(link, quit) == 0)
		return MENU_CLOSE;
	if (strcmp(link, go_up) == 0) {
		target = menu->active->parent;
		if (!target || menu->active == top_of(menu))
			return MENU_LEAVE;
	}
	if (target && target->parent && !link_is_special(link))
		target->parent->selected = target;
	if (target && (item_is_entered(target) || target->parent != menu->active))
		client_menu_go(menu, target);
	return MENU_STAY;
}

static enum menu_outcome choose(struct client_menu *menu, struct client_item *item)
{
	if (item_is_entered(item)) {
		menu->active->selected = item;
		client_menu_go(menu, item);
		return MENU_STAY;
	}
	if (item->type == ITEM_ACTION) {
		send_event(menu, "select", item);
		return follow(menu, item->texts[TEXT_NEXT], stay);
	}
	item->value = (int)((latest(item->value, 0) + 1) % item_choice_count(item));
	if (item->type == ITEM_CHECKBOX)
		send_text_event(menu, item, checkbox_words[item->value]);
	else
		send_number_event(menu, "update", item);
	return follow(menu, item->texts[TEXT_NEXT], stay);
}

static struct client_item *neighbour(struct client_item *item, bool onward)
{
	struct item_list *list = &item->parent->children;

	do {
		item = onward ? TAILQ_NEXT(item, link) : TAILQ_PREV(item, item_list, link);
		if (!item)
			item = onward ? TAILQ_FIRST(list) : TAILQ_LAST(list, item_list);
	} while (item->hidden);
	return item;
}

static enum menu_outcome browse(struct client_menu *menu, enum navigation_key key)
{
	struct client_item *list = menu->active, *item = item_selected(list);

	if (key == NAVIGATE_BACK) {
		bool leads = item && !item_is_entered(item) && item->texts[TEXT_PREVIOUS];

		return follow(menu, (leads ? item : list)->texts[TEXT_PREVIOUS], go_up);
	}
	if (item && key == NAVIGATE_ENTER)
		return choose(menu, item);
	if (item)
		list->selected = neighbour(item, navigation_goes_on(key));
	return MENU_STAY;
}

static void slide(const struct client_menu *menu, struct client_item *item, bool up)
{
	int64_t value = up ? (int64_t)item->value + item->step : (int64_t)item->value - item->step;

	item->value = (int)latest(item->least, earliest(value, item->greatest));
	send_number_event(menu, up ? "plus" : "minus", item);
}

/* False while the edit goes on. */
static bool enter_character(struct client_menu *menu, struct client_item *item)
{
	AUTO_FREE char *value = editor_enter(&menu->editor, item);
	struct error memory_is_full;

	if (!value)
		return false;
	if (item->type == ITEM_NUMERIC)
		item->value = (int)strtol(value, NULL, 10);
	else if (!item_set_text(menu->client->server, item, TEXT_VALUE, value, &memory_is_full))
		return false;
	send_text_event(menu, item, value);
	return true;
}

static enum menu_outcome on_key(void *owner, enum navigation_key key)
{
	struct client_menu *menu = owner;
	struct client_item *item = menu->active;
	bool up = key == NAVIGATE_UP || key == NAVIGATE_CW, is_slider = item->type == ITEM_SLIDER;

	if (item->type == ITEM_MENU)
		return browse(menu, key);
	if (key == NAVIGATE_BACK && menu->editor.position == 0)
		return follow(menu, item->texts[TEXT_PREVIOUS], go_up);
	if (key == NAVIGATE_ENTER && (is_slider || enter_character(menu, item)))
		return follow(menu, item->texts[TEXT_NEXT], go_up);
	if (key == NAVIGATE_BACK)
		editor_start(&menu->editor, item);
	else if (is_slider)
		slide(menu, item, up);
	else if (key != NAVIGATE_ENTER)
		editor_step(&menu->editor, item, up);
	return MENU_STAY;
}

struct external_menu client_menu_callbacks(struct client_menu *menu)
{
	return (struct external_menu){ .label = add_menu_label,
				       .view = view_menu,
				       .shown = on_shown,
				       .key = on_key,
				       .owner = menu };
}
