#include "proto/base/machine.h"

#include <string.h>

const struct sys_field sys_fields[SYS_FIELD_COUNT] = {
	[FACT_HOST] = { "host", FACT_IS_TEXT },
	[FACT_IP] = { "ip", FACT_IS_TEXT },
	[FACT_UPTIME] = { "uptime", FACT_IS_NUMBER },
	[FACT_LOAD] = { "load", FACT_IS_NUMBER },
	[FACT_CPU] = { "cpu", FACT_IS_NUMBER },
	[FACT_CPU_TEMP] = { "cpu_temp", FACT_IS_NUMBER },
	[FACT_MEMORY] = { "memory", FACT_IS_NUMBER },
	[FACT_MEMORY_USED] = { "memory_used", FACT_IS_NUMBER },
	[FACT_MEMORY_TOTAL] = { "memory_total", FACT_IS_NUMBER },
	[FACT_DISK] = { "disk", FACT_IS_NUMBER },
	[FACT_INTERFACE] = { "interface", FACT_IS_TEXT },
	[FACT_NET_IN] = { "net_in", FACT_IS_NUMBER },
	[FACT_NET_OUT] = { "net_out", FACT_IS_NUMBER },
	[FACT_SSID] = { "ssid", FACT_IS_TEXT },
	[FACT_WIFI] = { "wifi", FACT_IS_NUMBER },
	[FACT_UNDERVOLTAGE] = { "undervoltage", FACT_IS_BOOL },
	[FACT_FAN] = { "fan", FACT_IS_NUMBER },
	[FACT_COLUMNS] = { "columns", FACT_IS_NUMBER },
	[FACT_ROWS] = { "rows", FACT_IS_NUMBER },
	[FACT_GRAPHIC] = { "graphic", FACT_IS_BOOL },
	[FACT_MQTT] = { "mqtt", FACT_IS_BOOL },
	[FACT_HOMEASSISTANT] = { "homeassistant", FACT_IS_BOOL },
};

enum machine_fact sys_field_named(const char *name)
{
	for (enum machine_fact which = 0; which < SYS_FIELD_COUNT; which++)
		if (strcmp(name, sys_fields[which].name) == 0)
			return which;
	return FACT_COUNT;
}
