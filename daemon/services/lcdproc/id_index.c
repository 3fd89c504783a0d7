/* A search tree from ids to screens, widgets or items. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/lcdproc/internal.h"

static int compare(const void *a, const void *b)
{
	return strcmp(((const struct id_entry *)a)->id, ((const struct id_entry *)b)->id);
}

struct id_entry *id_index_find(const struct id_index *index, const char *id)
{
	void *node = tfind(&(struct id_entry){ .id = id }, &index->tree, compare);

	return node ? *(struct id_entry **)node : NULL;
}

void id_index_add(struct id_index *index, const char *id, void *item)
{
	size_t size = strlen(id) + 1;
	struct id_entry *fresh = xcalloc(1, sizeof *fresh + size);

	fresh->id = memcpy(fresh + 1, id, size);

	struct id_entry *entry =
		*(struct id_entry **)allocated(tsearch(fresh, &index->tree, compare));

	entry->item = entry->count++ ? NULL : item;
	if (entry != fresh)
		free(fresh);
}

void id_index_remove(struct id_index *index, const char *id)
{
	struct id_entry *entry = id_index_find(index, id);

	entry->item = NULL;
	if (--entry->count)
		return;
	tdelete(entry, &index->tree, compare);
	free(entry);
}
