#include "config/loader.h"

const struct ini_line *loader_given(const struct loader *loader, const char *section,
				    const char *key)
{
	return loader_line_of(loader, section, "", key);
}

void loader_blame(const struct loader *loader, const char *section, const char *key,
		  const char *text)
{
	const struct ini_line *line = loader_given(loader, section, key);

	if (line)
		mistakes_add(loader->mistakes, line->at, "%s", text);
}

bool loader_has_mistake(const struct loader *loader, const struct ini_line *line)
{
	for (size_t i = 0; line && i < loader->mistakes->count; i++)
		if (loader->mistakes->items[i].file_number == line->at.file_number &&
		    loader->mistakes->items[i].line == line->at.line)
			return true;
	return false;
}

bool listen_is_exposed(const struct listen_settings *listen)
{
	for (size_t i = 0; i < listen->count; i++)
		if (!address_is_loopback(&listen->addresses[i]))
			return true;
	return false;
}

bool loader_admits_anyone(const struct loader *loader, const struct listen_settings *listen)
{
	return listen_is_exposed(listen) && !loader->config->server.allow.count &&
	       !loader_has_mistake(loader, loader_given(loader, "server", "allow"));
}

void loader_check_exposure(const struct loader *loader, const char *section,
			   const struct listen_settings *listen, bool has_token)
{
	if (!has_token && loader_admits_anyone(loader, listen))
		loader_blame(loader, section, "listen",
			     "listening beyond loopback would let anyone in; under [server], add "
			     "allow = 192.168.1.0/24 with your own network, or a token_file");
}
