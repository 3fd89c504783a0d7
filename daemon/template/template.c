/* A template as a whole: its life, and what it reads. */
#include "template/template.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/entity.h"
#include "template/parser.h"

enum { ALLOCATOR_OVERHEAD = 24 }; /* for each block, at most */

static struct template *parse_with(struct node *(*parse)(struct parser *), const char *text,
				   const struct scope *scope, struct error *error)
{
	struct template *template = xcalloc(1, sizeof *template);

	template->source = xstrdup(text);

	struct parser parser = { .template = template,
				 .scope = scope,
				 .error = error,
				 .text = template->source,
				 .taken_end = template->source,
				 .quiet_end = template->source };

	template->body = parse(&parser);
	if (template->body)
		return template;
	template_free(template);
	return NULL;
}

struct template *template_parse(const char *text, const struct scope *scope, struct error *error)
{
	return parse_with(parse_template, text, scope, error);
}

struct template *template_parse_condition(const char *text, const struct scope *scope,
					  struct error *error)
{
	return parse_with(parse_condition, text, scope, error);
}

static struct node *parse_with_states(struct parser *parser)
{
	parser->reads_states = true;
	return parse_condition(parser);
}

struct template *template_parse_spark(const struct spark *spark)
{
	struct error error;
	struct template *template =
		parse_with(spark->reads_states ? parse_with_states : parse_condition,
			   spark->expression, NULL, &error);

	assert(template); /* it has been parsed once already */
	return template;
}

void template_free(struct template *template)
{
	if (!template)
		return;
	while (template->newest) {
		struct node *node = template->newest;

		template->newest = node->older;
		free(node->text);
		free(node);
	}
	for (size_t i = 0; i < template->name_count; i++)
		free(template->names[i]);
	for (size_t i = 0; i < template->spark_count; i++)
		free(template->sparks[i].expression);
	entity_set_free(&template->entities);
	free(template->names);
	free(template->sparks);
	free(template->source);
	free(template);
}

const char *template_source(const struct template *template)
{
	return template->source;
}

static size_t text_memory(const char *text)
{
	return text ? strlen(text) + 1 + ALLOCATOR_OVERHEAD : 0;
}

size_t template_memory(const struct template *template)
{
	size_t memory = sizeof *template + ALLOCATOR_OVERHEAD + text_memory(template->source);

	for (const struct node *node = template->newest; node; node = node->older)
		memory += sizeof *node + ALLOCATOR_OVERHEAD + text_memory(node->text);
	for (size_t i = 0; i < template->name_count; i++)
		memory += sizeof *template->names + text_memory(template->names[i]);
	for (size_t i = 0; i < template->spark_count; i++)
		memory += sizeof *template->sparks + text_memory(template->sparks[i].expression);
	for (size_t i = 0; i < template->entities.count; i++)
		memory += sizeof(struct entity_pattern) +
			  text_memory(template->entities.items[i].text);
	return memory;
}

static const enum node_kind origin_nodes[] = { [ORIGIN_SOURCE] = NODE_SOURCE,
					       [ORIGIN_VARIABLE] = NODE_VARIABLE,
					       [ORIGIN_MACHINE] = NODE_FACT };

bool template_reads(const struct template *template, enum value_origin origin, const char *name)
{
	if (origin == ORIGIN_ENTITY)
		return name ? entity_set_covers(&template->entities, name)
			    : template->entities.count > 0;
	for (const struct node *node = template->newest; node; node = node->older)
		if (node->kind == origin_nodes[origin] && (!name || strcmp(node->text, name) == 0))
			return true;
	return false;
}

static bool takes_field(const struct node *step)
{
	if (step && step->kind == STEP_FILTER)
		return step->filter->traits & READS_FIELDS;
	return step && step->kind == STEP_OPERATOR && step->operation == OP_INDEX;
}

void template_each_input(const struct template *template,
			 void (*visit)(void *owner, enum value_origin origin, const char *name,
				       bool by_field),
			 void *owner)
{
	for (const struct node *node = template->newest; node; node = node->older)
		for (enum value_origin origin = 0; origin < ARRAY_LEN(origin_nodes); origin++)
			if (node->kind == origin_nodes[origin])
				visit(owner, origin, node->text, takes_field(node->step));
	for (size_t i = 0; i < template->entities.count; i++)
		visit(owner, ORIGIN_ENTITY, template->entities.items[i].text, false);
}

const struct entity_set *template_entities(const struct template *template)
{
	return &template->entities;
}

const struct spark *template_spark(const struct template *template, size_t index)
{
	return index < template->spark_count ? &template->sparks[index] : NULL;
}
