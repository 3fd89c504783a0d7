#include "app/setup/files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/config.h"
#include "host/file.h"
#include "proto/base/alloc.h"
#include "text/text.h"

enum { MAX_DRAFT_FILE_BYTES = 4 * 1024 * 1024 };

/* The service has a user of its own, so these must not depend on the umask. */
enum { FOLDER_MODE = 0755, FILE_MODE = 0644 };

static int add_file(struct draft *draft, const char *path)
{
	struct draft_file file = { .path = xstrdup(path) };
	int failure = file_read(path, MAX_DRAFT_FILE_BYTES, &file.original);

	file.existed = stat(path, &file.before) == 0;
	file.text = text_from_file(strbuf_text(&file.original), file.original.length);
	draft->files = xreallocarray(draft->files, draft->count + 1, sizeof file);
	draft->files[draft->count++] = file;
	return failure == ENOENT ? 0 : failure;
}

struct draft_file *draft_file(struct draft *draft, const char *name)
{
	char *path = xasprintf("%s/%s", draft->folder, name);
	size_t index = 0;

	while (index < draft->count && strcmp(draft->files[index].path, path) != 0)
		index++;
	if (index == draft->count)
		add_file(draft, path);
	free(path);
	return &draft->files[index];
}

/* For free(). It need not exist yet. */
static char *absolute_folder_of(const char *file)
{
	char *here = allocated(getcwd(NULL, 0));
	char *path = *file == '/' ? xstrdup(file) : xasprintf("%s/%s", here, file);

	*strrchr(path, '/') = '\0';
	free(here);
	return path;
}

static bool check_writable(const char *folder, struct error *error)
{
	char *parent = path_beside(folder, ".");
	int result = access(access(folder, F_OK) == 0 ? folder : parent, W_OK), failure = errno;

	free(parent);
	return result == 0 || refuse(error, "cannot write in %s: %s; %s", folder, strerror(failure),
				     failure == EACCES ? "run this with sudo" : "check the path");
}

struct draft *draft_open(const char *main_file, struct error *error)
{
	struct draft *draft = xcalloc(1, sizeof *draft);
	const char *slash = strrchr(main_file, '/');
	struct mistakes unused = { 0 };

	draft->folder = absolute_folder_of(main_file);

	char *first = xasprintf("%s/%s", draft->folder, slash ? slash + 1 : main_file);
	struct strings paths = config_list_files(first, &unused);
	bool ok = check_writable(draft->folder, error);

	for (size_t i = 0; ok && i < paths.count; i++) {
		int failure = add_file(draft, paths.items[i]);

		ok = !failure ||
		     refuse(error, "cannot read %s: %s", paths.items[i], strerror(failure));
	}
	mistakes_free(&unused);
	strings_free(&paths);
	free(first);
	if (!ok) {
		draft_free(draft);
		return NULL;
	}
	if (!draft->files[0].existed) {
		free(draft->files[0].text);
		draft->files[0].text =
			xstrdup("# Further keys are in conf.d; see lcdmux.conf(5).\n");
		strbuf_printf(&draft->files[0].changes, "  + %s", draft->files[0].text);
	}
	return draft;
}

void draft_free(struct draft *draft)
{
	for (size_t i = 0; i < draft->count; i++) {
		free(draft->files[i].path);
		free(draft->files[i].text);
		strbuf_free(&draft->files[i].original);
		strbuf_free(&draft->files[i].changes);
	}
	free(draft->files);
	free(draft->folder);
	free(draft);
}

bool draft_show(const struct draft *draft)
{
	bool any = false;

	for (const struct draft_file *file = draft->files; file < draft->files + draft->count;
	     file++) {
		if (!file->changes.length)
			continue;
		printf("%s%s\n%s", file->path, file->existed ? "" : " (new)", file->changes.data);
		any = true;
	}
	return any;
}

/* Goes through a symbolic link. With like, it keeps that owner and mode; else it is private. */
static int replace(const char *path, const char *bytes, size_t length, const struct stat *like)
{
	char *target = realpath(path, NULL);
	int failure = file_replace(target ? target : path, bytes, length);

	free(target);
	if (!failure && like &&
	    (chmod(path, like->st_mode & ALLPERMS) != 0 ||
	     (geteuid() == 0 && chown(path, like->st_uid, like->st_gid) != 0)))
		failure = errno;
	return failure;
}

static bool make_folder(const char *path)
{
	return mkdir(path, FOLDER_MODE) == 0 && chmod(path, FOLDER_MODE) == 0;
}

static bool write_file(struct draft_file *file, struct error *error)
{
	struct stat fresh = { .st_mode = FILE_MODE, .st_uid = geteuid(), .st_gid = getegid() };
	const struct stat *like = file->existed ? &file->before : &fresh;
	bool from_windows = !file->is_secret && strstr(strbuf_text(&file->original), "\r\n");
	struct strbuf bytes = { 0 };

	for (const char *at = file->text; *at; at++) {
		if (*at == '\n' && from_windows)
			strbuf_putc(&bytes, '\r');
		strbuf_putc(&bytes, *at);
	}

	int failure = replace(file->path, strbuf_text(&bytes), bytes.length,
			      file->is_secret ? NULL : like);

	strbuf_free(&bytes);
	file->written = true;
	return !failure || refuse(error, "cannot write %s: %s", file->path, strerror(failure));
}

bool draft_write(struct draft *draft, struct error *error)
{
	char *fragments = xasprintf("%s/conf.d", draft->folder);
	bool ok = true;

	draft->made_folder = make_folder(draft->folder);
	draft->made_fragments = make_folder(fragments);
	free(fragments);
	/* Secrets go first, so that a power cut leaves no key that names a missing file. */
	for (int secrets = 1; secrets >= 0; secrets--)
		for (size_t i = 0; ok && i < draft->count; i++)
			if (draft->files[i].changes.length && draft->files[i].is_secret == secrets)
				ok = write_file(&draft->files[i], error);
	if (!ok)
		draft_take_back(draft);
	return ok;
}

void draft_take_back(struct draft *draft)
{
	char *fragments = xasprintf("%s/conf.d", draft->folder);

	for (struct draft_file *file = draft->files; file < draft->files + draft->count; file++) {
		if (file->written && file->existed)
			replace(file->path, strbuf_text(&file->original), file->original.length,
				&file->before);
		else if (file->written)
			unlink(file->path);
	}
	if (draft->made_fragments)
		rmdir(fragments);
	if (draft->made_folder)
		rmdir(draft->folder);
	free(fragments);
}
