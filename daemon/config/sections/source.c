/* The keys of [source NAME]. */
#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"
#include "config/values.h"
#include "proto/base/alloc.h"

#define SOURCE(member) offsetof(struct source_settings, member)

static bool assign_filter(const struct assignment *assignment)
{
	const char *filter = assignment->value;

	if (mosquitto_sub_topic_check(filter) != MOSQ_ERR_SUCCESS ||
	    mosquitto_validate_utf8(filter, (int)strlen(filter)) != MOSQ_ERR_SUCCESS)
		return refuse(
			assignment->error,
			"\"%.60s\" is not a topic; + and # must fill a level, and # must come "
			"last, as in home/+/power or home/#",
			filter);
	if (strncmp(filter, "$share/", strlen("$share/")) == 0)
		return refuse(assignment->error,
			      "a shared subscription gets only some of the messages; "
			      "leave out $share/GROUP/");
	return assign_text(assignment);
}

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

/* clang-format off */
static const struct key keys[] = {
	{ "topic", assign_filter, SOURCE(topic), 0,
	  "zigbee2mqtt/Kitchen Sensor", "with wildcards, the last message wins" },
	{ "each", assign_switch, SOURCE(each), KEY_DEFAULT,
	  "no", "keep an entry for each topic that the wildcards match" },
	{ "stale", assign_period, SOURCE(stale), KEY_DEFAULT,
	  "never", "a field not heard for so long is missing" },
	{ "merge", assign_switch, SOURCE(merge), KEY_DEFAULT,
	  "no", "a message updates only the fields it carries" },
	{ "match", assign_match, SOURCE(match), 0,
	  "payload.id == 70", "ignore messages for which this does not hold" },
	{ "value_template", assign_value_template, SOURCE(value_template), KEY_FREE_TEXT | KEY_LONG,
	  "{{ value_json.temperature }}", "its output is the value, in place of the payload" },
	{ "template", assign_text, SOURCE(remote_template),
	  KEY_FREE_TEXT | KEY_LONG | KEY_ALTERNATIVE,
	  "{{ area_entities('hall') | count }}", "in place of topic; Home Assistant renders it" },
	{ 0 },
};
/* clang-format on */

static size_t add_source(struct config *config, const char *name)
{
	struct board_settings *board = &config->board;
	size_t index = board->source_count++;

	board->sources = xreallocarray(board->sources, index + 1, sizeof *board->sources);
	board->sources[index] = (struct source_settings){ .name = xstrdup(name) };
	return index;
}

static void *source_at(struct config *config, size_t index)
{
	return &config->board.sources[index];
}

/* Does nothing unless the source has that key. */
static void blame(const struct loader *loader, const char *name, const char *key, const char *text)
{
	if (loader_line_of(loader, "source", name, key))
		mistakes_add(loader->mistakes, loader_line_of(loader, "source", name, key)->at,
			     "%s", text);
}

static void check_source(const struct loader *loader, const struct source_settings *source)
{
	const char *name = source->name;
	bool has_topic = loader_line_of(loader, "source", name, "topic");

	if (!has_topic && !loader_line_of(loader, "source", name, "template"))
		mistakes_add(loader->mistakes, loader_line_of(loader, "source", name, "")->at,
			     "[source %s] has no topic; add a line like topic = %s", name,
			     keys[0].example);
	else if (source->each && (!has_topic || (source->topic && !strpbrk(source->topic, "+#"))))
		blame(loader, name, "each",
		      "each needs a topic with a wildcard, such as zigbee2mqtt/+");
	if (has_topic)
		blame(loader, name, "template",
		      "a source has a topic or a template, not both; "
		      "value_template makes a value of the topic's messages");
	else if (!loader->config->board.scope.has_entities)
		blame(loader, name, "template",
		      "Home Assistant renders this; add [homeassistant] with url and token_file");
}

static void complete(const struct loader *loader)
{
	for (size_t i = 0; i < loader->config->board.source_count; i++)
		check_source(loader, &loader->config->board.sources[i]);
}

static void release(struct config *config)
{
	struct board_settings *board = &config->board;

	for (size_t i = 0; i < board->source_count; i++) {
		free(board->sources[i].name);
		free(board->sources[i].topic);
		free(board->sources[i].remote_template);
		template_free(board->sources[i].match);
		template_free(board->sources[i].value_template);
	}
	free(board->sources);
}

const struct section source_section = {
	.name = "source",
	.keys = keys,
	.limit = MAX_SOURCES,
	.check_name = template_check_source_name,
	.add = add_source,
	.item = source_at,
	.complete = complete,
	.release = release,
};
