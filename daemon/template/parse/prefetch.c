/* Notes what must be ready before a template runs: the entities and extras to fetch from Home
 * Assistant, and the expressions whose history to record for `spark`. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "template/extra.h"
#include "template/item_name.h"
#include "template/number.h"
#include "template/parse/parser.h"

static bool check_has_entities(struct parser *parser, const char *place)
{
	return !parser->scope || parser->scope->has_entities ||
	       parser_fail(parser, place,
			   "this reads Home Assistant's entities; add a [homeassistant] section "
			   "with url and token_file");
}

/* In lower case; NULL if it is computed. */
static const char *literal_text(struct node *node)
{
	if (!node || node->kind != NODE_LITERAL || node->literal != VALUE_TEXT || node->step)
		return NULL;
	return lower_ascii(node->text);
}

/* One faulty id would make Home Assistant refuse the whole subscription. */
static bool note_id(struct parser *parser, const char *id, const char *place)
{
	if (id && !entity_id_is_valid(id))
		return parser_fail(parser, place,
				   "\"%.70s\" is no entity id; write it like sensor.outside, with "
				   "only letters, digits and _ around the dot",
				   id);
	entity_set_add(&parser->template->entities, id ? id : ALL_ENTITIES);
	return true;
}

bool parse_entity_use(struct parser *parser, struct node *input, const char *place)
{
	if (!input || input->kind != NODE_CHOICE || input->step)
		return check_has_entities(parser, place) &&
		       note_id(parser, literal_text(input), place);
	/* Of `a if b else c`, every other operand is a result. */
	for (struct node *result = input->operands; result;
	     result = result->sibling ? result->sibling->sibling : NULL)
		if (!parse_entity_use(parser, result, place))
			return false;
	return true;
}

/* Whether it is a list that is written out, from which select and reject may have taken some. */
static bool is_written_list(const struct node *node)
{
	for (const struct node *step = node->step; step; step = step->step)
		if (step->kind != STEP_FILTER || !(step->filter->flags & NAMES_TEST))
			return false;
	return node->kind == NODE_LIST && node->operands;
}

bool parse_entity_list(struct parser *parser, struct node *input, const char *place)
{
	if (!is_written_list(input))
		return parse_entity_use(parser, NULL, place);
	for (struct node *item = input->operands; item; item = item->sibling)
		if (!parse_entity_use(parser, item, place))
			return false;
	return true;
}

/* Reads a .name or [expression], if one follows that is no method. */
static bool parse_selector(struct parser *parser, struct node **out)
{
	struct token name = token_after(parser->token);

	if (parser_accept(parser, "[")) {
		*out = parse_nested(parser);
		return *out && parser_expect(parser, "]");
	}
	if (name.kind == TOKEN_WORD && !token_is(token_after(name), "(") &&
	    parser_accept(parser, "."))
		*out = parser_text(parser, token_text(parser_take(parser)));
	return true;
}

static bool note_domain(struct parser *parser, const char *domain, const char *name,
			const char *place)
{
	char *pattern = xasprintf("%s.%s", domain, name ? name : "*");
	bool noted = !name || note_id(parser, pattern, place);

	if (!name)
		entity_set_add(&parser->template->entities, pattern);
	free(pattern);
	return noted;
}

struct node *parse_states(struct parser *parser)
{
	const char *place = parser_take(parser).start;
	struct node *first = NULL, *second = NULL;

	parser->reads_states = true;
	if (!check_has_entities(parser, place) || !parse_selector(parser, &first))
		return NULL;

	const char *text = literal_text(first);
	bool is_domain = text && !strchr(text, '.');

	if (first && (is_domain || !text) && !parse_selector(parser, &second))
		return NULL;
	if (is_domain ? !note_domain(parser, text, literal_text(second), place)
		      : !note_id(parser, text, place))
		return NULL;
	if (!first)
		first = parser_literal(parser, VALUE_NONE, 0);
	parser_step(parser, first, STEP_FILTER, second)->filter = &entity_selection;
	return first;
}

static bool read_window(struct parser *parser, const struct node *node, msec *window)
{
	struct strbuf text = { 0 };

	if (node_is_literal(node, VALUE_TEXT))
		strbuf_puts(&text, node->text);
	else if (node_is_literal(node, VALUE_NUMBER))
		number_print(&text, node->number);
	else
		return refuse(parser->error, "a history needs a fixed window; write it like '1h'");

	bool valid = parse_duration(strbuf_text(&text), window, parser->error);

	strbuf_free(&text);
	return valid;
}

