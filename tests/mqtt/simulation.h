/* The daemon's incoming MQTT side, joined to a broker that is simulated in memory. The simulation
 * also stands in for link/broker.c, the clock and the timers, so nothing waits or uses a socket. */
#pragma once

#include "hub/hub.h"

enum protocol { MQTT_3, MQTT_5 };

/* A bit for each property of a published message. */
enum { LIVE = 0, RETAINED = 1, QOS_1 = 2, EXPIRES = 4 };

/* Starts an empty broker, and a daemon that is connected to it. Each function here returns once the
 * daemon has dealt with all that follows from it. */
void sim_start(enum protocol protocol, const char *config);
void sim_end(void);

/* Borrowed until the next restart. */
struct hub *sim_hub(void);

/* An empty retained payload deletes. */
void sim_publish(const char *topic, const char *payload, unsigned flags);

/* The broker forgets its retained messages and the daemon's session. */
void sim_lose_everything(void);

/* The broker refuses subscriptions to this filter from now on; NULL for none. Borrows it. */
void sim_refuse(const char *filter);

void sim_disconnect(void);
void sim_connect(void);
void sim_reload(const char *config);

/* Connects, and the broker sends its messages in the opposite of their usual order. */
void sim_connect_reversed(void);

/* Saves the state file, as at a clean stop or else as before a crash, and starts a new daemon from
 * it after the downtime. That daemon is not yet connected. */
void sim_restart(bool is_clean, msec downtime);
