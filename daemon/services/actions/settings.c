/* The keys of [action NAME]. */
#include <mosquitto.h>
#include <string.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "services/actions/compiled_action.h"

enum { MAX_ACTIONS = 256, HIGHEST_QOS = 2 };

#define ACTION(member) offsetof(struct action_spec, member)
#define WHOLE_ACTION 0
#define GREATEST_NUMBER 1e9

static bool assign_label(const struct assignment *assignment)
{
	return assign_template(assignment, USER_TEXT_TEMPLATE, true);
}

static bool assign_payload(const struct assignment *assignment)
{
	return assign_template(assignment, USER_TEXT_PAGE, true);
}

static bool assign_topic(const struct assignment *assignment)
{
	const char *topic = assignment->value;

	if (mosquitto_pub_topic_check(topic) != MOSQ_ERR_SUCCESS ||
	    mosquitto_validate_utf8(topic, (int)strlen(topic)) != MOSQ_ERR_SUCCESS)
		return refuse(assignment->error, "this is not one topic; leave out any + and #");
	if (strstr(topic, "{{"))
		return refuse(assignment->error, "a topic is no template; write it out");
	return assign_text(assignment);
}

static bool assign_service(const struct assignment *assignment)
{
	static const char letters[] = "abcdefghijklmnopqrstuvwxyz0123456789_";
	const char *domain = assignment->value, *dot = domain + strspn(domain, letters);

	if (dot == domain || *dot != '.' || !dot[1] || dot[1 + strspn(dot + 1, letters)])
		return refuse(assignment->error, "this is no service; write it like light.toggle");
	return assign_text(assignment);
}

/* The first mistake stays in the error. */
struct data_check {
	const struct assignment *assignment;
	bool failed;
};

static json_t *check_string(void *owner, const char *text)
{
	struct data_check *check = owner;
	struct assignment string = *check->assignment;
	char *checked = NULL;

	string.value = text;
	string.field = &checked;
	check->failed = check->failed || !assign_payload(&string);
	string.error->offset = 0; /* it counts from the string, not from the value */
	return json_null();
}

static bool assign_data(const struct assignment *assignment)
{
	struct data_check check = { assignment, false };
	json_t **data = assignment->field;
	json_error_t mistake;

	*data = json_loads(assignment->value, JSON_REJECT_DUPLICATES, &mistake);
	if (!json_is_object(*data))
		return refuse(assignment->error,
			      "%s; write a JSON object with its templates in quotes, like "
			      "{\"level\": \"{{ value }}\"}",
			      *data ? "this is a list" : mistake.text);
	json_decref(action_map_data(*data, check_string, &check));
	return !check.failed;
}

static bool assign_qos(const struct assignment *assignment)
{
	return parse_integer(assignment->value, 0, HIGHEST_QOS, assignment->field,
			     assignment->error);
}

static bool assign_every(const struct assignment *assignment)
{
	const msec *every = assignment->field;

	return assign_period(assignment) &&
	       (*every >= SECOND / 10 || refuse(assignment->error, "the least is 100ms"));
}

static bool assign_range(const struct assignment *assignment)
{
	struct action_spec *action = assignment->field;
	struct strings words;
	double numbers[] = { 0, 0, 1 };
	bool ok = split_list(assignment, &words) && (words.count == 2 || words.count == 3);

	for (size_t i = 0; ok && i < words.count; i++)
		ok = parse_number(words.items[i], -GREATEST_NUMBER, GREATEST_NUMBER, &numbers[i],
				  assignment->error);
	if (!ok || numbers[0] >= numbers[1] || numbers[2] <= 0)
		return refuse(assignment->error,
			      "give the least, the greatest and the step, like 16, 24, 0.5");
	if ((numbers[1] - numbers[0]) / numbers[2] > MAX_RANGE_STEPS)
		return refuse(assignment->error,
			      "this is past the limit of %d steps; use a greater step",
			      MAX_RANGE_STEPS);
	action->least = numbers[0];
	action->greatest = numbers[1];
	action->step = numbers[2];
	return true;
}

static bool assign_options(const struct assignment *assignment)
{
	struct action_spec *action = assignment->field;
	struct strings options;
	bool ok = split_list(assignment, &options);

	action->options = options.items;
	action->option_count = options.count;
	for (size_t i = 0; i < options.count; i++)
		make_printable(options.items[i]);
	return ok && (options.count || refuse(assignment->error, "list some, like low, high"));
}

