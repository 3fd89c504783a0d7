/* The options of menu_add_item and menu_set_item. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/menu/menu.h"

const char *const checkbox_words[] = { "off", "on", "gray", NULL };

struct option_use {
	const struct client_command *call;
	struct client_item *item;
	size_t where; /* an offset into the item, or an enum item_text */
	const char *value;
};

static void *field_of(const struct option_use *use)
{
	return (char *)use->item + use->where;
}

static bool find_word(const struct option_use *use, const char *const words[], int *out)
{
	for (int i = 0; words[i]; i++) {
		if (strcmp(words[i], use->value) == 0) {
			*out = i;
			return true;
		}
	}
	return refuse(use->call->error, "\"%.64s\" does not fit that option; try %s or %s",
		      use->value, words[0], words[1]);
}

static bool set_switch(const struct option_use *use)
{
	int index;

	if (!find_word(use, (const char *const[]){ "false", "true", NULL }, &index))
		return false;
	*(bool *)field_of(use) = index;
	return true;
}

static bool set_state(const struct option_use *use)
{
	return find_word(use, checkbox_words, field_of(use));
}

static bool set_number(const struct option_use *use)
{
	char *end;
	long long number = strtoll(use->value, &end, 0);

	if (end == use->value || *end)
		return refuse(use->call->error, "\"%.64s\" is no whole number; try one such as 5",
			      use->value);
	*(int *)field_of(use) = (int)latest(INT_MIN, earliest(number, INT_MAX));
	return true;
}

static bool set_text(const struct option_use *use)
{
	return item_set_text(use->call->client->server, use->item, (enum item_text)use->where,
			     use->value, use->call->error);
}

bool item_set_link(const struct client_command *call, struct client_item *item,
		   enum item_text which, const char *id)
{
	if (!link_is_special(id) && !item_find(call->client->menu, id))
		return refuse(call->error, "no menu item \"%.64s\" to lead to; make it first", id);
	if (which == TEXT_NEXT && item->type == ITEM_MENU)
		return refuse(call->error, "a menu has no -next; give it to one of its items");
	return item_set_text(call->client->server, item, which, id, call->error);
}

static bool set_link(const struct option_use *use)
{
	return item_set_link(use->call, use->item, (enum item_text)use->where, use->value);
}

static bool set_result(const struct option_use *use)
{
	static const char *const links[] = { "_none_", "_close_", "_quit_" };
	int index;

	if (find_word(use, (const char *const[]){ "none", "close", "quit", NULL }, &index))
		return item_set_link(use->call, use->item, TEXT_NEXT, links[index]);
	/* LCDd answers twice here, and clients may count. */
	lcdproc_answer(use->call, false);
	return refuse(use->call->error, "-menu_result is ignored");
}

#define FOR(type) (1U << ITEM_##type)
#define FOR_ALL (~0U)
#define ITEM(member) offsetof(struct client_item, member)

static const struct item_option {
	char name[16];
	unsigned types;
	bool (*set)(const struct option_use *use); /* NULL if it has no effect */
	size_t where;
} options[] = {
	{ "-text", FOR_ALL, set_text, TEXT_LABEL },
	{ "-is_hidden", FOR_ALL, set_switch, ITEM(hidden) },
	{ "-prev", FOR_ALL, set_link, TEXT_PREVIOUS },
	{ "-next", FOR_ALL, set_link, TEXT_NEXT },
	{ "-menu_result", FOR(ACTION), set_result, 0 },
	{ "-value", FOR(CHECKBOX), set_state, ITEM(value) },
	{ "-value", FOR(RING) | FOR(SLIDER) | FOR(NUMERIC), set_number, ITEM(value) },
	{ "-value", FOR(ALPHA) | FOR(IP), set_text, TEXT_VALUE },
	{ "-allow_gray", FOR(CHECKBOX), set_switch, ITEM(has_gray) },
	{ "-strings", FOR(RING), set_text, TEXT_STRINGS },
	{ "-minvalue", FOR(SLIDER) | FOR(NUMERIC), set_number, ITEM(least) },
	{ "-maxvalue", FOR(SLIDER) | FOR(NUMERIC), set_number, ITEM(greatest) },
	{ "-stepsize", FOR(SLIDER), set_number, ITEM(step) },
	{ "-mintext", FOR(SLIDER), NULL, 0 },
	{ "-maxtext", FOR(SLIDER), NULL, 0 },
	{ "-minlength", FOR(ALPHA), set_number, ITEM(least) },
	{ "-maxlength", FOR(ALPHA), set_number, ITEM(greatest) },
	{ "-password_char", FOR(ALPHA), set_text, TEXT_MASK },
	{ "-allow_caps", FOR(ALPHA), set_switch, ITEM(has_capitals) },
	{ "-allow_noncaps", FOR(ALPHA), set_switch, ITEM(has_small_letters) },
	{ "-allow_numbers", FOR(ALPHA), set_switch, ITEM(has_digits) },
	{ "-allowed_extra", FOR(ALPHA), set_text, TEXT_EXTRA },
	{ "-v6", FOR(IP), set_switch, ITEM(is_v6) },
};

static const struct item_option *find_option(const char *name, enum item_type type)
{
	for (size_t i = 0; i < ARRAY_LEN(options); i++)
		if ((options[i].types & 1U << type) && strcmp(options[i].name, name) == 0)
			return &options[i];
	return NULL;
}

/* The word after an unknown option is read as the next option, as LCDd does. */
void item_set_options(const struct client_command *call, struct client_item *item, int first)
{
	struct client_menu *menu = call->client->menu;

	for (int i = first; i < call->count; i++) {
		const char *name = call->args[i];
		const struct item_option *option = find_option(name, item->type);

		if (!option)
			lcdproc_send_error(call, "this type of item has no option \"%.64s\"", name);
		else if (++i == call->count)
			lcdproc_send_error(call, "%s lacks its value", name);
		else if (option->set && !option->set(&(struct option_use){
						call, item, option->where, call->args[i] }))
			lcdproc_answer(call, false);
	}
	if (item == menu->active)
		editor_start(&menu->editor, item);
}
