#include "setup/changeset.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/config.h"
#include "config/ini.h"
#include "host/file.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/str.h"
#include "text/text.h"

/* The service has a user of its own, so these must not depend on the umask. */
enum { FOLDER_MODE = 0755, FILE_MODE = 0644 };

struct file {
	char *path;
	bool is_secret, existed, written;
	struct stat before;	/* if it existed */
	struct strbuf original; /* its bytes then */
	char *text;		/* as it will be, in UTF-8 with \n */
	struct strbuf diff;	/* lines to show; empty while it stays as it is */
};

struct changeset {
	char *folder; /* of the main file; absolute */
	char *conf_d; /* the path of conf.d in it */
	struct file *files;
	size_t count;
	bool made_folder, made_conf_d;
};

static int add_file(struct changeset *changes, const char *path)
{
	struct file file = { .path = xstrdup(path) };
	int failure = file_read(path, MAX_CONFIG_FILE_BYTES, &file.original);

	file.existed = stat(path, &file.before) == 0;
	file.text = text_from_file(strbuf_text(&file.original), file.original.length);
	ARRAY_APPEND(changes->files, changes->count, file);
	return failure == ENOENT ? 0 : failure;
}

/* The file at that path from the folder, read when first asked for. The next call may move it. */
static struct file *file_named(struct changeset *changes, const char *name)
{
	AUTO_FREE char *path = xasprintf("%s/%s", changes->folder, name);
	size_t index = 0;

	while (index < changes->count && strcmp(changes->files[index].path, path) != 0)
		index++;
	if (index == changes->count)
		add_file(changes, path);
	return &changes->files[index];
}

/* Returns the end of the text if it has fewer lines. */
static const char *line_start(const char *text, unsigned line)
{
	for (; *text && line > 1; line--) {
		text += strcspn(text, "\n");
		text += *text == '\n';
	}
	return text;
}

/* Removes count lines from that line on, and inserts added there unless it is NULL. */
static void splice(struct file *file, unsigned line, unsigned count, const char *added)
{
	const char *start = line_start(file->text, line), *end = line_start(start, 1 + count);
	struct strbuf text = { 0 };

	strbuf_add(&text, file->text, (size_t)(start - file->text));
	if (text.length && start[-1] != '\n')
		strbuf_putc(&text, '\n');
	if (added) {
		strbuf_printf(&text, "%s\n", added);
		strbuf_printf(&file->diff, "  + %s\n", added);
	}
	strbuf_puts(&text, end);
	replace_text(&file->text, strbuf_take(&text));
}

/* Returns a path for free(). The folder need not exist yet. */
static char *absolute_folder_of(const char *file)
{
	AUTO_FREE char *here = allocated(getcwd(NULL, 0));
	char *path = *file == '/' ? xstrdup(file) : xasprintf("%s/%s", here, file);

	*strrchr(path, '/') = '\0';
	return path;
}

static bool check_writable(const char *folder, struct error *error)
{
	AUTO_FREE char *parent = path_beside(folder, ".");

	return access(access(folder, F_OK) == 0 ? folder : parent, W_OK) == 0 ||
	       refuse(error, "cannot write in %s: %s; %s", folder, strerror(errno),
		      errno == EACCES ? "run this with sudo" : "check the path");
}

static bool read_files(struct changeset *changes, const char *main_file, struct error *error)
{
	const char *slash = strrchr(main_file, '/');
	AUTO_FREE char *first = xasprintf("%s/%s", changes->folder, slash ? slash + 1 : main_file);
	AUTO(strings) paths = config_list_files(first, NULL);

	for (size_t i = 0; i < paths.count; i++) {
		int failure = add_file(changes, paths.items[i]);

		if (failure)
			return refuse(error, "cannot read %s: %s", paths.items[i],
				      strerror(failure));
	}
	return true;
}

struct changeset *changeset_open(const char *main_file, struct error *error)
{
	struct changeset *changes = xcalloc(1, sizeof *changes);

	changes->folder = absolute_folder_of(main_file);
	changes->conf_d = xasprintf("%s/conf.d", changes->folder);
	if (!check_writable(changes->folder, error) || !read_files(changes, main_file, error)) {
		changeset_free(changes);
		return NULL;
	}
	if (!changes->files[0].existed)
		splice(&changes->files[0], 1, 0,
		       "# Further keys are in conf.d; see lcdmux.conf(5).");
	return changes;
}

