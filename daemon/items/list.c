/* The text of `items`, and the template that it stands for. */
#include <stdlib.h>
#include <string.h>

#include "items/items.h"
#include "items/words.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "template/entity_set.h"
#include "template/item_name.h"

/* Home Assistant's own domains that a source might be named after. */
static const char domains[] =
	"alarm_control_panel automation binary_sensor button calendar camera climate counter cover "
	"date datetime device_tracker event fan group humidifier image input_boolean input_button "
	"input_datetime input_number input_select input_text lawn_mower light lock media_player "
	"number person plant remote scene schedule script select sensor siren sun switch text time "
	"timer todo update vacuum valve water_heater weather zone";

/* Goes through a list. Its strings point into `copy`, which is for free(). */
struct entries {
	char *copy, *rest;
	const char *separator;
	const char *name, *label; /* of the present entry; label may be NULL */
};

static struct entries entries_of(const char *list)
{
	char *copy = xstrdup(list);

	return (struct entries){ copy, copy, .separator = strchr(list, '\n') ? "\n" : "," };
}

/* The first place that starts with the word and is not inside a ['field'], or NULL. */
static char *find_outside_brackets(char *text, const char *word)
{
	for (; *text; text++) {
		if (has_prefix(text, word))
			return text;
		if (*text == '[' && (text[1] == '\'' || text[1] == '"')) {
			size_t length = strcspn(text, "]\n");

			text += text[length] == ']' ? length : 0;
		}
	}
	return NULL;
}

/* Skips the empty ones. */
static bool next_entry(struct entries *entries)
{
	char *entry = NULL;

	while (entries->rest && (!entry || !*entry)) {
		char *end = find_outside_brackets(entries->rest, entries->separator);

		if (end)
			*end = '\0';
		entry = trim(entries->rest);
		entries->rest = end ? end + 1 : NULL;
	}
	if (!entry || !*entry)
		return false;

	char *as = find_outside_brackets(entry, " as ");

	if (as)
		*as = '\0';
	entries->label = as ? trim(as + strlen(" as ")) : NULL;
	entries->name = trim(entry);
	return true;
}

struct template *items_parse(const char *list, const struct scope *scope, struct error *error)
{
	struct entries entries = entries_of(list);
	struct template *template = NULL;
	AUTO(strbuf) text = { 0 };
	size_t count = 0;

	for (; next_entry(&entries); count++) {
		strbuf_puts(&text, "{{ item(");
		template_quote(entries.name, &text);
		if (entries.label) {
			strbuf_puts(&text, ", ");
			template_quote(entries.label, &text);
		}
		strbuf_puts(&text, ") }}\n");
	}
	if (count > MAX_PAGE_ITEMS)
		error_format(error, ERROR_TOO_LONG,
			     "the list is past the limit of %d items; use a second screen",
			     MAX_PAGE_ITEMS);
	else
		template = template_parse(strbuf_text(&text), scope, error);
	if (!template)
		error->offset = 0; /* it is of a text that the user never saw */
	free(entries.copy);
	return template;
}

static bool clashes(const char *name, const struct scope *scope)
{
	AUTO_FREE char *head = item_name_head(name);

	return strchr(name, '.') && name_is_among(head, domains) && scope_has_source(scope, head);
}

char *items_find_clash(const char *list, const struct scope *scope)
{
	struct entries entries = entries_of(list);
	char *clash = NULL;

	while (scope->has_entities && !clash && next_entry(&entries))
		if (clashes(entries.name, scope))
			clash = xstrdup(entries.name);
	free(entries.copy);
	return clash;
}
