/* Notes the extras that a template names, so that they are fetched before it first shows. */
#include "template/extra.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/number.h"
#include "template/parse/parser.h"

void parse_note_extra(struct template *template, char *key, int days)
{
	template->extras = xreallocarray(template->extras, template->extra_count + 1,
					 sizeof *template->extras);
	template->extras[template->extra_count++] = (struct extra_request){ key, days };
}

/* What the argument makes of the request. *list becomes NULL if that is computed. */
static bool read_argument(struct parser *parser, const struct node *argument, const char **list,
			  int *days)
{
	int choice;

	if (*days && node_is_literal(argument, VALUE_NUMBER)) {
		if (!number_is_whole(argument->number) || argument->number < 1 ||
		    argument->number > MAX_EVENT_DAYS)
			return refuse(parser->error,
				      "%g days will not do; use a whole number from 1 to %d",
				      argument->number, MAX_EVENT_DAYS);
		*days = (int)argument->number;
	} else if (!*days && node_is_literal(argument, VALUE_TEXT)) {
		if (!parse_choice(argument->text, forecast_types, &choice, parser->error))
			return false;
		*list = forecast_types[choice];
	} else if (!*days) {
		*list = NULL;
	}
	return true;
}

bool parse_extra_use(struct parser *parser, const struct extra_function *function, struct node *id,
		     struct node *argument, const char *place)
{
	const char *list = function->list;
	int days = strcmp(list, EXTRA_EVENTS) == 0 ? DEFAULT_EVENT_DAYS : 0;

	if (!parse_check_entities(parser, place))
		return false;
	if (!function->domain) {
		parse_note_extra(parser->template, xstrdup(list), 0);
		return true;
	}
	if (argument && !read_argument(parser, argument, &list, &days)) {
		parser_point_at(parser, place);
		return false;
	}
	if (!id || !node_is_literal(id, VALUE_TEXT)) {
		char *pattern = xasprintf("%s*", function->domain);

		entity_set_add(&parser->template->entities, pattern);
		free(pattern);
		return true;
	}
	if (!parse_entity_use(parser, id, place))
		return false;
	if (strncmp(id->text, function->domain, strlen(function->domain)) != 0)
		return parser_fail(parser, place, "%.70s has no %s; give an id that starts with %s",
				   id->text, function->name, function->domain);
	if (list)
		parse_note_extra(parser->template, xasprintf("%s/%s", id->text, list), days);
	return true;
}
