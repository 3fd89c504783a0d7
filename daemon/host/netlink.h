/* Asks the kernel for one of its lists, such as the routes. For any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Borrowed bytes: a message without its netlink header, or the payload of an attribute. */
struct netlink_data {
	const char *bytes;
	size_t size;
};

/* Sends a request of that type with NLM_F_DUMP, and calls visit() for each message of the answer.
 * The body has at most 32 bytes. A request that fails gives no messages. */
void netlink_dump(int protocol, uint16_t type, const void *body, size_t size,
		  void (*visit)(void *owner, struct netlink_data message), void *owner);

/* Copies the header that a message starts with, and returns the attributes after it. A message that
 * is too short leaves *header alone, and has none. */
struct netlink_data netlink_split(struct netlink_data message, void *header, size_t size);

/* The payload of the first attribute of that type; empty if there is none. */
struct netlink_data netlink_find(struct netlink_data attributes, uint16_t type);

/* Copies that payload, if there is one and it fits. */
bool netlink_copy(struct netlink_data attributes, uint16_t type, void *out, size_t size);