void changeset_free(struct changeset *changes)
{
	for (size_t i = 0; i < changes->count; i++) {
		free(changes->files[i].path);
		free(changes->files[i].text);
		strbuf_free(&changes->files[i].original);
		strbuf_free(&changes->files[i].diff);
	}
	free(changes->files);
	free(changes->folder);
	free(changes->conf_d);
	free(changes);
}

/* Where a section, and perhaps one of its keys, stands in a file. Lines count from 1. */
struct position {
	struct file *file;
	unsigned section_end;  /* its last header or key; 0 if it is not there */
	unsigned line;	       /* of the key, or 0 */
	char *value, *comment; /* with a line; for position_free() */
};

static void position_free(struct position *position)
{
	free(position->value);
	free(position->comment);
}

static void read_value(const struct ini_line *line, struct position *position)
{
	AUTO_FREE char *copy = xstrdup(line->value);
	const char *value = ini_value(copy, false);
	const char *rest = line->value + (value - copy) + strlen(value);

	position->line = line->at.line;
	position->value = xstrdup(value);
	position->comment = xstrdup(rest + (*rest == '"'));
}

static bool is_header_of(const struct ini_line *header, const char *section)
{
	size_t length = strcspn(section, " ");

	return strncasecmp(header->key, section, length) == 0 && !header->key[length] &&
	       (!section[length] || strcmp(header->value, section + length + 1) == 0);
}

static struct position find_in(struct file *file, const char *section, const char *key)
{
	AUTO_FREE char *text = xstrdup(file->is_secret ? "" : file->text);
	AUTO(ini_lines) lines = { 0 };
	struct position position = { .file = file };
	bool inside = false;

	ini_split(text, (struct location){ file->path, 0, 0 }, &lines, NULL);
	for (size_t i = 0; i < lines.count; i++) {
		const struct ini_line *line = &lines.items[i];

		if (line->is_header)
			inside = is_header_of(line, section);
		else if (inside && !position.line && strcasecmp(line->key, key) == 0)
			read_value(line, &position);
		if (inside)
			position.section_end = line->last_line;
	}
	return position;
}

/* Its line is 0 if no file has the key. */
static struct position find(const struct changeset *changes, const char *section, const char *key)
{
	for (size_t i = 0; i < changes->count; i++) {
		struct position position = find_in(&changes->files[i], section, key);

		if (position.line)
			return position;
	}
	return (struct position){ 0 };
}

char *changeset_get(const struct changeset *changes, const char *section, const char *key)
{
	AUTO(position) position = find(changes, section, key);

	return xstrdup_or_null(position.value);
}

bool changeset_has(const struct changeset *changes, const char *section, const char *key)
{
	AUTO(position) position = find(changes, section, key);

	return position.line != 0;
}

static char *key_line(const char *key, const char *value, const char *comment)
{
	bool quoted = !strchr(value, '"') && (strpbrk(value, "#;") || *value == '\'');

	return xasprintf(quoted ? "%s = \"%s\"%s" : "%s = %s%s", key, value, comment);
}

static void add_key(struct changeset *changes, const char *section, const char *key,
		    const char *value)
{
	AUTO_FREE char *name = xasprintf("conf.d/%.*s.conf", (int)strcspn(section, " "), section);
	AUTO_FREE char *header = xasprintf("[%s]", section);
	AUTO_FREE char *line = key_line(key, value, "");
	struct file *file = NULL;

	/* The header of a section with a name may not be repeated. */
	for (size_t i = 0; strchr(section, ' ') && i < changes->count; i++)
		if (find_in(&changes->files[i], section, key).section_end)
			file = &changes->files[i];
	file = file ? file : file_named(changes, name);

	struct position position = find_in(file, section, key);

	if (!position.section_end)
		splice(file, UINT_MAX, 0, header);
	splice(file, position.section_end ? position.section_end + 1 : UINT_MAX, 0, line);
}

