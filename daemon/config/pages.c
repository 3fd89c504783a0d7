#include "config/pages.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/section.h"
#include "host/file.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "proto/base/hash.h"
#include "text/text.h"

/* Leaving out a source fails the screens that read it, so the file is parsed up to so often. */
enum { MAX_ROUNDS = 6 };

/* Runs from its header to the next. What comes before any header counts as a section too. */
struct saved_section {
	unsigned line;
	uint64_t identity;
	bool is_left_out;
};

struct pages_file {
	char *text;
	struct saved_section *sections;
	size_t count;
	struct saved_pages *pages;
};

/* Takes over why. */
static void leave_out(struct saved_pages *pages, struct saved_section *section, char *why)
{
	section->is_left_out = true;
	ARRAY_APPEND(pages->left_out, pages->left_out_count,
		     { section->line, section->identity, why });
}

static void leave_out_faulty(struct pages_file *file, const struct mistakes *mistakes)
{
	struct saved_section *section = file->sections, *last = section + file->count - 1;

	for (size_t i = 0; i < mistakes->count; i++) {
		const struct mistake *mistake = &mistakes->items[i];

		while (section < last && section[1].line <= mistake->line)
			section++;
		if (!section->is_left_out)
			leave_out(file->pages, section, xstrdup(mistake->text));
	}
}

/* The configuration may shadow a function or an icon. A page may not: that would change what the
 * configuration's own templates mean. */
static bool check_header(const struct ini_line *header, struct error *error)
{
	const struct section *section = section_find(header->key, error);

	if (section == &source_section && template_has_name(header->value))
		return refuse(error,
			      "\"%s\" is a word of the template language; choose another name",
			      header->value);
	if (section == &glyph_section && charset_is_reserved_name(header->value))
		return refuse(error, "\"%s\" is a built-in icon; choose another name",
			      header->value);
	return (section && section->may_be_saved) ||
	       refuse(error,
		      "[%.40s] cannot be saved here, only [screen], [glyph] and [source]; put it "
		      "in the configuration",
		      header->key);
}

static bool check_key(const struct ini_line *header, const struct ini_line *line,
		      struct error *error)
{
	if (!header)
		return refuse(error, "\"%.40s\" is in no section; put [screen NAME] above it",
			      line->key);

	const struct section *section = section_find(header->key, error);
	int number;
	const struct key *key = section ? key_find(section, line->key, &number, error) : NULL;

	/* An unknown key is refused later, with advice. */
	if (!key || key->flags & KEY_MAY_BE_SAVED)
		return true;
	if (section == &source_section && source_kind_of_key(key->name))
		return refuse(
			error,
			"a saved source needs a topic; put one with a %s in the configuration",
			key->name);
	return refuse(error, "%s cannot be saved here; put this section in the configuration",
		      key->name);
}

/* Takes the lines of one section, and returns how many there are. */
static size_t add_section(struct pages_file *file, const struct ini_line *lines, size_t available)
{
	const struct ini_line *header = lines->is_header ? lines : NULL;
	struct saved_section *section = &file->sections[header ? file->count++ : 0];
	const struct ini_line *refused = NULL;
	struct error error;
	size_t count = 0;

	*section = (struct saved_section){ .line = header ? header->at.line : 0,
					   .identity = HASH_START };
	do {
		const struct ini_line *line = &lines[count++];

		section->identity = hash_add(section->identity, line->key, strlen(line->key) + 1);
		section->identity =
			hash_add(section->identity, line->value, strlen(line->value) + 1);
		if (!refused && !(line == header ? check_header(line, &error)
						 : check_key(header, line, &error)))
			refused = line;
	} while (count < available && !lines[count].is_header);
	if (refused)
		leave_out(file->pages, section,
			  xasprintf(PAGES_FILE ":%u: %s", refused->at.line, error.text));
	return count;
}

/* Finds the sections, and leaves out those that a page may not have before anything acts on them.
 * Other mistakes are left to the reader of configurations. */
static void split_into_sections(struct pages_file *file)
{
	AUTO(ini_lines) lines = { 0 };
	AUTO_FREE char *copy = xstrdup(file->text);

	ini_split(copy, (struct location){ .file = PAGES_FILE }, &lines, NULL);
	file->sections = xcalloc(lines.count + 1, sizeof *file->sections);
	file->count = 1;
	for (size_t i = 0; i < lines.count;)
		i += add_section(file, &lines.items[i], lines.count - i);
}

