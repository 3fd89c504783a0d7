#include "services/mqtt/search/announced_sensors.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"

/* place stands in for a name or an id that was not announced. */
static json_t *item_of(const struct announcement *sensor, const char *place)
{
	const char *name = sensor->name ? sensor->name : sensor->device;

	/* clang-format off */
	return json_pack("{ss ss ss ss* ss* ss* ss* so* so* ss* ss*}",
		"id", sensor->unique_id ? sensor->unique_id : place,
		"name", name ? name : place,
		"topic", sensor->state.topic,
		"device", sensor->device,
		"value_template", sensor->state.value_template,
		"unit", sensor->unit,
		"device_class", sensor->device_class,
		"precision", sensor->precision < 0 ? NULL : json_integer(sensor->precision),
		"expire_after",
			sensor->expire_after == NEVER ? NULL : json_integer(sensor->expire_after / SECOND),
		"payload_on", sensor->state.on,
		"payload_off", sensor->state.off);
	/* clang-format on */
}

json_t *announced_sensors(const char *prefix, const struct mqtt_message *message)
{
	char *platform = announcement_platform(prefix, message->topic);

	if (!platform)
		return NULL;

	const char *object = message->topic + strlen(prefix) + strlen(platform) + strlen("//"), *id;
	int length = (int)(strrchr(object, '/') - object);
	struct error unused;
	json_t *configs = announcement_split(platform, message->payload, message->length, &unused);
	json_t *sensors = allocated(json_array()), *config;
	struct announcement sensor;

	json_object_foreach(configs, id, config) {
		if (!announcement_read(config, &sensor, &unused))
			continue;

		char *place = xasprintf("%.*s%s%s", length, object, *id ? "/" : "", id);

		if (sensor.platform != PLATFORM_SWITCH && strlen(place) <= MAX_ANNOUNCED_TEXT_BYTES)
			json_array_append_new(sensors, item_of(&sensor, place));
		free(place);
		announcement_free(&sensor);
	}
	json_decref(configs);
	free(platform);
	return sensors;
}
