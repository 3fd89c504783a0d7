/* The values of values.h that are lists, separated by commas. */
#include <stdlib.h>
#include <string.h>

#include "config/values.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "proto/command.h"

enum { DEFAULT_WEB_PORT = 4479, DEFAULT_LCDPROC_PORT = 13666, MAX_LIST_ITEMS = 256 };

/* Appends the items that are not empty. */
static bool split(const struct assignment *assignment, struct strings *out)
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

void strings_free(struct strings *strings)
{
	for (size_t i = 0; i < strings->count; i++)
		free(strings->items[i]);
	free(strings->items);
}

static bool store_addresses(const struct assignment *assignment, int default_port)
{
	struct listen_settings *listen = assignment->field;
	struct strings items = { 0 };
	bool on;

	listen->count = 0;
	if (parse_switch(assignment->value, &on, assignment->error) && !on)
		return true;

	bool ok = split(assignment, &items);

	listen->addresses = xreallocarray(listen->addresses, items.count, sizeof(union address));
	for (size_t i = 0; ok && i < items.count; i++) {
		ok = address_parse(items.items[i], default_port, &listen->addresses[i],
				   assignment->error);
		listen->count += ok;
	}
	strings_free(&items);
	return ok;
}

bool assign_listen(const struct assignment *assignment)
{
	return store_addresses(assignment, DEFAULT_PORT);
}

bool assign_web_listen(const struct assignment *assignment)
{
	return store_addresses(assignment, DEFAULT_WEB_PORT);
}

bool assign_lcdproc_listen(const struct assignment *assignment)
{
	return store_addresses(assignment, DEFAULT_LCDPROC_PORT);
}

bool assign_networks(const struct assignment *assignment)
{
	struct networks *networks = assignment->field;
	struct strings items = { 0 };
	bool ok = split(assignment, &items);

	*networks = (struct networks){ xcalloc(items.count, sizeof *networks->items), items.count };
	for (size_t i = 0; ok && i < items.count; i++)
		ok = network_parse(items.items[i], &networks->items[i], assignment->error);
	strings_free(&items);
	return ok;
}

bool assign_topics(const struct assignment *assignment)
{
	struct strings *topics = assignment->field;
	bool ok = split(assignment, topics);

	for (size_t i = 0; ok && i < topics->count; i++)
		ok = check_topic(topics->items[i], assignment->error);
	return ok;
}

bool assign_host_names(const struct assignment *assignment)
{
	struct strings *names = assignment->field;
	bool ok = split(assignment, names);

	for (size_t i = 0; ok && i < names->count; i++)
		if (strpbrk(names->items[i], ":/ \t*"))
			ok = refuse(assignment->error,
				    "\"%.60s\" is not a host name; write it like lcd.home.arpa",
				    names->items[i]);
	return ok;
}
