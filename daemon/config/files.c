/* Finds and reads the files of a configuration. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/section.h"
#include "host/file.h"
#include "host/log.h"
#include "proto/base/alloc.h"

/* Editors leave their lock and swap files behind under names that start with a dot. */
static int is_fragment(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && suffix && strcasecmp(suffix, ".conf") == 0;
}

struct strings config_list_files(const char *main_file, struct mistakes *mistakes)
{
	AUTO_FREE char *folder = path_beside(main_file, "conf.d");
	AUTO_FREE struct dirent **entries = NULL;
	int found = scandir(folder, &entries, is_fragment, alphasort);
	struct strings paths = { 0 };

	if (found < 0 && errno != ENOENT && errno != ENOTDIR)
		mistakes_add(mistakes, (struct location){ folder, 0, 0 },
			     "cannot read this folder: %s; make it readable by all",
			     strerror(errno));
	strings_add(&paths, xstrdup(main_file));
	for (int i = 0; i < found; i++) {
		strings_add(&paths, xasprintf("%s/%s", folder, entries[i]->d_name));
		free(entries[i]);
	}
	return paths;
}

static const char *advice_for(int failure)
{
	if (failure == EACCES)
		return "make it readable by all, and keep secrets in files of their own";
	return failure == EFBIG ? "the limit is 4 MiB" : "create it, or correct the path";
}

char *config_usual_path(const char *instance)
{
	return xasprintf("%s/%s%slcdmux.conf", LCDMUX_CONFIG_DIR, instance ? instance : "",
			 instance ? "/" : "");
}

/* Leaves out the saved pages. */
static struct config *read_files(const char *path, const char *instance, struct mistakes *mistakes)
{
	AUTO_FREE char *usual = config_usual_path(instance);
	AUTO(strings) paths = config_list_files(path ? path : usual, mistakes);
	AUTO_FREE struct strbuf *contents = xcalloc(paths.count, sizeof *contents);
	AUTO_FREE struct config_text *texts = xcalloc(paths.count, sizeof *texts);

	for (size_t i = 0; i < paths.count; i++) {
		int failure = file_read(paths.items[i], MAX_CONFIG_FILE_BYTES, &contents[i]);

		if (failure && !(failure == ENOENT && i == 0 && !path && !instance))
			mistakes_add(mistakes, (struct location){ paths.items[i], i, 0 },
				     "cannot read this file: %s; %s", strerror(failure),
				     advice_for(failure));
		texts[i] = (struct config_text){ paths.items[i], strbuf_text(&contents[i]),
						 failure ? 0 : contents[i].length };
	}

	struct config *config = config_parse(texts, paths.count, instance, mistakes);

	for (size_t i = 0; i < paths.count; i++)
		strbuf_free(&contents[i]);
	return config;
}

static struct config *with_pages(struct config *config)
{
	return config && config->server.state_file ? pages_load(config) : config;
}

struct config *config_load(const char *path, const char *instance, struct mistakes *mistakes)
{
	return with_pages(read_files(path, instance, mistakes));
}

/* A daemon that started without a state file takes the new path for its pages at once, because the
 * editor needs one. Nothing that shows is lost by that. */
struct config *config_reload(const char *path, const char *instance, const struct config *running,
			     struct mistakes *mistakes)
{
	struct config *config = read_files(path, instance, mistakes);
	const char *in_use = running->server.state_file;

	if (!config || !in_use)
		return with_pages(config);
	if (!config->server.state_file || strcmp(config->server.state_file, in_use) != 0)
		log_warning("a change of state_file takes effect at the next start");
	config->server.state_file = config_own(config, xstrdup(in_use));
	return with_pages(config);
}
