/* What Home Assistant's registries say of an entity: its device and area, and whether it is hidden.
 * template/extra.h has the form in which that is kept. */
#include <string.h>

#include "items/tile/internal.h"
#include "proto/base/alloc.h"
#include "template/extra.h"

static const char *text_of(const struct datum *object, const char *key)
{
	const char *text = datum_find_text(object, key);

	return text && *text ? text : NULL;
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
	entity_describe_value(evaluation, entity, attribute, out);
}

bool entity_is_hidden(struct evaluation *evaluation, const struct entity *entity)
{
	bool is_pending;
	const struct datum *entry = entry_of(evaluation, entity, &is_pending);

	return is_pending || (entry && datum_find(entry, "hidden"));
}

struct area area_read(struct evaluation *evaluation, const char *written)
{
	AUTO_FREE char *key = extra_area_key(written);
	const struct extra *extra = extra_read(evaluation, key, NULL);
	struct area area = { 0 };

	if (extra && text_of(&extra->value, "name") && extra_area_entities(&extra->value))
		area = (struct area){ text_of(&extra->value, "name"),
				      extra_area_entities(&extra->value), NULL };
	else if (extra_await(evaluation, extra, key))
		area.problem = "Home Assistant has not sent it yet";
	else
		area.problem = extra && extra->problem ? extra->problem
						       : "Home Assistant is not connected";
	return area;
}
