/* From the lines of the files to struct config, by the tables of sections/. */
#include "config/config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/loader.h"
#include "config/values.h"
#include "proto/base/alloc.h"
#include "text/text.h"

/* Each searches all sources, which for a thousand renamed ones would stall a reload. */
enum { MAX_GUESSES = 20 };

/* The section that a header opened; NULL if the header was a mistake. */
struct block {
	const struct section *section;
	const char *name;
	size_t index;
};

struct label {
	char text[3 * MAX_NAME_LENGTH];
};

static struct label label_of(const char *section, const char *name, const char *key)
{
	struct label label;

	snprintf(label.text, sizeof label.text, "%s %s %s", section, name, key);
	return label;
}

const struct ini_line *loader_line_of(const struct loader *loader, const char *section,
				      const char *name, const char *key)
{
	const json_t *index = json_object_get(loader->seen, label_of(section, name, key).text);

	return index ? &loader->lines.items[json_integer_value(index)] : NULL;
}

static bool check_first(struct loader *loader, const struct block *block, const char *key,
			const struct ini_line *line, struct error *error)
{
	const char *section = block->section->name;
	const struct ini_line *first = loader_line_of(loader, section, block->name, key);

	if (first)
		return refuse(error, "\"%s\" is repeated, after %s:%u; keep one of the two",
			      *key ? key : block->name, first->at.file, first->at.line);
	json_object_set_new(loader->seen, label_of(section, block->name, key).text,
			    json_integer(line - loader->lines.items));
	return true;
}

static void set_defaults(struct config *config, const struct section *section, char *target)
{
	struct error impossible;

	for (const struct key *key = section->keys; key->name; key++)
		if (key->flags & KEY_DEFAULT)
			key->parse(&(struct assignment){ key->name, key->example,
							 target + key->offset, config, "", NULL,
							 &impossible });
}

static bool open_block(struct loader *loader, const struct ini_line *header, struct block *block,
		       struct error *error)
{
	const struct section *section = block->section = section_find(header->key, error);

	block->name = header->value;
	if (!section)
		return false;
	if (!section->add)
		return !*block->name ||
		       refuse(error, "this section takes no name; write [%s]", section->name);
	if (!*block->name)
		return refuse(error, "this section needs a name; write [%s NAME]", section->name);
	if (!section->check_name(block->name, error) ||
	    !check_first(loader, block, "", header, error))
		return false;

	/* Past the limit nothing more is added, so that the cost of a huge file stays linear. */
	json_int_t count = json_integer_value(json_object_get(loader->seen, section->name));

	if ((size_t)count == section->limit)
		return refuse(error, "this is past the limit of %zu %ss; remove some",
			      section->limit, section->name);
	json_object_set_new(loader->seen, section->name, json_integer(count + 1));
	block->index = section->add(loader->config, block->name);
	set_defaults(loader->config, section, section->item(loader->config, block->index));
	return true;
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void make_scope(struct config *config)
{
	size_t count = config->board.source_count;

	config->source_names = xcalloc(count, sizeof *config->source_names);
	for (size_t i = 0; i < count; i++)
		config->source_names[i] = config->board.sources[i].name;
	qsort(config->source_names, count, sizeof *config->source_names, compare_names);
	config->board.scope = (struct scope){ .sources = config->source_names,
					      .source_count = count,
					      .charset = &config->board.display.charset };
}

/* A mistake in a long value is reported at its own line. */
static struct location place_of(const struct ini_line *line, const struct error *error)
{
	struct location at = line->at;

	at.line += ini_is_long(line) && error->offset;
	for (size_t i = 0; ini_is_long(line) && i < error->offset && line->value[i]; i++)
		at.line += line->value[i] == '\n';
	return at;
}

static bool assign(struct loader *loader, const struct block *block, const struct ini_line *line,
		   struct error *error)
{
	const struct section *section = block->section;
	int number;
	const struct key *key = key_find(section, line->key, &number, error);
	char name[MAX_NAME_LENGTH];

	if (!key)
		return false;
	snprintf(name, sizeof name, number ? "%s%d" : "%s", key->name, number);
	if (!check_first(loader, block, name, line, error))
		return false;

	char *target = section->item ? section->item(loader->config, block->index) : loader->config;
	struct assignment assignment = {
		.key = key->name,
		.value = ini_line_value(line, key->flags & KEY_FREE_TEXT),
		.field = target + key->offset + (number ? number - 1 : 0) * sizeof(char *),
		.config = loader->config,
		.file = line->at.file,
		.named_files = loader->named_files,
		.error = error,
	};

