/* Notes what must be ready before a template runs: the entities and extras to fetch from Home
 * Assistant, and the expressions whose history to record for `spark`. */
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/str.h"
#include "proto/base/suggest.h"
#include "proto/base/words.h"
#include "template/extra.h"
#include "template/item_name.h"
#include "template/number.h"
#include "template/parse/parser.h"

static void check_has_entities(struct parser *parser, const char *place)
{
	if (parser->scope && !parser->scope->has_entities)
		parser_fail(parser, place,
			    "this reads Home Assistant's entities; add a [homeassistant] section "
			    "with url and token_file");
}

/* In lower case; NULL if it is computed. */
static const char *literal_text(struct node *node)
{
	return node && node_is_literal(node, VALUE_TEXT) ? lower_ascii(node->text) : NULL;
}

/* One faulty id would make Home Assistant refuse the whole subscription. */
static void note_id(struct parser *parser, const char *id, const char *place)
{
	if (id && !entity_id_is_valid(id))
		parser_fail(parser, place,
			    "\"%.70s\" is no entity id; write it like sensor.outside, with "
			    "only letters, digits and _ around the dot",
			    id);
	entity_set_add(&parser->template->entities, id ? id : ALL_ENTITIES);
}

void parse_entity_use(struct parser *parser, struct node *input, const char *place)
{
	if (!input || input->kind != NODE_CHOICE || input->step) {
		check_has_entities(parser, place);
		note_id(parser, literal_text(input), place);
		return;
	}
	/* Of `a if b else c`, every other operand is a result. */
	for (struct node *result = input->operands; result && !parser->failed;
	     result = result->sibling ? result->sibling->sibling : NULL)
		parse_entity_use(parser, result, place);
}

/* Whether it is a list that is written out, from which select and reject may have taken some. */
static bool is_written_list(const struct node *node)
{
	for (const struct node *step = node->step; step; step = step->step)
		if (step->kind != STEP_FILTER || !(step->filter->flags & NAMES_TEST))
			return false;
	return node->kind == NODE_LIST && node->operands;
}

void parse_entity_list(struct parser *parser, struct node *input, const char *place)
{
	if (!is_written_list(input)) {
		parse_entity_use(parser, NULL, place);
		return;
	}
	for (struct node *item = input->operands; item && !parser->failed; item = item->sibling)
		parse_entity_use(parser, item, place);
}

/* Reads a .name or [expression]; NULL if neither follows, or a method does. */
static struct node *parse_selector(struct parser *parser)
{
	struct token name = token_after(parser->token);

	if (parser_accept(parser, "[")) {
		struct node *selector = parse_nested(parser);

		parser_expect(parser, "]");
		return selector;
	}
	if (name.kind == TOKEN_WORD && !token_is(token_after(name), "(") &&
	    parser_accept(parser, "."))
		return parser_text(parser, token_text(parser_take(parser)));
	return NULL;
}

/* name is NULL for the whole domain. */
static void note_domain(struct parser *parser, const char *domain, const char *name,
			const char *place)
{
	AUTO_FREE char *pattern = xasprintf("%s.%s", domain, name ? name : "*");

	if (name)
		note_id(parser, pattern, place);
	else
		entity_set_add(&parser->template->entities, pattern);
}

struct node *parse_states(struct parser *parser)
{
	const char *place = parser_take(parser).start;

	parser->reads_states = true;
	check_has_entities(parser, place);

	struct node *first = parse_selector(parser);
	const char *text = literal_text(first);
	bool is_domain = text && !strchr(text, '.');
	struct node *second = first && (is_domain || !text) ? parse_selector(parser) : NULL;

	if (is_domain)
		note_domain(parser, text, literal_text(second), place);
	else
		note_id(parser, text, place);
	if (!first)
		first = parser_literal(parser, VALUE_NONE, 0);
	parser_step(parser, first, STEP_FILTER, second)->filter = &entity_selection;
	return first;
}

static bool read_window(struct parser *parser, const struct node *node, msec *window)
{
	AUTO(strbuf) text = { 0 };

	if (node_is_literal(node, VALUE_TEXT))
		strbuf_puts(&text, node->text);
	else if (node_is_literal(node, VALUE_NUMBER))
		number_print(&text, node->number);
	else
		return refuse(parser->error, "a history needs a fixed window; write it like '1h'");
	return parse_duration(strbuf_text(&text), window, parser->error);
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
			 struct token name, const struct node *window)
{
	struct template *template = parser->template;
	msec duration;

	if (parser->last_spark && parser->last_spark >= start)
		return parser_fail(
			parser, name.start,
			"a spark or history cannot record another one; give it a number");
	if (parser->last_local && parser->last_local >= start)
		return parser_fail(
			parser, parser->last_local,
			"a history is recorded apart from its template, so it cannot use "
			"this name; write the source itself, or a number");
	if (!read_window(parser, window, &duration))
		return parser_stop(parser, name.start);

	struct node *node = parser_node(parser, NODE_SPARK);

	parser_set_range(parser, node, start);
	node->gives_samples = token_is(name, "history");
	node->operands = input;
	input->sibling = window->sibling;
	node->spark = template->spark_count;
	ARRAY_APPEND(template->sparks, template->spark_count,
		     { normalize_spacing(start, name), duration, parser->reads_states });
	parser->last_spark = name.start;
	return node;
}

/* Has that extra fetched while the template is loaded. Takes over key. */
static void note_extra(struct template *template, char *key, int days)
{
	ARRAY_APPEND(template->extras, template->extra_count, { key, days });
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

void parse_extra_use(struct parser *parser, const struct extra_function *function, struct node *id,
		     struct node *argument, const char *place)
{
	const char *list = function->list;
	int days = strcmp(list, EXTRA_EVENTS) == 0 ? DEFAULT_EVENT_DAYS : 0;

	check_has_entities(parser, place);
	if (!function->domain) {
		note_extra(parser->template, xstrdup(list), 0);
		return;
	}
	if (argument && !read_argument(parser, argument, &list, &days))
		parser_stop(parser, place);
	if (!id || !node_is_literal(id, VALUE_TEXT)) {
		AUTO_FREE char *pattern = xasprintf("%s*", function->domain);

		entity_set_add(&parser->template->entities, pattern);
		return;
	}
	parse_entity_use(parser, id, place);
	if (!has_prefix(id->text, function->domain))
		parser_fail(parser, place, "%.70s has no %s; give an id that starts with %s",
			    id->text, function->name, function->domain);
	if (list)
		note_extra(parser->template, xasprintf("%s/%s", id->text, list), days);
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

static bool check_item(struct parser *parser, const char *head, const struct item_name *name,
		       const char *place)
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
		check_has_entities(parser, place);
		return true;
	}

	struct template *reading = template_parse_condition(name->reads, scope, parser->error);
	bool compiles = reading;

	template_free(reading);
	return compiles;
}

void parse_item_use(struct parser *parser, const struct node *name, const char *place)
{
	parser->template->has_items = true;
	if (!node_is_literal(name, VALUE_TEXT)) {
		if (!parser->scope || parser->scope->has_entities)
			entity_set_add(&parser->template->entities, ALL_ENTITIES);
		return;
	}

	AUTO_FREE char *head = item_name_head(name->text);
	AUTO(item_name) item = { 0 };

	if (!item_name_parse(name->text, scope_has_source(parser->scope, head), &item,
			     parser->error) ||
	    !check_item(parser, head, &item, place))
		parser_stop(parser, place);
}
