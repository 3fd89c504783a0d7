/* What `sys` and disk() tell a template about this machine, and how the template asks for it. */
#pragma once

#include <stdbool.h>

#include "proto/base/msec.h"

enum machine_fact {
	FACT_HOST,
	FACT_IP,
	FACT_UPTIME,	   /* seconds, with their fraction */
	FACT_LOAD,	   /* the one-minute average */
	FACT_CPU,	   /* percent busy */
	FACT_CPU_TEMP,	   /* degrees Celsius */
	FACT_MEMORY,	   /* percent used */
	FACT_MEMORY_USED,  /* bytes */
	FACT_MEMORY_TOTAL, /* bytes */
	FACT_DISK,	   /* percent used */
	FACT_INTERFACE,
	FACT_NET_IN,  /* bytes a second */
	FACT_NET_OUT, /* bytes a second */
	FACT_SSID,
	FACT_WIFI, /* dBm */
	FACT_UNDERVOLTAGE,
	FACT_FAN, /* turns a minute */
	FACT_COLUMNS,
	FACT_ROWS,
	FACT_GRAPHIC,
	FACT_MQTT,	    /* whether it is connected to the broker */
	FACT_HOMEASSISTANT, /* whether it is connected to Home Assistant */
	SYS_FIELD_COUNT,

	FACT_MOUNT = SYS_FIELD_COUNT, /* of disk(), which has a path: percent used, and `bytes` */
	FACT_COUNT,
};

enum fact_type { FACT_IS_NUMBER, FACT_IS_TEXT, FACT_IS_BOOL };

extern const struct sys_field {
	char name[14];
	enum fact_type type;
} sys_fields[SYS_FIELD_COUNT];

/* The fact that `sys.NAME` reads; FACT_COUNT if there is none. */
enum machine_fact sys_field_named(const char *name);

struct fact {
	bool known;
	bool is_pending;   /* not known, because its first reading has not ended */
	const char *cause; /* why it is not known: a literal, or NULL */
	double number;
	char text[72];
	struct {
		double used, free, total;
	} bytes;
	msec valid_until; /* when to ask again; NEVER if a change is announced, and for uptime */
};

struct machine {
	/* Never blocks. path is NULL but for FACT_MOUNT. */
	struct fact (*read)(void *owner, enum machine_fact which, const char *path, msec now);
	void *owner;
};
