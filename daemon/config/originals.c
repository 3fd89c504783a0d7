#include "config/originals.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/values.h"
#include "host/file.h"
#include "proto/base/alloc.h"

enum { MAX_FILE_BYTES = 4 * 1024 * 1024 };

struct originals {
	unsigned references;
	struct strings paths;
	struct strbuf *contents; /* one for each path */
	char *instance;
	json_t *named_files;
};

/* Editors leave their lock and swap files behind under names that start with a dot. */
static int is_fragment(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && suffix && strcasecmp(suffix, ".conf") == 0;
}

struct strings config_list_files(const char *main_file, struct mistakes *mistakes)
{
	char *folder = path_beside(main_file, "conf.d");
	struct dirent **entries = NULL;
	int found = scandir(folder, &entries, is_fragment, alphasort);
	struct strings paths = { .count = found < 0 ? 1 : 1 + (size_t)found };

	if (found < 0 && errno != ENOENT && errno != ENOTDIR)
		mistakes_add(mistakes, (struct location){ folder, 0, 0 },
			     "cannot read this folder: %s; make it readable by all",
			     strerror(errno));
	paths.items = xcalloc(paths.count, sizeof *paths.items);
	paths.items[0] = xstrdup(main_file);
	for (int i = 0; i < found; i++) {
		paths.items[i + 1] = xasprintf("%s/%s", folder, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	free(folder);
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

struct originals *originals_read(const char *path, const char *instance, struct mistakes *mistakes)
{
	char *usual = config_usual_path(instance);
	struct strings paths = config_list_files(path ? path : usual, mistakes);
	struct originals *originals = xcalloc(1, sizeof *originals);

	*originals = (struct originals){ .references = 1,
					 .paths = paths,
					 .contents = xcalloc(paths.count, sizeof(struct strbuf)),
					 .instance = instance ? xstrdup(instance) : NULL,
					 .named_files = allocated(json_object()) };
	for (size_t i = 0; i < paths.count; i++) {
		int failure = file_read(paths.items[i], MAX_FILE_BYTES, &originals->contents[i]);

		if (failure)
			strbuf_free(&originals->contents[i]);
		if (failure && !(failure == ENOENT && i == 0 && !path && !instance))
			mistakes_add(mistakes, (struct location){ paths.items[i], i, 0 },
				     "cannot read this file: %s; %s", strerror(failure),
				     advice_for(failure));
	}
	free(usual);
	return originals;
}

struct originals *originals_share(struct originals *originals)
{
	originals->references++;
	return originals;
}

void originals_free(struct originals *originals)
{
	if (!originals || --originals->references)
		return;
	for (size_t i = 0; i < originals->paths.count; i++)
		strbuf_free(&originals->contents[i]);
	free(originals->contents);
	strings_free(&originals->paths);
	free(originals->instance);
	json_decref(originals->named_files);
	free(originals);
}

struct config *originals_parse(const struct originals *originals, const struct config_text *last,
			       struct mistakes *mistakes)
{
	size_t count = originals->paths.count;
	struct config_text *texts = xcalloc(count + 1, sizeof *texts);

	for (size_t i = 0; i < count; i++)
		texts[i] = (struct config_text){ originals->paths.items[i],
						 strbuf_text(&originals->contents[i]),
						 originals->contents[i].length };
	if (last)
		texts[count++] = *last;

	struct config *config = config_parse_again(texts, count, originals->instance,
						   originals->named_files, mistakes);

	free(texts);
	return config;
}

size_t originals_count(const struct originals *originals)
{
	return originals->paths.count;
}
