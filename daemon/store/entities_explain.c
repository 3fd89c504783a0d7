/* Why an entity is missing, for `why`, `status` and the log. */
#include <string.h>

#include "proto/base/suggest.h"
#include "store/entities.h"

static const char *similar_id(const struct entities *entities, const char *id)
{
	struct suggestion suggestion = { .typed = id };
	const char *guess = json_string_value(json_object_get(entities->absentees, id));

	for (size_t i = 0; !guess && i < entities->table.count; i++)
		suggestion_offer(&suggestion, entities->table.items[i]->id);
	return guess ? guess : suggestion.best;
}

void entities_explain(const struct entity_table *table, const char *id, struct strbuf *out)
{
	const struct entities *entities = (const struct entities *)table;

	if (!strchr(id, '*') && !entities_allows(entities, id)) {
		strbuf_puts(out, "it is not among the entities that [homeassistant] allows");
	} else if (!entity_set_covers(&table->fetched, id)) {
		if (entities->problem)
			strbuf_printf(out, HOMEASSISTANT_AWAY "%s", entities->problem);
		else
			strbuf_puts(out, "Home Assistant has not sent it yet");
	} else {
		const char *guess = similar_id(entities, id);

		strbuf_puts(out, "Home Assistant has no such entity; ");
		if (guess)
			strbuf_printf(out, "did you mean \"%s\"?", guess);
		else
			strbuf_puts(out, "look up the id in its list of entities");
	}
}

char *entities_list_absentees(const struct entities *entities)
{
	struct strbuf list = { 0 };
	const char *id;
	json_t *guess;

	json_object_foreach(entities->absentees, id, guess) {
		strbuf_printf(&list, "%s%s", list.length ? ", " : "", id);
		if (json_is_string(guess))
			strbuf_printf(&list, " (did you mean %s?)", json_string_value(guess));
	}
	return strbuf_take(&list);
}
