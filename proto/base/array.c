#include "proto/base/array.h"

#include <string.h>

#include "proto/base/alloc.h"

void *array_open_gap(void *items, size_t count, size_t index, size_t size)
{
	char *bytes = xreallocarray(items, count + 1, size);

	memmove(bytes + (index + 1) * size, bytes + index * size, (count - index) * size);
	return bytes;
}

void array_close_gap(void *items, size_t count, size_t index, size_t size)
{
	char *gap = (char *)items + index * size;

	memmove(gap, gap + size, (count - index - 1) * size);
}
