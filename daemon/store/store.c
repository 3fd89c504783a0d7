/* The store as a whole, and as the environment that templates read. */
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "store/internal.h"

static struct reading read_source(const void *owner, const char *name)
{
	const struct store *store = owner;
	struct source *source = source_named_or_live(store, name);

	if (!source)
		return (struct reading){ .stale = NEVER };
	/* A message never waits for another deferred message, since two could wait for each other.
	 */
	return (struct reading){ source_value(source), source->status.settings->stale,
				 source->is_pending || (source->deferred && !store->is_feeding) };
}

static bool describe_source(const void *owner, const char *name, struct description *out)
{
	const struct source *source = source_named_or_live(owner, name);

	if (!source)
		return false;
	description_fill(out, &source->status.settings->description);
	description_fill(out, &source->announced);
	return true;
}

static struct reading read_variable(const void *owner, const char *name)
{
	const struct store *store = owner;
	const struct variable *variable = variable_named(store->live, name);

	return (struct reading){ variable ? &variable->value : NULL, .stale = NEVER };
}

struct store *store_new(struct machine machine, struct instant now)
{
	static const struct charset until_configured = { 0 };
	struct store *store = xcalloc(1, sizeof *store);

	store->live = store;
	store->charset = &until_configured;
	entities_init(&store->entities, store);
	store->env = (struct environment){ .source = read_source,
					   .describe = describe_source,
					   .variable = read_variable,
					   .history = histories_read,
					   .history_is_pending = histories_is_pending,
					   .extra = extras_read,
					   .entities = &store->entities.table,
					   .owner = store,
					   .machine = machine,
					   .started = now.mono };
	return store;
}

void store_free(struct store *store)
{
	if (!store)
		return;
	histories_free(store);
	sources_free(store);
	sources_expire_removed(store, NEVER);
	variables_free(store);
	extras_free(store);
	entities_free(&store->entities);
	free(store);
}

void store_make_overlay(struct store *overlay, const struct store *live)
{
	overlay->live = live;
	overlay->env = live->env;
	overlay->env.owner = overlay;
	overlay->env.more_entities = live->previews ? &live->previews->entities.table : NULL;
}

void store_set_preview_store(struct store *store, const struct store *previews)
{
	store->previews = previews;
}

const struct environment *store_environment(const struct store *store)
{
	return &store->env;
}

struct evaluation store_evaluation(const struct store *store, struct instant now)
{
	return (struct evaluation){
		.env = &store->env, .charset = store->charset, .now = now, .next_change = NEVER
	};
}

bool check_memory(size_t memory, struct error *error)
{
	if (memory > MAX_VALUE_MEMORY)
		return refuse_as(error, ERROR_FULL,
				 "all values together would pass the limit of %d MiB; "
				 "unset variables or send smaller payloads",
				 MAX_VALUE_MEMORY / (1024 * 1024));
	return true;
}

static void mark_fields_read(void *store, const char *name)
{
	struct source *source = source_named(store, name);

	if (source)
		source->fields_read = true;
}

bool store_watch(struct store *store, const struct template *template, struct instant now,
		 struct error *error)
{
	if (!template)
		return true;
	if (store->template_memory + template_memory(template) > MAX_TEMPLATE_MEMORY)
		return refuse_as(error, ERROR_FULL,
				 "all templates together would pass the limit of %d MiB of memory; "
				 "remove a screen, or shorten its templates",
				 MAX_TEMPLATE_MEMORY / (1024 * 1024));
	if (!histories_watch(store, template, now, error))
		return false;
	store->template_memory += template_memory(template);
	template_each_source_with_fields(template, mark_fields_read, store);
	entities_watch(&store->entities, template, true);
	return true;
}

void store_unwatch(struct store *store, const struct template *template)
{
	if (!template)
		return;
	store->template_memory -= template_memory(template);
	histories_unwatch(store, template);
	entities_watch(&store->entities, template, false);
}

msec store_advance(struct store *store, struct instant now)
{
	msec next = sources_expire_removed(store, now.mono);

	next = earliest(next, entities_release_held(&store->entities, now));
	next = earliest(next, entities_stamp_due_domains(&store->entities, now));
	next = earliest(next, deferred_advance(store, now));
	next = earliest(next, extras_advance(store, now.mono));
	return earliest(next, histories_advance(store, now));
}

uint64_t store_next_stamp(struct store *store)
{
	return ++store->stamp;
}

void store_invalidate(struct store *store)
{
	store->configured_stamp = store_next_stamp(store);
}

uint64_t store_stamp(const struct store *store)
{
	return store->stamp;
}

void store_record_dependencies(const struct store *store, struct dependencies *dependencies,
			       struct evaluation *evaluation)
{
	dependencies_free(dependencies);
	dependencies->stamp = store->stamp;
	evaluation->dependencies = dependencies;
}

static uint64_t stamp_of(const struct store *store, const struct dependency *dependency)
{
	if (dependency->kind == DEPENDS_ON_ENTITY)
		return entities_stamp(&store->entities, dependency->name);
	if (dependency->kind == DEPENDS_ON_EXTRA)
		return extras_stamp(store, dependency->name);
	if (dependency->kind == DEPENDS_ON_HISTORY)
		return histories_stamp(store, dependency->name);
	if (dependency->kind == DEPENDS_ON_VARIABLE) {
		const struct variable *variable =
			dependency->name ? variable_named(store, dependency->name) : NULL;

		return variable ? variable->stamp : store->variables_stamp;
	}

	const struct source *source =
		dependency->name ? source_named(store, dependency->name) : NULL;

	return source ? source->stamp : dependency->name ? 0 : store->sources_stamp;
}

bool store_dependencies_changed(const struct store *store, const struct dependencies *dependencies,
				msec now)
{
	const struct machine *machine = &store->env.machine;

	for (size_t i = 0; i < dependencies->count; i++) {
		const struct dependency *dependency = &dependencies->items[i];

		if (dependency->kind == DEPENDS_ON_MACHINE) {
			struct fact fact = machine->read(machine->owner, dependency->fact,
							 dependency->name, now);

			if (!dependency_is_same_fact(dependency, &fact))
				return true;
		} else if (stamp_of(store, dependency) > dependencies->stamp) {
			return true;
		}
	}
	return store->configured_stamp > dependencies->stamp;
}