/* clang-format off */
static const struct key keys[] = {
	{ "publish", assign_topic, ACTION(publish), 0,
	  "boiler/target/set", "an MQTT topic; or give call, or command" },
	{ "payload", assign_payload, ACTION(payload), KEY_FREE_TEXT | KEY_MAY_BE_EMPTY | KEY_LONG,
	  "{{ value }}", "a template for what is published; by default nothing" },
	{ "retain", assign_switch, ACTION(retain), KEY_DEFAULT,
	  "no", "whether the broker keeps it" },
	{ "qos", assign_qos, ACTION(qos), KEY_DEFAULT,
	  "0", "or 1 or 2" },
	{ "call", assign_service, ACTION(call), KEY_ALTERNATIVE,
	  "light.toggle", "a service of Home Assistant" },
	{ "data", assign_data, ACTION(data), KEY_FREE_TEXT | KEY_LONG | KEY_ALTERNATIVE,
	  "{\"entity_id\": \"light.hall\"}", "JSON for the call; its strings are templates" },
	{ "command", assign_text, ACTION(command), KEY_ALTERNATIVE,
	  "backlight off", "a protocol line" },
	{ "every", assign_every, ACTION(every), KEY_DEFAULT,
	  "never", "run it once connected, and then at this interval" },
	{ "label", assign_label, ACTION(label), KEY_FREE_TEXT,
	  "Heating{{ fill }}{{ value }}", "a template for its line in a menu; by default its name" },
	{ "confirm", assign_switch, ACTION(confirm), KEY_DEFAULT,
	  "no", "whether a menu asks first" },
	{ "range", assign_range, WHOLE_ACTION, 0,
	  "16, 24, 0.5", "the least, the greatest and the step of a value to edit" },
	{ "options", assign_options, WHOLE_ACTION, KEY_ALTERNATIVE,
	  "off, eco, comfort", "values to choose from, in place of a range" },
	{ "value", assign_condition, ACTION(value), 0,
	  "var.target", "an expression for the present value" },
	{ 0 },
};
/* clang-format on */

static void prepare(const struct loader *loader)
{
	struct board_settings *board = &loader->config->board;

	board->actions = config_items(loader->config, &action_section, &board->action_count);
}

static void check_keys(const struct loader *loader)
{
	/* clang-format off */
	static const struct { const char *key, *other; bool needed; } rules[] = {
		{ "payload", "publish", true }, { "retain", "publish", true },
		{ "qos", "publish", true }, { "data", "call", true },
		{ "call", "publish", false }, { "command", "publish", false },
		{ "command", "call", false }, { "options", "range", false },
	};
	/* clang-format on */

	for (size_t i = 0; i < ARRAY_LEN(rules); i++) {
		bool has_other = loader_line(loader, rules[i].other) != NULL;

		if (has_other != rules[i].needed)
			loader_blame(loader, rules[i].key,
				     has_other ? "%s and %s are both given; keep one of the two"
					       : "%s goes with %s; add that, or remove this line",
				     rules[i].key, rules[i].other);
	}
	if (!loader_line(loader, "publish") && !loader_line(loader, "call") &&
	    !loader_line(loader, "command"))
		loader_blame(loader, "", "[action %s] does nothing; add publish, call or command",
			     loader->name);
}

/* Tries each option, and both ends of a range. */
static void check_command(const struct loader *loader, struct action_spec *action)
{
	int last = action_value_count(action) - 1, stride = action->step > 0 && last > 0 ? last : 1;
	struct error error;
	bool ok = true;

	for (int index = 0; ok && (index == 0 || index <= last); index += stride) {
		AUTO_FREE char *value = last < 0 ? NULL : action_value_text(action, index);
		AUTO_FREE char *line = action_command(action, value);
		enum verb verb;

		ok = check_command_line(loader->config, line, &verb, &error);
		if (ok && verb == VERB_DO && action->every != NEVER)
			ok = refuse(&error, "it could run before the other action's connection is "
					    "up; give every to that action");
		action->closes_menu |= verb == VERB_SAY || verb == VERB_SHOW || verb == VERB_NEXT ||
				       verb == VERB_PREV || verb == VERB_HOLD;
	}
	if (!ok)
		loader_blame(loader, "command", "command: %s", error.text);
}

static void check_action(const struct loader *loader, void *item)
{
	struct action_spec *action = item;

	check_keys(loader);
	if (action->command)
		check_command(loader, action);
	if (action->call && !loader->config->board.scope.has_entities)
		loader_blame(loader, "call",
			     "call: this needs [homeassistant], with url and token_file");
	if (action->every != NEVER && action_value_count(action))
		loader_blame(loader, "every",
			     "a timer cannot choose a value; remove every, or range and options");
}

static void release(void *item)
{
	json_decref(((struct action_spec *)item)->data);
}

static bool is_in_no_menu(const struct board_settings *board, const struct action_spec *action)
{
	size_t index = (size_t)(action - board->actions);

	for (size_t i = 0; i < board->menu_count; i++)
		for (size_t line = 0; line < board->menus[i].item_count; line++)
			if (board->menus[i].items[line].index == index &&
			    !board->menus[i].items[line].entity)
				return false;
	return true;
}

static const char *no_effect(const struct config *config, const void *settings, const char *key)
{
	const struct action_spec *action = settings;

	if (same_text(key, "label") && !action->is_on_knob && is_in_no_menu(&config->board, action))
		return "only a menu or a knob uses it, and none has this action";
	if (same_text(key, "confirm") && is_in_no_menu(&config->board, action))
		return "only a menu uses it, and none has this action among its items";
	return NULL;
}

const struct section action_section = {
	.name = "action",
	.keys = keys,
	.listed_before = "menu",
	.size = sizeof(struct action_spec),
	.limit = MAX_ACTIONS,
	.check_name = check_name,
	.prepare = prepare,
	.check = check_action,
	.no_effect = no_effect,
	.release = release,
};
