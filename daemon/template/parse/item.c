/* Checks the name in a call of item(), and notes the entities to fetch for it. */
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "proto/base/suggest.h"
#include "template/extra.h"
#include "template/item_name.h"
#include "template/parse/parser.h"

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
		parse_note_extra(parser->template, extra_area_key(name->subject), 0);
	if (is_group || name->kind == ITEM_ENTITY) {
		parse_note_extra(parser->template, xstrdup(EXTRA_NAMES), 0);
		parse_note_extra(parser->template, xstrdup(EXTRA_WORDS), 0);
		return parse_check_entities(parser, parser->template->text);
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
