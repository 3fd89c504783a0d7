/* From the names of items to their descriptions, values and histories. */
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "items/internal.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/str.h"
#include "template/item_name.h"

/* An item's steps include the fitting of its label. */
enum { STEPS_PER_ITEM = 600, STEPS_TO_MATCH = 6, STEPS_TO_RANK = 4 };

struct reader {
	struct evaluation *evaluation;
	size_t max_work;
	struct page_items *list;

	/* Of the piece that is being read. */
	const char *text, *label; /* label may be NULL */
	struct item_name name;
	size_t row, piece;
};

static bool spend(struct reader *reader, size_t steps)
{
	reader->evaluation->work += steps;
	return reader->evaluation->work <= reader->max_work;
}

/* Takes over id. The item is valid until the next one is added. */
static struct item *add_item(struct reader *reader, char *id)
{
	struct page_items *list = reader->list;

	spend(reader, STEPS_PER_ITEM);
	ARRAY_APPEND(list->items, list->count,
		     { .id = id, .row = reader->row, .piece = reader->piece });
	return &list->items[list->count - 1];
}

static void item_free(struct item *item)
{
	free(item->id);
	description_free(&item->description);
	item_value_free(&item->value);
	free(item->history);
	free(item->spark.samples);
	label_free(item->label);
}

void page_items_free(struct page_items *list)
{
	for (size_t i = 0; i < list->count; i++)
		item_free(&list->items[i]);
	free(list->items);
	free(list->area);
}

/* Whether a tile's number is the state itself, whose history can be recorded. */
static bool state_may_be_number(const char *id)
{
	static const char domains[][14] = { "sensor.", "number.", "input_number.", "counter." };

	for (size_t i = 0; i < ARRAY_LEN(domains); i++)
		if (has_prefix(id, domains[i]))
			return true;
	return false;
}

/* entity is NULL if it is not here. */
static struct item *add_entity(struct reader *reader, const char *id, const struct entity *entity,
			       const char *attribute)
{
	struct evaluation *evaluation = reader->evaluation;
	struct item *item =
		add_item(reader, attribute ? xasprintf("%s.%s", id, attribute) : xstrdup(id));
	struct description *description = &item->description;

	item->is_entity = true;
	if (entity && entity_is_pending(entity)) {
		evaluation->is_pending = true;
	} else if (entity) {
		entity_describe(evaluation, entity, attribute, description);
		entity_value(evaluation, entity, attribute, &item->value);
	}
	if (!description->device && !description->name)
		description->name = name_from_id(strchr(id, '.') + 1);
	if (attribute) {
		AUTO_FREE char *words = name_from_id(attribute);

		replace_text(&description->name,
			     xasprintf("%s %s", description->name ? description->name : "", words));
		item->history = xstrdup(reader->name.reads);
	} else if (state_may_be_number(id)) {
		item->history = xasprintf("states('%s')", id);
	}
	return item;
}

/* The template that reads the same value knows best why it is missing. */
static void explain_by_template(const struct reader *reader)
{
	struct template *template = template_parse_trusted(reader->name.reads);

	template_to_number(template, reader->evaluation);
	template_free(template);
}

static void read_entity(struct reader *reader)
{
	const struct item_name *name = &reader->name;
	bool is_pending = false;
	const struct entity_table *table =
		entity_table_for(reader->evaluation, name->subject, &is_pending);
	const struct item *item =
		add_entity(reader, name->subject, entity_find(table, name->subject),
			   name->field_count ? name->fields[0] : NULL);

	reader->evaluation->is_pending |= is_pending;
	if (!item->value.text && reader->evaluation->missing)
		explain_by_template(reader);
}

struct match {
	const struct entity *entity;
	const char *name;
};

/* The first MAX_MATCHING_ITEMS by name, sorted. */
struct matches {
	struct match items[MAX_MATCHING_ITEMS];
	size_t count;
};