	if (!*assignment.value && !(key->flags & KEY_MAY_BE_EMPTY))
		return refuse(error, "%s has no value; remove the line, or write it like %s = %s",
			      name, name, key->example);
	if (!(key->flags & KEY_FREE_TEXT) && !ini_is_long(line) &&
	    ini_is_single_quoted(line->value))
		return refuse(error, "%s: single quotes would be part of the value; leave them out",
			      name);
	if (key->parse(&assignment))
		return true;

	size_t offset = error->offset;

	error_format(error, ERROR_BAD_ARGUMENT, "%s: %s", name, error->text);
	error->offset = offset;
	return false;
}

static void check_required_keys(const struct loader *loader, const struct block *block,
				struct location at)
{
	for (const struct key *key = block->section->keys; key->name; key++)
		if (key->flags & KEY_REQUIRED &&
		    !loader_line_of(loader, block->section->name, block->name, key->name))
			mistakes_add(loader->mistakes, at,
				     "[%s %s] has no %s; add a line like %s = %s",
				     block->section->name, block->name, key->name, key->name,
				     key->example);
}

static void read_keys(struct loader *loader, const struct block *blocks)
{
	const struct ini_line *lines = loader->lines.items, *header = NULL;
	struct error error;

	for (const struct ini_line *line = lines; line < lines + loader->lines.count; line++) {
		if (line->is_header)
			header = line;
		else if (!header || header->at.file_number != line->at.file_number)
			mistakes_add(loader->mistakes, line->at,
				     "\"%.40s\" is in no section; put a header such as [display] "
				     "above it",
				     line->key);
		else if (blocks[header - lines].section &&
			 !assign(loader, &blocks[header - lines], line, &error))
			mistakes_add(loader->mistakes, place_of(line, &error), "%s", error.text);
		loader->config->board.scope.no_guesses = loader->mistakes->count >= MAX_GUESSES;
	}
}

/* Whether [homeassistant] has a url, which may come below the templates that need it. */
static bool has_homeassistant(const struct ini_lines *lines, const struct block *blocks)
{
	const struct section *section = NULL;

	for (size_t i = 0; i < lines->count; i++) {
		if (lines->items[i].is_header)
			section = blocks[i].section;
		else if (section == &homeassistant_section &&
			 strcasecmp(lines->items[i].key, "url") == 0)
			return true;
	}
	return false;
}

/* Headers come first, so that a template may name a source or glyph that is declared below it. */
static void read_lines(struct loader *loader)
{
	struct block *blocks = xcalloc(loader->lines.count, sizeof *blocks);
	const struct ini_line *lines = loader->lines.items;
	struct error error;

	for (size_t i = 0; i < loader->lines.count; i++) {
		if (lines[i].is_header && *lines[i].key &&
		    !open_block(loader, &lines[i], &blocks[i], &error)) {
			mistakes_add(loader->mistakes, lines[i].at, "%s", error.text);
			blocks[i].section = NULL;
		}
	}
	make_scope(loader->config);
	loader->config->board.scope.has_entities = has_homeassistant(&loader->lines, blocks);
	if (lines)
		read_keys(loader, blocks);
	for (size_t i = 0; i < loader->lines.count; i++)
		if (blocks[i].section)
			check_required_keys(loader, &blocks[i], lines[i].at);
	free(blocks);
}

struct config *config_parse(const struct config_text *texts, size_t count, const char *instance,
			    struct mistakes *mistakes)
{
	return config_parse_again(texts, count, instance, NULL, mistakes);
}

struct config *config_parse_again(const struct config_text *texts, size_t count,
				  const char *instance, json_t *named_files,
				  struct mistakes *mistakes)
{
	struct config *config = xcalloc(1, sizeof *config);
	struct loader loader = { config,   mistakes,   { 0 }, allocated(json_object()),
				 instance, named_files };
	struct strings decoded = { xcalloc(count, sizeof(char *)), count };

	for (size_t i = 0; config_sections[i]; i++)
		if (!config_sections[i]->add)
			set_defaults(config, config_sections[i], (char *)config);
	for (size_t i = 0; i < count; i++) {
		decoded.items[i] = text_from_file(texts[i].bytes, texts[i].length);
		ini_split(decoded.items[i], (struct location){ texts[i].path, i, 0 }, &loader.lines,
			  mistakes);
	}
	read_lines(&loader);
	for (size_t i = 0; config_sections[i]; i++)
		if (config_sections[i]->complete)
			config_sections[i]->complete(&loader);
	json_decref(loader.seen);
	free(loader.lines.items);
	strings_free(&decoded);
	if (mistakes->count == 0)
		return config;
	config_free(config);
	return NULL;
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; config_sections[i]; i++)
		config_sections[i]->release(config);
	free(config->source_names);
	free(config);
}
