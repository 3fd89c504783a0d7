/* The commands that build a menu and open it, and the options of its items. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/menu/menu.h"

/* In the order of enum item_type. */
static const char *const type_names[] = { "action",  "checkbox", "ring", "menu", "slider",
					  "numeric", "alpha",	 "ip",	 NULL };

const char *const checkbox_words[] = { "off", "on", "gray", NULL };

struct client_item *item_find(const struct client_menu *menu, const char *id)
{
	const struct id_entry *entry = menu ? id_index_find(&menu->items, id) : NULL;

	return entry ? entry->item : NULL;
}

static size_t text_bytes(const char *text)
{
	return text ? strlen(text) : 0;
}

bool item_set_text(struct lcdproc_server *server, struct client_item *item, enum item_text which,
		   const char *text, struct error *error)
{
	if (!lcdproc_account_memory(server, text_bytes(item->texts[which]), strlen(text), error))
		return false;
	replace_text(&item->texts[which], xstrdup(text));
	return true;
}

static bool read_word(const char *value, const char *const words[], int *out, struct error *error)
{
	int index = token_index(value, words);

	if (index < 0)
		return refuse(error, "\"%.64s\" does not fit that option; try %s or %s", value,
			      words[0], words[1]);
	*out = index;
	return true;
}

static bool read_switch(const char *value, bool *out, struct error *error)
{
	int index;

	if (!read_word(value, (const char *const[]){ "false", "true", NULL }, &index, error))
		return false;
	*out = index;
	return true;
}

static bool read_number(const char *value, int *out, struct error *error)
{
	char *end;
	long long number = strtoll(value, &end, 0);

	if (end == value || *end)
		return refuse(error, "\"%.64s\" is no whole number; try one such as 5", value);
	*out = (int)latest(INT_MIN, earliest(number, INT_MAX));
	return true;
}

/* Sets TEXT_PREVIOUS or TEXT_NEXT to the id of an item, or to a special link. */
static bool item_set_link(const struct client_command *call, struct client_item *item,
			  enum item_text which, const char *id)
{
	if (!link_is_special(id) && !item_find(call->client->menu, id))
		return refuse(call->error, "no menu item \"%.64s\" to lead to; make it first", id);
	if (which == TEXT_NEXT && item->type == ITEM_MENU)
		return refuse(call->error, "a menu has no -next; give it to one of its items");
	return item_set_text(call->client->server, item, which, id, call->error);
}

static bool set_result(const struct client_command *call, struct client_item *item,
		       const char *value)
{
	static const char *const results[] = { "none", "close", "quit", NULL };
	static const char *const links[] = { "_none_", "_close_", "_quit_" };
	int index;

	if (read_word(value, results, &index, call->error))
		return item_set_link(call, item, TEXT_NEXT, links[index]);
	/* LCDd answers twice here, and clients may count. */
	lcdproc_answer(call, false);
	return refuse(call->error, "-menu_result is ignored");
}

#define FOR(type) (1U << ITEM_##type)
#define FOR_ALL (~0U)
#define ITEM(member) offsetof(struct client_item, member)

static const struct item_option {
	char name[16];
	unsigned types;
	enum { IGNORED, SWITCH, STATE, NUMBER, TEXT, LINK, RESULT } kind;
	size_t where; /* an offset into the item; for TEXT and LINK, an enum item_text */
} options[] = {
	{ "-text", FOR_ALL, TEXT, TEXT_LABEL },
	{ "-is_hidden", FOR_ALL, SWITCH, ITEM(hidden) },
	{ "-prev", FOR_ALL, LINK, TEXT_PREVIOUS },
	{ "-next", FOR_ALL, LINK, TEXT_NEXT },
	{ "-menu_result", FOR(ACTION), RESULT, 0 },
	{ "-value", FOR(CHECKBOX), STATE, ITEM(value) },
	{ "-value", FOR(RING) | FOR(SLIDER) | FOR(NUMERIC), NUMBER, ITEM(value) },
	{ "-value", FOR(ALPHA) | FOR(IP), TEXT, TEXT_VALUE },
	{ "-allow_gray", FOR(CHECKBOX), SWITCH, ITEM(has_gray) },
	{ "-strings", FOR(RING), TEXT, TEXT_STRINGS },
	{ "-minvalue", FOR(SLIDER) | FOR(NUMERIC), NUMBER, ITEM(least) },
	{ "-maxvalue", FOR(SLIDER) | FOR(NUMERIC), NUMBER, ITEM(greatest) },
	{ "-stepsize", FOR(SLIDER), NUMBER, ITEM(step) },
	{ "-mintext", FOR(SLIDER), IGNORED, 0 },
	{ "-maxtext", FOR(SLIDER), IGNORED, 0 },
	{ "-minlength", FOR(ALPHA), NUMBER, ITEM(least) },
	{ "-maxlength", FOR(ALPHA), NUMBER, ITEM(greatest) },
	{ "-password_char", FOR(ALPHA), TEXT, TEXT_MASK },
	{ "-allow_caps", FOR(ALPHA), SWITCH, ITEM(has_capitals) },
	{ "-allow_noncaps", FOR(ALPHA), SWITCH, ITEM(has_small_letters) },
	{ "-allow_numbers", FOR(ALPHA), SWITCH, ITEM(has_digits) },
	{ "-allowed_extra", FOR(ALPHA), TEXT, TEXT_EXTRA },
	{ "-v6", FOR(IP), SWITCH, ITEM(is_v6) },
};

