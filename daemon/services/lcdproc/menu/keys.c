/* What each key does inside a client's menu, and the events that the client hears. */
#include <stdlib.h>
#include <string.h>

#include "services/lcdproc/menu/menu.h"

static const char stay[] = "_none_", go_up[] = "_close_", quit[] = "_quit_";

bool link_is_special(const char *id)
{
	return strcmp(id, stay) == 0 || strcmp(id, go_up) == 0 || strcmp(id, quit) == 0;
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

void client_menu_shown(void *owner, bool shown)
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
	char *value = editor_enter(&menu->editor, item);
	struct error memory_is_full;
	bool done = value &&
		    (item->type == ITEM_NUMERIC ||
		     item_set_text(menu->client->server, item, TEXT_VALUE, value, &memory_is_full));

	if (done && item->type == ITEM_NUMERIC)
		item->value = (int)strtol(value, NULL, 10);
	if (done)
		send_text_event(menu, item, value);
	free(value);
	return done;
}

enum menu_outcome client_menu_key(void *owner, enum navigation_key key)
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
