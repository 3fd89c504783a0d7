/* The one parser of what other devices announce for Home Assistant's discovery. Anyone who can
 * publish may have written it, so every size has a limit. No I/O. */
#pragma once

#include <jansson.h>

#include "proto/base/error.h"
#include "proto/base/msec.h"

enum {
	MAX_ANNOUNCEMENT_BYTES = 256 * 1024,
	MAX_ANNOUNCED_TEXT_BYTES = 1024, /* of one name, topic or template */
	MAX_AVAILABILITY_TOPICS = 8,
	MAX_ANNOUNCED_OPTIONS = 256,
};

/* The platform of a joint message, which announces all the components of a device. */
#define PLATFORM_OF_JOINT_MESSAGE "device"

/* Of a topic PREFIX/PLATFORM/[NODE/]OBJECT/config, returns PLATFORM for free(); otherwise NULL. */
char *announcement_platform(const char *prefix, const char *topic);

/* Whether announcement_read() knows the entities of this platform. */
bool announcement_has_platform(const char *platform);

/* Returns a new object with a configuration for each component of a joint message, or with one
 * under "" for any other. A configuration has only the keys that matter here, in their long form,
 * and with what the device shares filled in. An empty message has none. NULL with *error if the
 * message is no JSON object. */
json_t *announcement_split(const char *platform, const char *bytes, size_t length,
			   struct error *error);

enum announced_platform {
	PLATFORM_SENSOR,
	PLATFORM_BINARY_SENSOR,
	PLATFORM_SWITCH,
	PLATFORM_COUNT
};
enum availability_mode { AVAILABILITY_LATEST, AVAILABILITY_ALL, AVAILABILITY_ANY };

/* A topic, and how to read its messages. */
struct announced_topic {
	const char *topic;
	const char *value_template; /* or NULL */
	const char *on, *off;	    /* or what says available and not; NULL for a sensor's state */
};

/* One entity. Text that was not announced is NULL. */
struct announcement {
	enum announced_platform platform;
	const char *domain; /* the platform's name */
	const char *unique_id, *device;
	const char *name; /* after its class if it has none; NULL if the device's name says all */
	const char *unit, *device_class;
	int precision;		      /* or -1 */
	bool is_numeric;	      /* a sensor that takes only numbers */
	const json_t *options;	      /* the only states that a sensor takes, or NULL */
	msec expire_after, off_delay; /* or NEVER */

	struct announced_topic state;
	struct announced_topic availability[MAX_AVAILABILITY_TOPICS];
	size_t availability_count;
	enum availability_mode availability_mode;

	json_t *config; /* what it was read from */
	json_t *texts;	/* owns all its text */
};

/* Reads a configuration from announcement_split(), or from a state file that may be damaged. On
 * success *out is for announcement_free(), and holds a reference to config. */
bool announcement_read(json_t *config, struct announcement *out, struct error *error);

/* Leaves it zeroed, and accepts one that is. */
void announcement_free(struct announcement *announcement);