static const struct item_option *find_option(const char *name, enum item_type type)
{
	for (size_t i = 0; i < ARRAY_LEN(options); i++)
		if ((options[i].types & 1U << type) && strcmp(options[i].name, name) == 0)
			return &options[i];
	return NULL;
}

static bool set_option(const struct client_command *call, struct client_item *item,
		       const struct item_option *option, const char *value)
{
	void *field = (char *)item + option->where;

	switch (option->kind) {
	case SWITCH:
		return read_switch(value, field, call->error);
	case STATE:
		return read_word(value, checkbox_words, field, call->error);
	case NUMBER:
		return read_number(value, field, call->error);
	case TEXT:
		return item_set_text(call->client->server, item, option->where, value, call->error);
	case LINK:
		return item_set_link(call, item, option->where, value);
	case RESULT:
		return set_result(call, item, value);
	default:
		return true;
	}
}

/* Sets the options from args[first] on, and sends an error for each that is wrong. The word after
 * an unknown option is read as the next option, as LCDd does. */
static void item_set_options(const struct client_command *call, struct client_item *item, int first)
{
	struct client_menu *menu = call->client->menu;

	for (int i = first; i < call->count; i++) {
		const char *name = call->args[i];
		const struct item_option *option = find_option(name, item->type);

		if (!option)
			lcdproc_send_error(call, "this type of item has no option \"%.64s\"", name);
		else if (++i == call->count)
			lcdproc_send_error(call, "%s lacks its value", name);
		else if (!set_option(call, item, option, call->args[i]))
			lcdproc_answer(call, false);
	}
	if (item == menu->active)
		editor_start(&menu->editor, item);
}

static struct client_item *add_item(const struct client_command *call, struct client_menu *menu,
				    enum item_type type, const char *id, const char *label)
{
	if (!lcdproc_account_memory(call->client->server, 0,
				    sizeof(struct client_item) + strlen(id) + strlen(label),
				    call->error))
		return NULL;

	struct client_item *item = xcalloc(1, sizeof *item);

	*item = (struct client_item){
		.type = type,
		.texts = { [TEXT_ID] = xstrdup(id), [TEXT_LABEL] = xstrdup(label) },
		.value = type == ITEM_SLIDER ? 25 : 0,
		.greatest = type == ITEM_ALPHA ? 10 : 100,
		.step = 1,
		.has_capitals = true,
		.has_digits = true,
	};
	TAILQ_INIT(&item->children);
	id_index_add(&menu->items, id, item);
	menu->item_count++;
	return item;
}

static void free_item(struct client_menu *menu, struct client_item *item)
{
	struct lcdproc_server *server = menu->client->server;

	for (struct client_item *child = TAILQ_FIRST(&item->children), *next; child; child = next) {
		next = TAILQ_NEXT(child, link);
		free_item(menu, child);
	}
	if (server->main_item == item) {
		server->main_item = NULL;
		board_set_main_menu(server->hub->board, NULL);
	}
	id_index_remove(&menu->items, item->texts[TEXT_ID]);
	menu->item_count--;
	server->memory -= sizeof *item;
	for (int which = 0; which < ITEM_TEXTS; which++) {
		server->memory -= text_bytes(item->texts[which]);
		free(item->texts[which]);
	}
	free(item);
}

static bool start_menu(const struct client_command *call)
{
	struct lcdproc_client *client = call->client;

	if (!client->name)
		return refuse(call->error, "a menu needs a name; send client_set -name first");

	struct client_menu *menu = xcalloc(1, sizeof *menu);

	menu->client = client;
	menu->root = add_item(call, menu, ITEM_MENU, "_client_menu_", client->name);
	if (!menu->root) {
		free(menu);
		return false;
	}
	menu->external = client_menu_callbacks(menu);
	board_add_external_menu(client->server->hub->board, &menu->external);
	client->menu = menu;
	return true;
}

