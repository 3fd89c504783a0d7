#include "template/extra.h"

#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"

const struct extra *extra_ask(struct evaluation *evaluation, const struct extra_request *request,
			      const struct entity *entity)
{
	const struct environment *env = evaluation->env;
	msec now = evaluation->now.mono;
	const struct extra *extra = env->extra(env->owner, request, entity, now);

	if (evaluation->dependencies)
		dependencies_add(evaluation->dependencies, DEPENDS_ON_EXTRA, request->key, false);
	if (extra && extra->kept_until > now) /* in time to ask again */
		evaluation->next_change =
			earliest(evaluation->next_change, now + (extra->kept_until - now + 1) / 2);
	return extra;
}

const struct extra *extra_read(struct evaluation *evaluation, const char *key,
			       const struct entity *entity)
{
	AUTO_FREE char *copy = xstrdup(key);

	return extra_ask(evaluation, &(struct extra_request){ copy, 0 }, entity);
}

bool extra_await(struct evaluation *evaluation, const struct extra *extra, const char *key)
{
	if (!evaluation->env->entities->is_awaited || (extra && extra->problem))
		return false;
	if (evaluation->dependencies)
		dependencies_add(evaluation->dependencies, DEPENDS_ON_EXTRA, key, true);
	evaluation->is_pending = true;
	return true;
}

bool extra_names_cover(const struct datum *names, const char *pattern)
{
	AUTO_FREE char *domain = xasprintf("%.*s.*", (int)strcspn(pattern, "."), pattern);

	return datum_find(names, pattern) || datum_find(names, domain) ||
	       datum_find(names, ALL_ENTITIES);
}

char *extra_area_key(const char *area)
{
	return lower_ascii(xasprintf(EXTRA_AREA "%s", area));
}

const char *extra_area_of_key(const char *key)
{
	return has_prefix(key, EXTRA_AREA) ? key + strlen(EXTRA_AREA) : NULL;
}

const struct datum *extra_area_entities(const struct datum *area)
{
	const struct datum *entities = datum_find(area, "entities");

	return entities && entities->kind == DATUM_OBJECT ? entities : NULL;
}
