/* `lcdmux --instance`: finds `listen` under [server] in a further panel's configuration.
 *
 * The daemon's reader would bring all of its libraries along, and fails for a user who may not read
 * the secrets. This one looks for a single key, and leaves every mistake to `lcdmuxd --check`. */
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "client/client.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

#define LONG_QUOTES "\"\"\""

/* Keeps only the ASCII of a line, without blanks. That is all that an address needs, and it deals
 * with UTF-16, byte-order marks and no-break spaces alike. */
static bool read_line(FILE *file, struct strbuf *line)
{
	int byte;

	strbuf_clear(line);
	while ((byte = getc(file)) != EOF && byte != '\n')
		if (byte > ' ' && byte <= '~')
			strbuf_putc(line, (char)byte);
	return byte != EOF || line->length;
}

static bool starts_with(const char *line, const char *start)
{
	return strncasecmp(line, start, strlen(start)) == 0;
}

static bool opens_long_value(const char *line)
{
	const char *value = line + strcspn(line, "=#;");

	return starts_with(value, "=" LONG_QUOTES) && strchr("#;", value[strlen("=" LONG_QUOTES)]);
}

/* Puts the first address of `listen` into *address, if the file has that key. */
static bool find_address(const char *path, char **address, struct error *error)
{
	FILE *file = fopen(path, "re");
	AUTO(strbuf) buffer = { 0 };
	bool in_server = false, in_long_value = false;

	if (!file)
		return refuse(error, "cannot read %s: %s; check the panel's name, or use -H", path,
			      strerror(errno));
	while (!*address && read_line(file, &buffer)) {
		const char *line = strbuf_text(&buffer);

		if (in_long_value) {
			in_long_value = strcmp(line, LONG_QUOTES) != 0;
		} else if (*line == '[') {
			in_server = starts_with(line, "[server]");
		} else if (in_server && starts_with(line, "listen=")) {
			line += strlen("listen=");
			line += strspn(line, "\",");
			*address = xstrndup(line, strcspn(line, "\",#;"));
		} else {
			in_long_value = opens_long_value(line);
		}
	}
	fclose(file);
	return true;
}

static bool find_address_in_folder(const char *folder, char **address, struct error *error)
{
	DIR *entries = opendir(folder);
	bool ok = true;

	for (const struct dirent *entry; ok && entries && (entry = readdir(entries));) {
		const char *ending = strrchr(entry->d_name, '.');

		if (entry->d_name[0] == '.' || !ending || strcasecmp(ending, ".conf") != 0)
			continue;

		AUTO_FREE char *path = xasprintf("%s/%s", folder, entry->d_name);

		ok = find_address(path, address, error);
	}
	if (entries)
		closedir(entries);
	return ok;
}

/* Linux takes a connection to 0.0.0.0 or :: for one to loopback, so only the daemon's own short
 * forms need spelling out. */
static char *target_of(const char *address)
{
	if (!address[strspn(address, "0123456789")])
		return xasprintf("127.0.0.1:%s", address);
	if (address[0] == '*' || (address[0] == ':' && !strchr(address + 1, ':')))
		return xasprintf("127.0.0.1%s", address + (address[0] == '*'));
	return xstrdup(address);
}

char *instance_target(const char *name, struct error *error)
{
	AUTO_FREE char *main_file = xasprintf(LCDMUX_CONFIG_DIR "/%s/lcdmux.conf", name);
	AUTO_FREE char *folder = xasprintf(LCDMUX_CONFIG_DIR "/%s/conf.d", name);
	AUTO_FREE char *address = NULL;
	bool on;

	if (!check_name(name, error) || !find_address(main_file, &address, error) ||
	    !find_address_in_folder(folder, &address, error))
		return NULL;
	if (address && parse_switch(address, &on, error) && !on) {
		error_format(error, ERROR_BAD_ARGUMENT,
			     "panel %s has listen = off; give it an address under [server]", name);
		return NULL;
	}
	return address ? target_of(address) : xstrdup("localhost");
}