static void change_key(const struct position *position, const char *key, const char *value)
{
	const char *old = line_start(position->file->text, position->line);
	int length = (int)strcspn(old, "\n");
	AUTO_FREE char *line =
		value ? key_line(key, value, position->comment) : xasprintf("#%.*s", length, old);

	strbuf_printf(&position->file->diff, "  - %.*s\n", length, old);
	splice(position->file, position->line, 1, line);
}

void changeset_set(struct changeset *changes, const char *section, const char *key,
		   const char *value)
{
	AUTO(position) position = find(changes, section, key);

	if (same_text(value, position.value))
		return;
	if (position.line)
		change_key(&position, key, value);
	else
		add_key(changes, section, key, value);
}

void changeset_add_text(struct changeset *changes, const char *name, const char *text)
{
	AUTO_FREE char *path = xasprintf("conf.d/%s", name);
	struct file *file = file_named(changes, path);

	strbuf_printf(&file->diff, "  + %.*s\n", (int)strcspn(text, "\n"), text);
	replace_text(&file->text, xasprintf("%s%s%s", file->text, *file->text ? "\n" : "", text));
}

void changeset_erase(struct changeset *changes, const char *section, const char *key)
{
	AUTO(position) position = find(changes, section, key);

	if (position.line) {
		strbuf_printf(&position.file->diff, "  - %s = (not shown)\n", key);
		splice(position.file, position.line, 1, NULL);
	}
}

void changeset_set_secret(struct changeset *changes, const char *section, const char *key,
			  const char *name, const char *secret)
{
	struct file *file = file_named(changes, name);
	char *text = xasprintf("%s\n", secret);

	if (strcmp(text, file->text) != 0 || file->before.st_mode & (S_IRWXG | S_IRWXO))
		strbuf_puts(&file->diff, "  + a secret, which only its owner can read\n");
	replace_text(&file->text, text);
	file->is_secret = true;
	changeset_set(changes, section, key, file->path);
}

bool changeset_show(const struct changeset *changes)
{
	bool any = false;

	for (const struct file *file = changes->files; file < changes->files + changes->count;
	     file++) {
		if (!file->diff.length)
			continue;
		printf("%s%s\n%s", file->path, file->existed ? "" : " (new)", file->diff.data);
		any = true;
	}
	return any;
}

/* Follows a symbolic link. The file gets the owner and mode of like; with NULL it is private. */
static int replace(const char *path, const char *bytes, size_t length, const struct stat *like)
{
	AUTO_FREE char *target = realpath(path, NULL);
	int failure = file_replace(target ? target : path, bytes, length);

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

static bool write_file(struct file *file, struct error *error)
{
	struct stat fresh = { .st_mode = FILE_MODE, .st_uid = geteuid(), .st_gid = getegid() };
	const struct stat *like = file->existed ? &file->before : &fresh;
	bool from_windows = !file->is_secret && strstr(strbuf_text(&file->original), "\r\n");
	AUTO(strbuf) bytes = { 0 };

	for (const char *at = file->text; *at; at++) {
		if (*at == '\n' && from_windows)
			strbuf_putc(&bytes, '\r');
		strbuf_putc(&bytes, *at);
	}

	int failure = replace(file->path, strbuf_text(&bytes), bytes.length,
			      file->is_secret ? NULL : like);

	file->written = true;
	return !failure || refuse(error, "cannot write %s: %s", file->path, strerror(failure));
}

bool changeset_write(struct changeset *changes, struct error *error)
{
	bool ok = true;

	changes->made_folder = make_folder(changes->folder);
	changes->made_conf_d = make_folder(changes->conf_d);
	/* Secrets go first, so that a power cut leaves no key that names a missing file. */
	for (int secrets = 1; secrets >= 0; secrets--)
		for (size_t i = 0; ok && i < changes->count; i++)
			if (changes->files[i].diff.length && changes->files[i].is_secret == secrets)
				ok = write_file(&changes->files[i], error);
	if (!ok)
		changeset_revert(changes);
	return ok;
}

void changeset_revert(struct changeset *changes)
{
	for (struct file *file = changes->files; file < changes->files + changes->count; file++) {
		if (file->written && file->existed)
			replace(file->path, strbuf_text(&file->original), file->original.length,
				&file->before);
		else if (file->written)
			unlink(file->path);
	}
	if (changes->made_conf_d)
		rmdir(changes->conf_d);
	if (changes->made_folder)
		rmdir(changes->folder);
}