void lcdproc_end_menu(struct lcdproc_client *client)
{
	struct client_menu *menu = client->menu;

	if (!menu)
		return;
	client_menu_go(menu, NULL);
	board_remove_external_menu(client->server->hub->board, &menu->external);
	free_item(menu, menu->root);
	free(menu);
	client->menu = NULL;
}

static struct client_item *item_named(const struct client_command *call, const char *id)
{
	struct client_item *item = item_find(call->client->menu, id);

	if (!item)
		error_format(call->error, ERROR_NOT_FOUND,
			     "no menu item \"%.64s\"; make it with menu_add_item", id);
	return item;
}

/* Where a menu is wanted, "" is the client's own. */
static struct client_item *place_named(const struct client_command *call, const char *id)
{
	return !*id && call->client->menu ? call->client->menu->root : item_named(call, id);
}

static bool check_new_item(const struct client_command *call, const struct client_item *parent,
			   const char *id)
{
	if (parent->type != ITEM_MENU)
		return refuse(call->error, "\"%.64s\" is no menu; name a menu, or \"\"",
			      call->args[0]);
	if (item_find(call->client->menu, id))
		return refuse(call->error, "item \"%.64s\" exists already; use another id", id);
	if (call->client->menu->item_count > LCDPROC_MAX_ITEMS)
		return refuse(call->error, "the menu is at the limit of %d items; delete some",
			      LCDPROC_MAX_ITEMS);
	return lcdproc_check_id(call, id);
}

bool lcdproc_menu_add_item(const struct client_command *call)
{
	if (!call->client->menu && !start_menu(call))
		return false;

	struct client_item *parent = place_named(call, call->args[0]);
	bool has_label = call->count > 3 && *call->args[3] != '-';
	int type = token_index(call->args[2], type_names);

	if (!parent || !check_new_item(call, parent, call->args[1]))
		return false;
	if (type < 0)
		return refuse(call->error,
			      "no type of item \"%.64s\"; try action, checkbox, slider or menu",
			      call->args[2]);

	struct client_item *item = add_item(call, call->client->menu, type, call->args[1],
					    has_label ? call->args[3] : "");

	if (!item)
		return false;
	item->parent = parent;
	TAILQ_INSERT_TAIL(&parent->children, item, link);
	item_set_options(call, item, 3 + has_label);
	return true;
}

/* Ids are unique, so the menu that the command names first only has to exist. */
static struct client_item *target_of(const struct client_command *call)
{
	return place_named(call, call->args[0]) ? item_named(call, call->args[1]) : NULL;
}

bool lcdproc_menu_set_item(const struct client_command *call)
{
	struct client_item *item = target_of(call);

	if (item)
		item_set_options(call, item, 2);
	return item;
}

static bool is_within(const struct client_item *item, const struct client_item *outer)
{
	while (item && item != outer)
		item = item->parent;
	return item;
}

static void delete_item(struct client_menu *menu, struct client_item *item)
{
	struct client_item *parent = item->parent;

	if (is_within(menu->active, item))
		client_menu_go(menu, parent);
	if (parent->selected == item)
		parent->selected = TAILQ_NEXT(item, link);
	TAILQ_REMOVE(&parent->children, item, link);
	free_item(menu, item);
}

bool lcdproc_menu_del_item(const struct client_command *call)
{
	struct client_menu *menu = call->client->menu;
	struct client_item *item = target_of(call);

	if (!item)
		return false;

	bool is_root = item == menu->root;

	if (!is_root)
		delete_item(menu, item);
	if (is_root || TAILQ_EMPTY(&menu->root->children))
		lcdproc_end_menu(call->client);
	return true;
}

bool lcdproc_menu_goto(const struct client_command *call)
{
	struct client_menu *menu = call->client->menu;
	struct client_item *item = place_named(call, call->args[0]);

	if (!item)
		return false;
	if (call->count > 1 && !item_set_link(call, item, TEXT_PREVIOUS, call->args[1]))
		lcdproc_answer(call, false);

	/* If the user is elsewhere, opening takes them there. */
	menu->entrance = item;

	bool opened = board_open_external_menu(call->client->server->hub->board, &menu->external,
					       call->now);

	if (opened && menu->entrance)
		client_menu_go(menu, item);
	menu->entrance = NULL;
	return opened || refuse(call->error, "an alert is showing; try again when it has ended");
}

bool lcdproc_menu_set_main(const struct client_command *call)
{
	struct lcdproc_client *client = call->client;
	const char *id = call->args[0];
	bool restores = strcmp(id, "_main_") == 0 || (!*id && !client->menu);
	struct client_item *item = restores ? NULL : place_named(call, id);

	if (!restores && !item)
		return false;
	client->server->main_item = item;
	board_set_main_menu(client->server->hub->board, item ? &client->menu->external : NULL);
	return true;
}
