/* What `sys` tells a template about this machine, and how the template asks for it. */
#pragma once

#include <stdbool.h>

#include "proto/base/msec.h"

enum machine_fact {
	FACT_HOST,	    /* text */
	FACT_IP,	    /* text */
	FACT_UPTIME,	    /* seconds, with their fraction */
	FACT_LOAD,	    /* the one-minute average */
	FACT_CPU_TEMP,	    /* degrees Celsius */
	FACT_MEMORY,	    /* percent used */
	FACT_DISK,	    /* percent used */
	FACT_MQTT,	    /* 1 while connected to the broker, else 0 */
	FACT_HOMEASSISTANT, /* likewise */
	FACT_COUNT,
};

struct fact {
	bool known;
	double number;
	char text[72];
	msec valid_until; /* when to ask again; NEVER if a change is announced, and for uptime */
};

struct machine {
	struct fact (*read)(void *owner, enum machine_fact which, msec now);
	void *owner;
};
