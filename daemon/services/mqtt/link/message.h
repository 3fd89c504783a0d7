/* One message from the broker. Everything in it is borrowed. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct mqtt_message {
	const char *topic;
	const char *payload; /* any bytes; never NULL */
	size_t length;
	bool retained;	     /* the flag, whose meaning depends on the subscription */
	bool expires;	     /* the broker may drop it without a word */
	uint32_t identifier; /* of the subscription that this copy is for, or 0 */
};
