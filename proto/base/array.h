/* Arrays on the heap, each a pointer and a count. An empty one is NULL and 0, and the owner ends it
 * with free(). Adding an item may move the array. The macros name `items` and `count` more than
 * once, so those arguments must have no side effects. */
#pragma once

#include <stddef.h>

/* The item is a value, or an initialiser in braces. It and the index are worked out before the
 * array moves, so they may refer to it. */
#define ARRAY_INSERT(items, count, index, ...)                                           \
	do {                                                                             \
		typedef __typeof__(*(items)) item_type;                                  \
		item_type added_item = __VA_ARGS__;                                      \
		size_t added_at = (index);                                               \
		(items) = array_open_gap(items, (count)++, added_at, sizeof(item_type)); \
		(items)[added_at] = added_item;                                          \
	} while (0)

#define ARRAY_APPEND(items, count, ...) ARRAY_INSERT(items, count, count, __VA_ARGS__)

/* Keeps the order of the rest. The caller first frees what the item owns. */
#define ARRAY_REMOVE(items, count, index)                                           \
	do {                                                                        \
		array_close_gap(items, count, index, sizeof(__typeof__(*(items)))); \
		(count)--;                                                          \
	} while (0)

/* For the macros. count is that before the change. */
void *array_open_gap(void *items, size_t count, size_t index, size_t size)
	__attribute__((returns_nonnull));
void array_close_gap(void *items, size_t count, size_t index, size_t size);
