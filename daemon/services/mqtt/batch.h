/* The lines of one `cmd` payload, run a turn at a time like those of a connection. */
#ifndef LCDMUX_MQTT_BATCH_H
#define LCDMUX_MQTT_BATCH_H

#include "hub/hub.h"
#include "net/lines.h"

/* Start with { 0 }; end with batch_free(), which leaves it as new. */
struct batch {
	struct lines lines;
	bool has_lines;
	struct strbuf reply; /* to the lines that have run */
};

/* Copies the text. */
void batch_add(struct batch *batch, const char *text);
/* Fails once the replies pass their limit, and then leaves no lines to run. */
bool batch_run_turn(struct batch *batch, struct hub *hub, struct error *error);
void batch_free(struct batch *batch);

#endif
