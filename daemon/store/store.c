/* The store as a whole, and as the world that templates read. */
#include <assert.h>
#include <stdlib.h>

#include "proto/base/alloc.h"
#include "store/internal.h"

static struct reading read_source(const void *owner, const char *name)
{
	const struct source *source = source_named(owner, name);

	return source ? (struct reading){ &source->value, source->settings->stale }
		      : (struct reading){ NULL, NEVER };
}

static struct reading read_variable(const void *owner, const char *name)
{
	const struct variable *variable = variable_named(owner, name);

	return (struct reading){ variable ? &variable->value : NULL, NEVER };
}

struct store *store_new(struct machine machine, struct instant now)
{
	static const struct charset until_configured = { 0 };
	struct store *store = xcalloc(1, sizeof *store);

	store->charset = &until_configured;
	store->world = (struct world){ .source = read_source,
				       .variable = read_variable,
				       .history = histories_read,
				       .owner = store,
				       .machine = machine,
				       .started = now.mono };
	return store;
}

void store_free(struct store *store)
{
	if (!store)
		return;
	assert(!store->recording_count);
	free(store->recordings);
	sources_free(store);
	variables_free(store);
	free(store);
}

const struct world *store_world(const struct store *store)
{
	return &store->world;
}

struct evaluation store_evaluation(const struct store *store, struct instant now)
{
	return (struct evaluation){
		.world = &store->world, .charset = store->charset, .now = now, .next_change = NEVER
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

void store_replace(struct store *store, struct datum *place, struct datum value)
{
	store->memory = store->memory - datum_memory(place) + datum_memory(&value);
	datum_free(place);
	*place = value;
}
