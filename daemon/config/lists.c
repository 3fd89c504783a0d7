/* The values of values.h that are lists, separated by commas. */
#include <stdlib.h>
#include <string.h>

#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { MAX_LIST_ITEMS = 256 };

bool split_list(const struct assignment *assignment, struct strings *out)
{
	char *list = xstrdup(assignment->value), *rest = list;

	while (rest && out->count <= MAX_LIST_ITEMS) {
		const char *item = trim(strsep(&rest, ","));

		if (!*item)
			continue;
		out->items = xreallocarray(out->items, out->count + 1, sizeof *out->items);
		out->items[out->count++] = xstrdup(item);
	}
	free(list);
	return out->count <= MAX_LIST_ITEMS ||
	       refuse(assignment->error, "the list is past the limit of %d items; shorten it",
		      MAX_LIST_ITEMS);
}

bool store_addresses(const struct assignment *assignment, int default_port)
{
	struct listen_settings *listen = assignment->field;
	struct strings items = { 0 };
	bool on;

	listen->count = 0;
	if (parse_switch(assignment->value, &on, assignment->error) && !on)
		return true;

	bool ok = split_list(assignment, &items);

	listen->addresses = xreallocarray(listen->addresses, items.count, sizeof(union address));
	for (size_t i = 0; ok && i < items.count; i++) {
		ok = address_parse(items.items[i], default_port, &listen->addresses[i],
				   assignment->error);
		listen->count += ok;
	}
	strings_free(&items);
	return ok;
}

void strings_free(struct strings *strings)
{
	for (size_t i = 0; i < strings->count; i++)
		free(strings->items[i]);
	free(strings->items);
}
