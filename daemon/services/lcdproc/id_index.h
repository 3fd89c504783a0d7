/* Finds things by the ids that clients choose, in logarithmic time whatever they choose. */
#pragma once

/* Start with { 0 }. It holds no memory while it is empty. */
struct id_index {
	void *tree;
};

struct id_entry {
	const char *id;
	int count; /* of the things that have this id */
	/* What has this id. Adding or removing a duplicate sets it to NULL, and the caller then
	 * sets it to the one that is meant. */
	void *item;
};

/* NULL if nothing has that id. The entry lasts until its last thing is removed. */
struct id_entry *id_index_find(const struct id_index *index, const char *id);

/* Copies the id. */
void id_index_add(struct id_index *index, const char *id, void *item);
/* The id must have been added. */
void id_index_remove(struct id_index *index, const char *id);
