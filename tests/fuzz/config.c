/* The input is a configuration file. One that is accepted must also run, and survive a reload.
 * It is also saved as pages. */
#include "proto/base/alloc.h"
#include "tests/fuzz/stage.h"

static void save_as_pages(const uint8_t *data, size_t size)
{
	struct hub *hub = stage_open(NULL);
	struct config *usual = config_share(hub->config);
	struct error error;

	if (!usual->pages.path)
		usual->pages.path = xstrdup(PAGES_FILE);

	struct config *with_pages = pages_replace(usual, (const char *)data, size, &error);

	if (with_pages) {
		hub_replace_pages(hub, with_pages);
		stage_run(hub, 2);
	}
	hub_replace_pages(hub, usual);
	stage_close(hub);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct config_text text = { "fuzz.conf", (const char *)data, size };
	struct mistakes mistakes = { 0 };
	struct config *config = config_parse(&text, 1, NULL, &mistakes);

	require(!config == (mistakes.count > 0));
	if (config) {
		struct hub *hub = stage_open(NULL);
		struct config *usual = config_share(hub->config);

		hub_reload(hub, config);
		stage_run(hub, 3);
		hub_reload(hub, usual);
		stage_run(hub, 1);
		stage_close(hub);
	}
	mistakes_free(&mistakes);
	save_as_pages(data, size);
	return 0;
}
