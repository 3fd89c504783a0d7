#include "config/values.h"

#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board/formula.h"
#include "config/secret.h"
#include "host/file.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "proto/command.h"

/* Takes over text, in place of a default; NULL is a failure. */
static bool store_text(const struct assignment *assignment, char *text)
{
	char **field = assignment->field;

	free(*field);
	*field = text;
	return text;
}

bool assign_text(const struct assignment *assignment)
{
	return store_text(assignment, xstrdup(assignment->value));
}

bool assign_shown_text(const struct assignment *assignment)
{
	return store_text(assignment, limited_text(assignment->value, assignment->error));
}

/* The board compiles its own copy; this one only proves that it can. */
static bool store_template(const struct assignment *assignment,
			   struct template *(*parse)(const char *, const struct scope *,
						     struct error *))
{
	if (!assign_shown_text(assignment))
		return false;

	struct template *template = parse(*(char **)assignment->field,
					  &assignment->config->board.scope, assignment->error);
	bool compiles = template;

	template_free(template);
	return compiles;
}

bool assign_row(const struct assignment *assignment)
{
	return store_template(assignment, template_parse);
}

bool assign_condition(const struct assignment *assignment)
{
	return store_template(assignment, template_parse_condition);
}

bool assign_match(const struct assignment *assignment)
{
	struct scope scope = assignment->config->board.scope;
	struct template **field = assignment->field;

	scope.has_payload = true;
	*field = template_parse_condition(assignment->value, &scope, assignment->error);
	return *field;
}

bool assign_command(const struct assignment *assignment)
{
	char *line = xstrdup(assignment->value);
	struct command command;
	bool parses = command_parse(line, &command, assignment->error);

	free(line);
	if (parses && command_specs[command.verb].needs_connection)
		return refuse(assignment->error, "\"%s\" needs a connection; try next or dismiss",
			      command_specs[command.verb].name);
	return parses && assign_text(assignment);
}

bool assign_path(const struct assignment *assignment)
{
	return store_text(assignment, path_beside(assignment->file, assignment->value));
}

bool assign_readable_path(const struct assignment *assignment)
{
	return store_text(assignment,
			  secret_locate(assignment->value, assignment->file, assignment->error));
}

bool assign_secret_file(const struct assignment *assignment)
{
	return store_text(assignment,
			  secret_read(assignment->value, assignment->file, assignment->error));
}

/* Not quoted in the error: a URL may hold a password. */
bool assign_host(const struct assignment *assignment)
{
	const char *host = assignment->value, *colon = strchr(host, ':');

	if (strpbrk(host, "/@[ \t") || (colon && colon == strrchr(host, ':')))
		return refuse(assignment->error,
			      "this is more than a host; give only a name or an address, and use "
			      "the keys port, tls and username for the rest");
	return assign_text(assignment);
}

bool check_topic(const char *topic, struct error *error)
{
	size_t length = strlen(topic);

	if (mosquitto_pub_topic_check(topic) != MOSQ_ERR_SUCCESS || topic[length - 1] == '/' ||
	    mosquitto_validate_utf8(topic, (int)length) != MOSQ_ERR_SUCCESS)
		return refuse(error,
			      "\"%.60s\" cannot start a topic; write it like lcdmux/hall, with no "
			      "+, # or final /",
			      topic);
	return true;
}

bool assign_topic(const struct assignment *assignment)
{
	return check_topic(assignment->value, assignment->error) && assign_text(assignment);
}

bool assign_filter(const struct assignment *assignment)
{
	const char *filter = assignment->value;

	if (mosquitto_sub_topic_check(filter) != MOSQ_ERR_SUCCESS ||
	    mosquitto_validate_utf8(filter, (int)strlen(filter)) != MOSQ_ERR_SUCCESS)
		return refuse(
			assignment->error,
			"\"%.60s\" is not a topic; + and # must fill a level, and # must come "
			"last, as in home/+/power or home/#",
			filter);
	return assign_text(assignment);
}

bool assign_switch(const struct assignment *assignment)
{
	return parse_switch(assignment->value, assignment->field, assignment->error);
}

bool assign_duration(const struct assignment *assignment)
{
	return parse_duration(assignment->value, assignment->field, assignment->error);
}

bool assign_period(const struct assignment *assignment)
{
	return parse_duration_or_never(assignment->value, assignment->field, assignment->error);
}

bool assign_keepalive(const struct assignment *assignment)
{
	const msec *keepalive = assignment->field;

	return assign_duration(assignment) &&
	       ((*keepalive >= 5 * SECOND && *keepalive <= 18 * HOUR) ||
		refuse(assignment->error, "\"%s\" is out of range; use 5s to 18h",
		       assignment->value));
}

bool assign_port(const struct assignment *assignment)
{
	return parse_integer(assignment->value, 1, UINT16_MAX, assignment->field,
			     assignment->error);
}

bool assign_fps(const struct assignment *assignment)
{
	return parse_number(assignment->value, 0.1, 1000, assignment->field, assignment->error);
}

bool assign_slowdown(const struct assignment *assignment)
{
	return parse_number(assignment->value, 1, 100, assignment->field, assignment->error);
}

bool assign_rom(const struct assignment *assignment)
{
	static const char *const names[] = { [ROM_A00] = "a00", [ROM_A02] = "a02", NULL };
	int choice;

	if (!parse_choice(assignment->value, names, &choice, assignment->error))
		return false;
	*(enum rom *)assignment->field = (enum rom)choice;
	return true;
}

bool assign_foreground(const struct assignment *assignment)
{
	const char *const names[] = { priority_names[PRIORITY_NORMAL],
				      priority_names[PRIORITY_HIGH], NULL };
	int is_high;

	if (!parse_choice(assignment->value, names, &is_high, assignment->error))
		return false;
	*(enum priority *)assignment->field = is_high ? PRIORITY_HIGH : PRIORITY_NORMAL;
	return true;
}

/* For values whose syntax belongs to another layer. */
#define DELEGATE(name, parse)                                                          \
	bool name(const struct assignment *assignment)                                 \
	{                                                                              \
		return parse(assignment->value, assignment->field, assignment->error); \
	}

DELEGATE(assign_model, panel_parse_model)
DELEGATE(assign_size, panel_parse_size)
DELEGATE(assign_interface, panel_parse_interface)
DELEGATE(assign_address, panel_parse_address)
DELEGATE(assign_bus_speed, panel_parse_bus_speed)
DELEGATE(assign_pins, panel_parse_pins)
DELEGATE(assign_pixels, glyph_parse)
DELEGATE(assign_button_pin, button_parse_pin)

bool assign_device(const struct assignment *assignment)
{
	if (assignment->value[0] != '/' || strlen(assignment->value) >= DEVICE_PATH_SIZE)
		return refuse(assignment->error,
			      "\"%.60s\" is not a device; give its path, such as /dev/i2c-1",
			      assignment->value);
	snprintf(assignment->field, DEVICE_PATH_SIZE, "%s", assignment->value);
	return true;
}

bool assign_screen_option(const struct assignment *assignment)
{
	enum option_id option =
		option_find(SCREEN_OPTIONS, assignment->key, strlen(assignment->key));
	struct options *options = assignment->field;

	options->given |= 1U << option;
	return option_specs[option].parse(assignment->value, options, assignment->error);
}
