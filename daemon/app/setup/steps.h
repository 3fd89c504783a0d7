/* The steps of the set-up, and what they share. Each asks, tries, and changes only the draft. */
#ifndef LCDMUX_APP_SETUP_STEPS_H
#define LCDMUX_APP_SETUP_STEPS_H

#include "app/setup/draft.h"
#include "config/config.h"

enum { BROKER_PORT = 1883, BROKER_TLS_PORT = 8883, HOMEASSISTANT_PORT = 8123 };

struct setup {
	const char *instance; /* or NULL */
	char *main_file;
	struct config *before; /* NULL if it is absent or faulty */
	struct draft *draft;

	char *unit; /* the service that reads this configuration, or NULL */
	bool unit_runs, unit_paused;
	bool turns_i2c_on; /* at boot, once the files are written */
	bool has_searched;
	struct strings brokers;	       /* found on the network, as HOST:PORT */
	struct strings homeassistants; /* and as URLs */
	char *web_address;	       /* to print at the end, or NULL */
};

void setup_display(struct setup *setup);
void setup_broker(struct setup *setup);
void setup_homeassistant(struct setup *setup);
void setup_listeners(struct setup *setup);

/* In search.c. The first time, offers to fill in brokers and homeassistants. */
void setup_offer_search(struct setup *setup);

/* In system.c. The first sets unit; the next two stop it for a trial, and start it again. */
void unit_find(struct setup *setup, bool is_usual_file);
void unit_pause(struct setup *setup);
void unit_resume(struct setup *setup);
bool unit_restart(const struct setup *setup);

/* Where a Raspberry Pi's I2C is off, the first offers it for now, and the second keeps it on. */
void i2c_offer(struct setup *setup);
bool i2c_keep(const struct setup *setup);

#endif