static void add_match(struct reader *reader, struct matches *matches, const struct entity *entity)
{
	const char *name = entity_text_attribute(entity, "friendly_name");
	struct match match = { entity, name ? name : strchr(entity->id, '.') + 1 };
	size_t at = matches->count;

	while (at && strcasecmp(match.name, matches->items[at - 1].name) < 0)
		at--;
	spend(reader, STEPS_TO_RANK + (matches->count - at) / STEPS_TO_RANK);
	if (at == MAX_MATCHING_ITEMS)
		return;
	matches->count += matches->count < MAX_MATCHING_ITEMS;
	memmove(&matches->items[at + 1], &matches->items[at],
		(matches->count - 1 - at) * sizeof match);
	matches->items[at] = match;
}

/* Returns whether no match would mean that there is no such entity, unless something is pending.
 * *cause gets what to say if there is no match. */
static bool find_by_pattern(struct reader *reader, struct matches *out, struct strbuf *cause)
{
	struct evaluation *evaluation = reader->evaluation;
	const char *fetched = reader->name.reads;
	const struct entity_table *table =
		entity_table_for(evaluation, fetched, &evaluation->is_pending);
	size_t length = strlen(fetched) - strlen("*");

	if (!entity_set_covers(&table->fetched, fetched)) {
		if (evaluation->missing && table->explain)
			table->explain(table, fetched, false, cause);
		return false;
	}
	for (size_t i = entity_place(table, fetched); /* "*" sorts before every letter */
	     i < table->count && strncmp(table->items[i]->id, fetched, length) == 0 &&
	     spend(reader, STEPS_TO_MATCH);
	     i++)
		if (fnmatch(reader->name.subject, table->items[i]->id, 0) == 0 &&
		    spend(reader, STEPS_TO_MATCH) && !entity_is_hidden(evaluation, table->items[i]))
			add_match(reader, out, table->items[i]);
	strbuf_puts(cause, "no entity matches, or only hidden ones");
	return true;
}

/* As find_by_pattern(). An entity that has just moved into the area joins once its state has come,
 * and meanwhile the others stay. */
static bool find_in_area(struct reader *reader, struct matches *out, struct strbuf *cause)
{
	struct evaluation *evaluation = reader->evaluation;
	struct area area = area_read(evaluation, reader->name.subject);
	bool is_pending = false;

	strbuf_puts(cause, area.problem ? area.problem : "the area has no entity to show");
	if (area.problem)
		return false;
	for (size_t i = 0; i < area.entities->count && spend(reader, STEPS_TO_MATCH); i++) {
		const char *id = area.entities->members[i].key;
		const struct entity *entity =
			entity_find(entity_table_for(evaluation, id, &is_pending), id);

		if (entity)
			add_match(reader, out, entity);
	}
	evaluation->is_pending |= is_pending && !out->count;
	if (!reader->list->area)
		reader->list->area = xstrdup(area.name);
	return true;
}

/* To show nothing would claim that there is nothing. */
static void add_unknown_group(struct reader *reader)
{
	const char *subject = reader->name.subject, *dot = strchr(subject, '.');
	bool has_words = dot && dot[1 + strspn(dot + 1, "*_")];

	add_item(reader, xstrdup(reader->text))->description.name =
		name_from_id(has_words ? dot + 1 : subject);
	reader->list->unknown_count++;
}

static void read_group(struct reader *reader)
{
	struct evaluation *evaluation = reader->evaluation;
	struct page_items *list = reader->list;
	bool was_pending = evaluation->is_pending;
	struct matches matches = { 0 };
	AUTO(strbuf) cause = { 0 };

	evaluation->is_pending = false;

	bool is_certain = (reader->name.kind == ITEM_AREA ? find_in_area : find_by_pattern)(
		reader, &matches, &cause);

	if (!matches.count && (!is_certain || evaluation->is_pending))
		add_unknown_group(reader);
	if (!matches.count)
		missing_values_add(evaluation->missing, reader->text,
				   evaluation->is_pending || !cause.length
					   ? "Home Assistant has not sent it yet"
					   : cause.data);
	list->is_pending |= evaluation->is_pending;
	evaluation->is_pending |= was_pending;
	for (size_t i = 0; i < matches.count && list->count < MAX_PAGE_ITEMS; i++) {
		const struct entity *entity = matches.items[i].entity;
		struct item *item = add_entity(reader, entity->id, entity, NULL);

		item->is_found = true;
		if (!item->description.unit && !item->value.is_number)
			replace_text(&item->history, NULL);
	}
}

