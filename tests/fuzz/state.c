/* The input is a state file. Whatever is restored from it must run, and be saved whole. */
#include "host/clock.h"
#include "services/state/format.h"
#include "tests/fuzz/stage.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct moment start = { .now = clock_now(), .boot_id = "boot", .uptime = MINUTE };
	struct error error;

	if (state_decode((const char *)data, size, hub->board, &hub->lasting_replays, &start,
			 &error) != STATE_WHOLE)
		stage_check_printable(error.text);
	stage_run(hub, 2);
	stage_check_saving(hub);
	stage_close(hub);
	return 0;
}
