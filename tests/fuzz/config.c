/* The input is a configuration file. One that is accepted must also run, and survive a reload. */
#include "tests/fuzz/stage.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct config_text text = { "fuzz.conf", (const char *)data, size };
	struct mistakes mistakes = { 0 };
	struct config *config = config_parse(&text, 1, NULL, &mistakes);

	require(!config == (mistakes.count > 0));
	if (config) {
		struct hub *hub = stage_open(NULL);
		const struct config *usual = hub->config;

		hub_configure(hub, config);
		stage_run(hub, 3);
		hub_configure(hub, usual);
		config_free(config);
		stage_run(hub, 1);
		stage_close(hub);
	}
	mistakes_free(&mistakes);
	return 0;
}