static bool head_is_source(const struct environment *env, const char *text)
{
	AUTO(description) description = { 0 };
	AUTO_FREE char *head = item_name_head(text);
	return env->describe(env->owner, head, &description);
}

static void set_label(struct item *item, const char *label)
{
	replace_text(&item->description.name, xstrdup(label));
	item->description.is_label = true;
}

static void read_named(struct reader *reader)
{
	struct evaluation *evaluation = reader->evaluation;
	struct missing_values *missing = evaluation->missing;
	size_t first = reader->list->count, explained = missing ? missing->count : 0;
	struct error error;

	if (!item_name_parse(reader->text, head_is_source(evaluation->env, reader->text),
			     &reader->name, &error)) {
		set_label(add_item(reader, xstrdup(reader->text)), reader->text);
		missing_values_add(missing, reader->text, error.text);
	} else if (reader->name.kind == ITEM_PATTERN || reader->name.kind == ITEM_AREA) {
		read_group(reader);
	} else if (reader->name.kind == ITEM_ENTITY) {
		read_entity(reader);
	} else {
		item_read_local(&reader->name, evaluation,
				add_item(reader, xstrdup(reader->name.reads)));
	}
	if (reader->label && reader->list->count > first && !reader->list->items[first].is_found)
		set_label(&reader->list->items[first], reader->label);
	for (; missing && explained < missing->count; explained++)
		replace_text(&missing->items[explained].path, xstrdup(reader->text));
	item_name_free(&reader->name);
}

static void read_piece(struct reader *reader, const struct piece *piece)
{
	AUTO_FREE char *text = xstrdup(piece->text);
	char *label = text;

	reader->text = strsep(&label, "\n");
	reader->label = label && *label ? label : NULL;
	read_named(reader);
}

/* What a pattern finds is left out if the list names it, or if an earlier pattern has found it. */
static void drop_repeats(struct page_items *list)
{
	for (size_t i = list->count; i--;) {
		struct item *item = &list->items[i];
		bool is_repeat = false;

		for (size_t k = 0; item->is_found && !is_repeat && k < list->count; k++)
			is_repeat = (k < i || !list->items[k].is_found) &&
				    strcmp(list->items[k].id, item->id) == 0;
		if (is_repeat) {
			item_free(item);
			ARRAY_REMOVE(list->items, list->count, i);
		}
	}
}

static void read_spark(struct evaluation *evaluation, msec window, struct item *item)
{
	AUTO_FREE char *text = xasprintf("%s | spark('%" PRId64 "ms')", item->history, window);
	struct template *template = template_parse_trusted(text);
	struct missing_values *missing = evaluation->missing;
	AUTO(pieces) pieces = { 0 };

	evaluation->missing = NULL; /* a history that is still empty is no fault */
	template_render(template, evaluation, &pieces);
	evaluation->missing = missing;
	if (pieces.count && pieces.items->samples) {
		item->spark = *pieces.items;
		pieces.items->samples = NULL;
	}
	template_free(template);
}

bool items_read(const struct rows *rows, msec graph, struct evaluation *evaluation,
		struct page_items *out)
{
	struct reader reader = { evaluation, evaluation->work + evaluation_budget(evaluation),
				 .list = out };
	size_t named = 0;

	*out = (struct page_items){ .items = xcalloc(1, sizeof *out->items) };
	for (reader.row = 0; reader.row < rows->count; reader.row++) {
		const struct pieces *row = &rows->items[reader.row];

		for (reader.piece = 0; reader.piece < row->count; reader.piece++) {
			if (row->items[reader.piece].kind != PIECE_ITEM ||
			    out->count == MAX_PAGE_ITEMS || !spend(&reader, 1))
				continue;
			read_piece(&reader, &row->items[reader.piece]);
			named++;
		}
	}
	if (named > 1) {
		drop_repeats(out);
		replace_text(&out->area, NULL);
	}
	for (size_t i = 0; graph && i < out->count && spend(&reader, 1); i++)
		if (out->items[i].history && out->items[i].value.is_number)
			read_spark(evaluation, graph, &out->items[i]);
	return spend(&reader, 0);
}
