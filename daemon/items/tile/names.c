/* What Home Assistant's registries say of an entity: its device and area, and whether it is hidden.
 * template/extra.h has the form in which that is kept. */
#include <stdlib.h>
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "template/extra.h"

static const char *text_of(const struct datum *object, const char *key)
{
	const struct datum *member = object ? datum_find(object, key) : NULL;

	return member && member->kind == DATUM_TEXT && *member->text ? member->text : NULL;
}

/* All names, or NULL if the entity's have not come. *is_pending then says whether they will. */
static const struct datum *names_for(struct evaluation *evaluation, const struct entity *entity,
				     bool *is_pending)
{
	const struct extra *names = extra_read(evaluation, EXTRA_NAMES, entity);

	*is_pending = false;
	if (names && extra_names_cover(&names->value, entity->id))
		return &names->value;
	*is_pending = extra_await(evaluation, names, EXTRA_NAMES);
	return NULL;
}

/* NULL if the registry has nothing for the entity. */
static const struct datum *entry_of(struct evaluation *evaluation, const struct entity *entity,
				    bool *is_pending)
{
	const struct datum *names = names_for(evaluation, entity, is_pending);

	return names ? datum_find(names, entity->id) : NULL;
}

const char *temperature_unit(struct evaluation *evaluation, const struct entity *entity)
{
	const char *unit =
		text_of(names_for(evaluation, entity, &(bool){ false }), NAMES_TEMPERATURE_UNIT);

	return unit ? unit : "°";
}

/* NULL for NULL or for nothing. */
static char *first_line(const char *text)
{
	return text && strcspn(text, "\t\n") ? xstrndup(text, strcspn(text, "\t\n")) : NULL;
}

/* The name is split from the one in the state, which every release of Home Assistant sends, and
 * which has the user's `customize`. One that does not start with the device's stands alone. */
void entity_describe(struct evaluation *evaluation, const struct entity *entity,
		     const char *attribute, struct description *out)
{
	const struct datum *entry = entry_of(evaluation, entity, &(bool){ false });
	const char *name = entity_text_attribute(entity, "friendly_name");
	const char *device = text_of(entry, "device");
	size_t length = device ? strlen(device) : 0;

	if (name && device && strncmp(name, device, length) == 0 &&
	    (!name[length] || name[length] == ' ')) {
		out->device = first_line(device);
		name += length + strspn(name + length, " ");
	}
	out->area = first_line(text_of(entry, "area"));
	out->name = first_line(name);
	if (!out->name && !out->device) {
		out->name = xstrdup(strchr(entity->id, '.') + 1);
		for (char *gap = out->name; (gap = strchr(gap, '_'));)
			*gap = ' ';
	}
	entity_describe_value(evaluation, entity, attribute, out);
}

bool entity_is_hidden(struct evaluation *evaluation, const struct entity *entity)
{
	bool is_pending;
	const struct datum *entry = entry_of(evaluation, entity, &is_pending);

	return is_pending || (entry && datum_find(entry, "hidden"));
}

/* NULL unless it has come. */
static const struct datum *read_area(struct evaluation *evaluation, const char *area,
				     const char **problem)
{
	char *key = extra_area_key(area);
	const struct extra *extra = extra_read(evaluation, key, NULL);
	bool has_come = extra && extra_area_entities(&extra->value);

	if (!has_come && extra_await(evaluation, extra, key))
		*problem = "Home Assistant has not sent it yet";
	else if (!has_come)
		*problem = extra && extra->problem ? extra->problem
						   : "Home Assistant is not connected";
	free(key);
	return has_come ? &extra->value : NULL;
}

bool entity_is_in_area(struct evaluation *evaluation, const struct entity *entity, const char *area)
{
	const struct datum *found = read_area(evaluation, area, &(const char *){ NULL });

	return found && datum_find(extra_area_entities(found), entity->id);
}

const char *area_problem(struct evaluation *evaluation, const char *area)
{
	const char *problem = NULL;

	read_area(evaluation, area, &problem);
	return problem;
}

const char *area_name(struct evaluation *evaluation, const char *area)
{
	const struct environment *env = evaluation->env;
	const struct datum *found = read_area(evaluation, area, &(const char *){ NULL });
	const struct datum *entities = found ? extra_area_entities(found) : NULL;

	for (size_t i = 0; entities && i < entities->count; i++) {
		const char *id = entities->members[i].key;
		bool is_pending = env->entities->is_awaited &&
				  !entity_set_covers(&env->entities->fetched, id) &&
				  !(env->more_entities &&
				    entity_set_covers(&env->more_entities->fetched, id));

		evaluation->is_pending |= is_pending;
		if (evaluation->dependencies)
			dependencies_add(evaluation->dependencies, DEPENDS_ON_ENTITY, id,
					 is_pending);
	}
	return text_of(found, "name");
}