/* The tokens from start up to the `|` before name, one space apart. */
static char *normalize_spacing(const char *start, struct token name)
{
	struct strbuf text = { 0 };

	for (struct token token = token_first(start); token_after(token).start < name.start;
	     token = token_after(token)) {
		strbuf_add(&text, token.start, token.length);
		strbuf_putc(&text, ' ');
	}
	return strbuf_take(&text);
}

struct node *parse_spark(struct parser *parser, struct node *input, const char *start,
			 struct token name, struct node *const arguments[])
{
	struct template *template = parser->template;
	msec window;

	if (parser->last_spark && parser->last_spark >= start)
		return parser_fail(
			parser, name.start,
			"a spark or history cannot record another one; give it a number");
	if (parser->last_local && parser->last_local >= start)
		return parser_fail(
			parser, parser->last_local,
			"a history is recorded apart from its template, so it cannot use "
			"this name; write the source itself, or a number");
	if (!read_window(parser, arguments[0], &window)) {
		parser_point_at(parser, name.start);
		return NULL;
	}

	struct node *node = parser_node(parser, NODE_SPARK);

	parser_set_range(parser, node, start);
	node->gives_samples = token_is(name, "history");
	node->operands = input;
	input->sibling = NULL;
	for (uint8_t i = SPARK_ARGUMENTS - 1; i > 0; i--) {
		if (arguments[i]) {
			arguments[i]->position = i;
			arguments[i]->sibling = input->sibling;
			input->sibling = arguments[i];
		}
	}
	node->spark = template->spark_count++;
	template->sparks =
		xreallocarray(template->sparks, template->spark_count, sizeof *template->sparks);
	template->sparks[node->spark] =
		(struct spark){ normalize_spacing(start, name), window, parser->reads_states };
	parser->last_spark = name.start;
	return node;
}

/* Has that extra fetched while the template is loaded. Takes over key. */
static void note_extra(struct template *template, char *key, int days)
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

	if (!check_has_entities(parser, place))
		return false;
	if (!function->domain) {
		note_extra(parser->template, xstrdup(list), 0);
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
	if (!has_prefix(id->text, function->domain))
		return parser_fail(parser, place, "%.70s has no %s; give an id that starts with %s",
				   id->text, function->name, function->domain);
	if (list)
		note_extra(parser->template, xasprintf("%s/%s", id->text, list), days);
	return true;
}

static bool refuse_source(const char *head, const struct scope *scope, struct error *error)
{
	struct suggestion suggestion = { .typed = head };

	for (size_t i = 0; !scope->no_suggestions && i < scope->source_count; i++)
		suggestion_offer(&suggestion, scope->sources[i]);
	if (suggestion.best)
		return refuse(error, "unknown source \"%.70s\"; did you mean \"%s\"?", head,
			      suggestion.best);
	return refuse(error, "unknown source \"%.70s\"; add a [source] of that name, or %s", head,
		      scope->has_entities ? "give an entity's whole id, like sensor.outside"
					  : "for an entity a [homeassistant] section");
}

static bool check_item(struct parser *parser, const char *head, const struct item_name *name)
{
	const struct scope *scope = parser->scope;
	bool is_group = name->kind == ITEM_PATTERN || name->kind == ITEM_AREA;

	if ((name->kind == ITEM_SOURCE && !scope_has_source(scope, head)) ||
	    (name->kind == ITEM_ENTITY && scope && !scope->has_entities))
		return refuse_source(head, scope, parser->error);
	if (name->kind == ITEM_PATTERN || name->kind == ITEM_ENTITY)
		entity_set_add(&parser->template->entities, is_group ? name->reads : name->subject);
	if (name->kind == ITEM_AREA)
		note_extra(parser->template, extra_area_key(name->subject), 0);
	if (is_group || name->kind == ITEM_ENTITY) {
		note_extra(parser->template, xstrdup(EXTRA_NAMES), 0);
		note_extra(parser->template, xstrdup(EXTRA_WORDS), 0);
		return check_has_entities(parser, parser->template->text);
	}

	struct template *reading = template_parse_condition(name->reads, scope, parser->error);
	bool compiles = reading;

	template_free(reading);
	return compiles;
}

bool parse_item_use(struct parser *parser, const struct node *name, const char *place)
{
	parser->template->has_items = true;
	if (!node_is_literal(name, VALUE_TEXT)) {
		if (!parser->scope || parser->scope->has_entities)
			entity_set_add(&parser->template->entities, ALL_ENTITIES);
		return true;
	}

	char *head = item_name_head(name->text);
	struct item_name item;
	bool ok = item_name_parse(name->text, scope_has_source(parser->scope, head), &item,
				  parser->error) &&
		  check_item(parser, head, &item);

	if (!ok)
		parser_point_at(parser, place);
	item_name_free(&item);
	free(head);
	return ok;
}
