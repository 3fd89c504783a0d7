/* A configuration from the disk. It must stand by itself, before the saved pages are added. */
#include "config/originals.h"

struct config *config_load(const char *path, const char *instance, struct mistakes *mistakes)
{
	struct originals *originals = originals_read(path, instance, mistakes);
	struct config *config = originals_parse(originals, NULL, mistakes);

	if (config && config->server.state_file)
		config = pages_load(config, originals);
	originals_free(originals);
	return config;
}
