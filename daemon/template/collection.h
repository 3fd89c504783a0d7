/* Lists and dictionaries, whether heard or built. A stale member is not there. */
#ifndef LCDMUX_TEMPLATE_COLLECTION_H
#define LCDMUX_TEMPLATE_COLLECTION_H

#include "template/value.h"

/* An object while it is built. Start with { 0 }; the run owns its memory. */
struct dictionary {
	struct value *pairs;
	size_t count, room;
};

struct value value_list(const struct value *items, size_t count);

/* pairs has a key and a value for each of count. */
struct value value_object(const struct value *pairs, size_t count);

/* Room for the items of a list; NULL if the budget is spent. */
struct value *value_new_items(struct run *run, size_t count);

/* Adds to a list that starts as value_list(NULL, 0), and makes it missing once the budget is spent.
 * Other values that share the list stay as they are. */
void value_append(struct run *run, struct value *list, struct value item);

/* Adds a key, or gives it a new value. */
void value_put(struct run *run, struct dictionary *dictionary, struct value key,
	       struct value value);

/* Of a list; index is below its count. */
struct value value_item(struct run *run, const struct value *list, size_t index);

/* What `whole[key]` and `whole.key` give, for anything that has fields. */
struct value value_member(struct run *run, const struct value *whole, const struct value *key);

/* An object as a built one. */
struct value value_entries(struct run *run, const struct value *object);

/* What a loop goes through: a list, the keys of an object, or characters. Otherwise missing. */
struct value value_as_list(struct run *run, const struct value *value);

/* Cuts at most so many times, unless that is negative: at the separator, or at spaces for NULL. */
struct value split_text(struct run *run, const char *text, const char *separator, int most);

/* The members of an object, counting no further than most. */
size_t value_count_members(struct run *run, const struct value *object, size_t most);

#endif
