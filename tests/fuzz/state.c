/* The input is a state file. Whatever is restored from it must run, and be saved whole. */
#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/mqtt/incoming/inbox.h"
#include "services/state/format.h"
#include "tests/fuzz/stage.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct state_moment start = { .now = clock_now(), .boot_id = "boot", .uptime = MINUTE };
	struct state_reading reading = state_decode((const char *)data, size, hub->board, &start);
	struct inbox *inbox = inbox_new(hub, (struct inbox_listener){ 0 });

	if (reading.outcome != STATE_INTACT)
		stage_check_printable(reading.error.text);
	inbox_restore(inbox, json_object_get(reading.services, "mqtt"), reading.downtime);
	json_decref(inbox_save(inbox, true));
	inbox_free(inbox);
	json_decref(reading.services);
	stage_run(hub, 2);
	stage_check_saving(hub);
	stage_close(hub);
	return 0;
}
