#include "services/mqtt/rehearsal.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "services/mqtt/incoming/inbox.h"

struct rehearsal {
	struct inbox *inbox;
	bool was_refused;
	struct error first_refusal;
};

static void on_refused(void *owner, const char *topic, const struct error *error)
{
	struct rehearsal *rehearsal = owner;

	(void)topic;
	if (!rehearsal->was_refused)
		rehearsal->first_refusal = *error;
	rehearsal->was_refused = true;
}

struct rehearsal *rehearsal_new(struct hub *hub)
{
	struct rehearsal *rehearsal = xcalloc(1, sizeof *rehearsal);

	rehearsal->inbox =
		inbox_new(hub, (struct inbox_listener){ on_refused, .owner = rehearsal });
	return rehearsal;
}

void rehearsal_free(struct rehearsal *rehearsal)
{
	inbox_free(rehearsal->inbox);
	free(rehearsal);
}

bool rehearsal_publish(struct rehearsal *rehearsal, const char *topic, const char *payload,
		       struct error *error)
{
	struct mqtt_message message = { .topic = topic,
					.payload = payload,
					.length = strlen(payload) };

	rehearsal->was_refused = false;
	inbox_receive(rehearsal->inbox, &message);
	own_topics_drain(rehearsal->inbox->own, NEVER);
	if (rehearsal->was_refused)
		*error = rehearsal->first_refusal;
	return !rehearsal->was_refused;
}
