/* The store as a whole, and as the environment that templates read. */
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "store/internal.h"

static struct reading read_source(const void *owner, const char *name)
{
	struct source *source = source_in_sight(owner, name);

	return source ? (struct reading){ source_value(source), source->status.settings->stale }
		      : (struct reading){ NULL, NEVER };
}

static struct reading read_variable(const void *owner, const char *name)
{
	const struct store *store = owner;
	const struct variable *variable =
		variable_named(store->behind ? store->behind : store, name);

	return (struct reading){ variable ? &variable->value : NULL, NEVER };
}

struct store *store_new(struct machine machine, struct instant now)
{
	static const struct charset until_configured = { 0 };
	struct store *store = xcalloc(1, sizeof *store);

	store->charset = &until_configured;
	entities_init(&store->entities, store);
	store->env = (struct environment){ .source = read_source,
					   .variable = read_variable,
					   .history = histories_read,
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
	entities_free(&store->entities);
	free(store);
}

void store_lean_on(struct store *scratch, const struct store *live)
{
	scratch->behind = live;
	scratch->env = live->env;
	scratch->env.owner = scratch;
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

static void mark_fields_read(void *store, enum value_origin origin, const char *name, bool by_field)
{
	struct source *source = origin == ORIGIN_SOURCE ? source_named(store, name) : NULL;

	if (source && by_field)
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
	template_each_input(template, mark_fields_read, store);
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

void store_changed(struct store *store, enum value_origin origin, const char *name,
		   struct instant now)
{
	bool recorded = true;

	store->stamp++;
	if (origin == ORIGIN_SOURCE) {
		struct source *source = source_named(store, name);

		source->stamp = store->stamp;
		recorded = source->recorded;
	} else if (origin == ORIGIN_VARIABLE) {
		struct variable *variable = variable_named(store, name);

		store->variables_stamp = store->stamp;
		if (variable)
			variable->stamp = store->stamp;
	} else {
		store->others_stamp = store->stamp;
	}
	if (recorded)
		histories_follow(store, origin, name, now);
}

uint64_t store_stamp(const struct store *store)
{
	return store->stamp;
}

struct newest {
	const struct store *store;
	uint64_t stamp;
};

static uint64_t stamp_of(const struct store *store, enum value_origin origin, const char *name)
{
	if (origin == ORIGIN_SOURCE) {
		const struct source *source = source_named(store, name);

		return source ? source->stamp : 0;
	}
	if (origin == ORIGIN_VARIABLE) {
		const struct variable *variable = variable_named(store, name);

		return variable ? variable->stamp : store->variables_stamp;
	}
	return origin == ORIGIN_MACHINE ? UINT64_MAX : store->others_stamp;
}

static void note_stamp(void *owner, enum value_origin origin, const char *name, bool by_field)
{
	struct newest *newest = owner;
	uint64_t stamp = stamp_of(newest->store, origin, name);

	(void)by_field;
	if (stamp > newest->stamp)
		newest->stamp = stamp;
}

bool store_changed_since(const struct store *store, const struct template *template, uint64_t stamp)
{
	struct newest newest = { store, store->configured_stamp };

	template_each_input(template, note_stamp, &newest);
	return newest.stamp > stamp;
}