/* Empty lines stand in for what is left out, so that the others keep their numbers. */
static void add_what_remains(const struct pages_file *file, struct strbuf *out)
{
	const struct saved_section *section = file->sections, *last = section + file->count - 1;
	unsigned number = 1;

	for (const char *line = file->text; *line; number++) {
		size_t length = strcspn(line, "\n");

		section += section < last && section[1].line == number;
		strbuf_add(out, line, section->is_left_out ? 0 : length);
		strbuf_putc(out, '\n');
		line += length + (line[length] != '\0');
	}
}

static struct config *parse_what_remains(struct pages_file *file, struct config *base)
{
	AUTO(mistakes) mistakes = { 0 };
	AUTO(strbuf) text = { 0 };

	add_what_remains(file, &text);

	struct config *config = config_extend(
		base, &(struct config_text){ PAGES_FILE, strbuf_text(&text), text.length },
		&mistakes);

	leave_out_faulty(file, &mistakes);
	return config;
}

/* NULL if mistakes remain after the last round. The whole file then counts as left out. */
static struct config *parse_with(struct config *base, const char *bytes, size_t length,
				 struct saved_pages *pages)
{
	struct pages_file file = { .text = text_from_file(bytes, length), .pages = pages };
	struct config *config = NULL;

	split_into_sections(&file);
	for (int round = 0; !config && round < MAX_ROUNDS; round++)
		config = parse_what_remains(&file, base);
	if (!config)
		leave_out(pages, &(struct saved_section){ 0 },
			  xstrdup(PAGES_FILE ": too much of it is faulty, or it passes a limit "
					     "together with the configuration; remove some pages"));
	free(file.sections);
	free(file.text);
	return config;
}

struct pages_tag pages_tag(const struct strbuf *bytes)
{
	struct pages_tag tag;

	snprintf(tag.text, sizeof tag.text, "\"%016" PRIx64 "\"",
		 hash_add(HASH_START, bytes->data, bytes->length));
	return tag;
}

/* Takes over pages. */
static struct config *attach(struct config *config, struct saved_pages pages)
{
	struct config *base = config->base ? config->base : config;

	pages.tag = pages_tag(&pages.bytes);
	if (!config->pages_are_editable) {
		strbuf_free(&pages.bytes);
		json_object_clear(base->headers);
	}
	config->pages = pages;
	return config;
}

struct config *pages_load(struct config *config)
{
	struct saved_pages pages = { .path = path_beside(config->server.state_file, PAGES_FILE) };
	int failure = file_read(pages.path, MAX_PAGES_BYTES, &pages.bytes);
	int folder_length = (int)(strlen(pages.path) - strlen(PAGES_FILE));
	struct config *with_pages = NULL;

	if (failure)
		strbuf_free(&pages.bytes);
	if (failure && failure != ENOENT && failure != ENOTDIR)
		leave_out(&pages, &(struct saved_section){ 0 },
			  xasprintf(PAGES_FILE ": cannot read this file: %s; %s", strerror(failure),
				    failure == EFBIG ? "the limit is 256 KiB"
						     : "check its owner, or run as root"));
	if (pages.bytes.length)
		with_pages = parse_with(config, pages.bytes.data, pages.bytes.length, &pages);
	for (size_t i = 0; i < pages.left_out_count; i++)
		log_warning("a saved page is left out, and kept: %.*s%s", folder_length, pages.path,
			    pages.left_out[i].why);
	if (with_pages)
		config_free(config);
	return attach(with_pages ? with_pages : config, pages);
}

struct config *pages_replace(struct config *running, const char *bytes, size_t length,
			     struct error *error)
{
	struct saved_pages pages = { .path = xstrdup(running->pages.path) };
	struct config *config =
		parse_with(running->base ? running->base : running, bytes, length, &pages);

	strbuf_add(&pages.bytes, bytes, length);
	if (config)
		return attach(config, pages);
	error_format(error, ERROR_BAD_ARGUMENT, "%s", pages.left_out[0].why);
	pages_free(&pages);
	return NULL;
}

static bool leaves_out(const struct saved_pages *pages, const struct left_out *section)
{
	for (size_t i = 0; section->line && i < pages->left_out_count; i++)
		if (pages->left_out[i].identity == section->identity)
			return true;
	return false;
}

bool pages_check(const struct saved_pages *fresh, const struct saved_pages *running,
		 struct error *error)
{
	for (size_t i = 0; i < fresh->left_out_count; i++)
		if (!leaves_out(running, &fresh->left_out[i]))
			return refuse(error, "%s", fresh->left_out[i].why);
	return true;
}

void pages_free(struct saved_pages *pages)
{
	for (size_t i = 0; i < pages->left_out_count; i++)
		free(pages->left_out[i].why);
	free(pages->left_out);
	free(pages->path);
	strbuf_free(&pages->bytes);
}
