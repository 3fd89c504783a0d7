#include "services/mqtt/rehearsal.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/mqtt/inbox.h"

struct rehearsal {
	struct hub *hub;
};

struct rehearsal *rehearsal_new(struct hub *hub)
{
	struct rehearsal *rehearsal = xcalloc(1, sizeof *rehearsal);

	rehearsal->hub = hub;
	return rehearsal;
}

void rehearsal_free(struct rehearsal *rehearsal)
{
	free(rehearsal);
}

bool rehearsal_publish(struct rehearsal *rehearsal, const char *topic, const char *payload,
		       struct error *error)
{
	struct publication message = { topic, payload, strlen(payload), false };
	struct batch batch = { 0 };
	bool ok = inbox_deliver(rehearsal->hub, &message, false, &batch, error);

	while (ok && batch.has_lines)
		ok = batch_run_turn(&batch, rehearsal->hub, error);
	batch_free(&batch);
	return ok;
}
