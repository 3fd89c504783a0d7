/* The keys of [source NAME]. Each service adds the key that makes its kind of source. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "template/entity.h"

enum { MAX_SOURCE_KINDS = 8, MAX_SOURCE_KEYS = 24 };

#define SOURCE(member) offsetof(struct source_settings, member)

static bool assign_match(const struct assignment *assignment)
{
	struct scope scope = assignment->config->board.scope;
	struct template **field = assignment->field;

	scope.has_payload = true;
	*field = template_parse_condition(assignment->value, &scope, assignment->error);
	return *field;
}

static bool assign_value_template(const struct assignment *assignment)
{
	struct scope scope = assignment->config->board.scope;
	struct template **field = assignment->field;

	scope.has_payload = scope.has_value = true;
	*field = template_parse(assignment->value, &scope, assignment->error);
	return *field;
}

static bool assign_label(const struct assignment *assignment)
{
	struct description *description = assignment->field;

	description->is_label = true;
	description->name =
		config_own(assignment->config, limited_text(assignment->value, assignment->error));
	return description->name;
}

static bool assign_decimals(const struct assignment *assignment)
{
	struct description *description = assignment->field;

	description->has_precision = true;
	return parse_integer(assignment->value, 0, MAX_PRECISION, &description->precision,
			     assignment->error);
}

/* Home Assistant keeps adding classes, so any word of their form is taken. */
static bool assign_class(const struct assignment *assignment)
{
	const char *word = assignment->value;

	if (word[strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789_")])
		return refuse(assignment->error,
			      "\"%.40s\" is no device class; write it in small letters, like "
			      "temperature or garage_door",
			      word);
	return assign_shown_text(assignment);
}

/* clang-format off */
static struct key keys[MAX_SOURCE_KEYS + 1] = {
	{ "each", assign_switch, SOURCE(each), KEY_DEFAULT | KEY_MAY_BE_SAVED,
	  "no", "keep an entry for each topic that the wildcards match" },
	{ "stale", assign_period, SOURCE(stale), KEY_DEFAULT | KEY_MAY_BE_SAVED,
	  "never", "a field not heard for so long is missing" },
	{ "merge", assign_switch, SOURCE(merge), KEY_DEFAULT | KEY_MAY_BE_SAVED,
	  "no", "a message updates only the fields it carries" },
	{ "match", assign_match, SOURCE(match), KEY_MAY_BE_SAVED,
	  "payload.id == 70", "ignore messages for which this does not hold" },
	{ "value_template", assign_value_template, SOURCE(value_template),
	  KEY_FREE_TEXT | KEY_LONG | KEY_MAY_BE_SAVED,
	  "{{ value_json.temperature }}", "its output is the value, in place of the payload" },
	{ "label", assign_label, SOURCE(description), KEY_FREE_TEXT | KEY_MAY_BE_SAVED,
	  "Kitchen", "what a page of items calls it" },
	{ "unit", assign_shown_text, SOURCE(description.unit), KEY_MAY_BE_SAVED,
	  "°C", "shown after its value there" },
	{ "decimals", assign_decimals, SOURCE(description), KEY_MAY_BE_SAVED,
	  "1", "to which it is rounded there" },
	{ "class", assign_class, SOURCE(description.device_class), KEY_MAY_BE_SAVED,
	  "temperature", "Home Assistant's device class, for its words and icon" },
};
/* clang-format on */

static const struct source_key *source_keys[MAX_SOURCE_KINDS + 1];

/* A key with KEY_ALTERNATIVE goes last in the help. The one without, `topic`, goes first. */
void config_register_further_source_key(const struct key *key)
{
	size_t at = 0;

	assert(!keys[MAX_SOURCE_KEYS - 1].name);
	while (key->flags & KEY_ALTERNATIVE && keys[at].name)
		at++;
	memmove(&keys[at + 1], &keys[at], (MAX_SOURCE_KEYS - 1 - at) * sizeof *keys);
	keys[at] = *key;
}

void config_register_source_key(const struct source_key *source_key)
{
	size_t kinds = 0;

	assert(!source_keys[MAX_SOURCE_KINDS - 1]);
	while (source_keys[kinds])
		kinds++;
	source_keys[kinds] = source_key;
	config_register_further_source_key(&source_key->key);
}

const struct source_kind *source_kind_of_key(const char *key)
{
	for (const struct source_key *const *each = source_keys; *each; each++)
		if (strcmp((*each)->key.name, key) == 0)
			return (*each)->kind;
	return NULL;
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Makes the sources known to the templates that are about to be compiled. */
static void prepare(const struct loader *loader)
{
	struct config *config = loader->config;
	struct board_settings *board = &config->board;

	board->sources = config_items(config, &source_section, &board->source_count);

	const char **names = config_own(config, xcalloc(board->source_count, sizeof *names));

	for (size_t i = 0; i < board->source_count; i++)
		names[i] = board->sources[i].name;
	qsort(names, board->source_count, sizeof *names, compare_names);
	board->scope.sources = names;
	board->scope.source_count = board->source_count;
	board->scope.charset = &board->display.charset;
}

/* NULL if the source has none. More than one is a mistake. */
static const struct source_key *find_source_key(const struct loader *loader)
{
	const struct source_key *found = NULL;

	for (const struct source_key *const *each = source_keys; *each; each++) {
		if (found)
			loader_blame(loader, (*each)->key.name,
				     "a source has a %s or a %s, not both; value_template makes a "
				     "value of the %s's messages",
				     found->key.name, (*each)->key.name, found->key.name);
		else if (loader_line(loader, (*each)->key.name))
			found = *each;
	}
	return found;
}

static void check_source(const struct loader *loader, void *item)
{
	struct source_settings *source = item;
	const struct source_key *found = find_source_key(loader);

	if (!found) {
		loader_blame(loader, "", "[source %s] has no %s; add a line like %s = %s",
			     source->name, keys[0].name, keys[0].name, keys[0].example);
		return;
	}
	source->kind = found->kind;
	if (source->each && source->address &&
	    (!source_topic(source) || !strpbrk(source->address, "+#")))
		loader_blame(loader, "each",
			     "each needs a topic with a wildcard, such as zigbee2mqtt/+");
	if (found->check)
		found->check(loader, source);
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	const struct source_kind *kind = ((const struct source_settings *)settings)->kind;

	(void)config;
	if (!kind->is_polled && same_text(key, "every"))
		return "only a file or a url is read at intervals; remove the line";
	if (!kind->is_announced && same_text(key, "component"))
		return "this source has no discovery; remove the line";
	if (!kind->has_url && name_is_among(key, "headers_file ca_file"))
		return "this source has no url; remove the line";
	return NULL;
}

static void note_early_staleness(const struct loader *loader, void *item)
{
	const struct source_settings *source = item;
	const struct ini_line *line = loader_line(loader, "stale");

	if (line && source->kind->is_polled && source->stale <= source->every)
		loader_note(loader, line,
			    "the value goes stale before it is read again; make stale longer than "
			    "every");
}

static void release(void *item)
{
	struct source_settings *source = item;

	template_free(source->match);
	template_free(source->value_template);
}

const struct section source_section = {
	.name = "source",
	.keys = keys,
	.size = sizeof(struct source_settings),
	.limit = MAX_SOURCES,
	.check_name = template_check_source_name,
	.may_be_saved = true,
	.prepare = prepare,
	.check = check_source,
	.no_effect = no_effect,
	.note = note_early_staleness,
	.release = release,
};
