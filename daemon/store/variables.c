/* The values behind var.NAME. */
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "store/internal.h"

static int compare_name(const void *name, const void *variable)
{
	return strcmp(name, ((const struct variable *)variable)->name);
}

struct variable *variable_named(const struct store *store, const char *name)
{
	if (!store->variable_count)
		return NULL;
	return bsearch(name, store->variables, store->variable_count, sizeof *store->variables,
		       compare_name);
}

static struct variable *insert(struct store *store, const char *name)
{
	size_t place = store->variable_count;

	while (place && compare_name(name, &store->variables[place - 1]) < 0)
		place--;
	ARRAY_INSERT(store->variables, store->variable_count, place, { .name = xstrdup(name) });
	return &store->variables[place];
}

void variable_put(struct store *store, const char *name, struct datum value, struct instant now)
{
	struct variable *variable = variable_named(store, name);

	if (!variable)
		variable = insert(store, name);
	store->memory = store->memory - datum_memory(&variable->value) + datum_memory(&value);
	datum_free(&variable->value);
	variable->value = value;
	variable->stamp = store->variables_stamp = store_next_stamp(store);
	histories_follow(store, now);
}

static void unset(struct store *store, struct variable *variable)
{
	store->memory -= datum_memory(&variable->value);
	datum_free(&variable->value);
	free(variable->name);
	ARRAY_REMOVE(store->variables, store->variable_count,
		     (size_t)(variable - store->variables));
}

bool check_variable_count(size_t count, struct error *error)
{
	if (count > MAX_VARIABLES)
		return refuse_as(error, ERROR_FULL,
				 "the limit of %d variables is reached; unset one first",
				 MAX_VARIABLES);
	return true;
}

bool store_set_variable(struct store *store, const char *name, const char *bytes, size_t length,
			struct instant now, struct error *error)
{
	struct variable *old = variable_named(store, name);
	AUTO(payload) payload = { 0 };

	if (!length) {
		if (old) {
			unset(store, old);
			store->variables_stamp = store_next_stamp(store);
			histories_follow(store, now);
		}
		return true;
	}
	if (!check_variable_count(store->variable_count + !old, error) ||
	    !payload_read(bytes, length, now.mono, &payload, error))
		return false;

	size_t others = store->memory - (old ? datum_memory(&old->value) : 0);

	if (!check_memory(others + datum_memory(&payload.value), error))
		return false;
	variable_put(store, name, payload.value, now);
	payload.value = (struct datum){ 0 };
	return true;
}

uint64_t store_variables_stamp(const struct store *store)
{
	return store->variables_stamp;
}

void variables_free(struct store *store)
{
	while (store->variable_count)
		unset(store, &store->variables[store->variable_count - 1]);
	free(store->variables);
}
