/* From the lines of the files to struct config, by the tables of the sections. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/section.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "text/text.h"

/* After so many mistakes, no more names are suggested. Each suggestion searches all sources, and a
 * thousand renamed ones would stall a reload. */
enum { MAX_SUGGESTIONS = 20 };

/* What a header has opened. */
struct block {
	const struct section *section; /* NULL if the header was a mistake */
	const char *name;
	struct section_settings *settings;
	size_t index; /* among their items */
};

/* A key of loader->seen and config->headers. */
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

const struct ini_line *loader_line(const struct loader *loader, const char *key)
{
	return loader_line_of(loader, loader->section, loader->name, key);
}

const struct ini_line *loader_given(const struct loader *loader, const char *section,
				    const char *key)
{
	const struct ini_line *line = loader->lines.items, *header = NULL;

	for (size_t i = 0; i < loader->lines.count; i++, line++) {
		if (line->is_header)
			header = line;
		else if (header && header->at.file_number == line->at.file_number &&
			 !*header->value && strcasecmp(header->key, section) == 0 &&
			 strcasecmp(line->key, key) == 0)
			return line;
	}
	return NULL;
}

static size_t index_of(const struct config *config, const struct section *section)
{
	size_t index = 0;

	while (config->sections[index].section != section)
		index++;
	return index;
}

void *config_items(const struct config *config, const struct section *section, size_t *count)
{
	*count = config->sections[index_of(config, section)].count;
	return config_settings(config, section);
}

void *config_settings(const struct config *config, const struct section *section)
{
	return config->sections[index_of(config, section)].items;
}

void *config_own(struct config *config, void *memory)
{
	ARRAY_APPEND(config->owned, config->owned_count, memory);
	return memory;
}

static char *item_at(const struct section_settings *settings, size_t index)
{
	return settings->items + index * settings->section->size;
}

/* Refuses a header, for which key is "", or a key that has been given before. */
static bool check_first(struct loader *loader, const struct block *block, const char *key,
			const struct ini_line *line, struct error *error)
{
	const struct config *config = loader->config;
	const char *section = block->section->name, *repeated = *key ? key : block->name;
	const struct ini_line *first = loader_line_of(loader, section, block->name, key);
	struct label label = label_of(section, block->name, key);
	const char *in_base =
		config->base ? json_string_value(json_object_get(config->base->headers, label.text))
			     : NULL;

	if (first)
		return refuse(error, "\"%s\" is repeated, after %s:%u; keep one of the two",
			      repeated, first->at.file, first->at.line);
	if (in_base)
		return refuse(error, "\"%s\" is repeated, after %s; keep one of the two", repeated,
			      in_base);
	json_object_set_new(loader->seen, label.text, json_integer(line - loader->lines.items));
	if (!*key && block->section->may_be_saved && !config->base) {
		AUTO_FREE char *place = xasprintf("%s:%u", line->at.file, line->at.line);

		json_object_set_new(config->headers, label.text, json_string_nocheck(place));
	}
	return true;
}

static void set_defaults(struct config *config, const struct section *section, char *target)
{
	struct error impossible;

	for (const struct key *key = section->keys; key->name; key++)
		if (key->flags & KEY_DEFAULT)
			key->parse(&(struct assignment){ key->name, key->example,
							 target + key->offset, config, "",
							 &impossible, false });
}

static bool open_block(struct loader *loader, const struct ini_line *header, struct block *block,
		       struct error *error)
{
	const struct section *section = block->section = section_find(header->key, error);

	if (!section)
		return false;

	struct section_settings *settings =
		&loader->config->sections[index_of(loader->config, section)];

	block->settings = settings;
	block->name = header->value;
	if (!section->limit)
		return !*block->name ||
		       refuse(error, "this section takes no name; write [%s]", section->name);
	if (!*block->name)
		return refuse(error, "this section needs a name; write [%s NAME]", section->name);
	if (!section->check_name(block->name, error) ||
	    !check_first(loader, block, "", header, error))
		return false;

	/* Past the limit nothing more is added, so that the cost of a huge file stays linear. */
	if (settings->count == section->limit)
		return refuse(error, "this is past the limit of %zu %ss; remove some",
			      section->limit, section->name);
	block->index = settings->count++;
	settings->items = xreallocarray(settings->items, settings->count, section->size);

	void *item = memset(item_at(settings, block->index), 0, section->size);
	char *name = config_own(loader->config, xstrdup(block->name));

	if (section->init)
		section->init(item, name);
	else
		*(char **)item = name;
	set_defaults(loader->config, section, item);
	return true;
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

	char *target = item_at(block->settings, block->index);
	struct assignment assignment = {
		.key = key->name,
		.value = ini_line_value(line, key->flags & KEY_FREE_TEXT),
		.field = target + key->offset + (number ? number - 1 : 0) * sizeof(char *),
		.config = loader->config,
		.file = line->at.file,
		.error = error,
		.is_long = ini_is_long(line),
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

static void read_keys(struct loader *loader)
{
	const struct block *blocks = loader->blocks;
	const struct ini_line *lines = loader->lines.items, *header = NULL;
	struct error error;

	for (const struct ini_line *line = lines; line < lines + loader->lines.count; line++) {
		if (line->is_header)
			header = line;
		else if (!header || header->at.file_number != line->at.file_number)
			mistakes_add(loader->mistakes, line->at,
				     "\"%.40s\" is in no section; put a header such as [display] "
				     "above it",
				     ini_quotable_key(line->key));
		else if (blocks[header - lines].section &&
			 !assign(loader, &blocks[header - lines], line, &error))
			mistakes_add(loader->mistakes, place_of(line, &error), "%s", error.text);
		loader->config->board.scope.no_suggestions =
			loader->mistakes->count >= MAX_SUGGESTIONS;
	}
}

/* The result of config_extend() owns only the sections that may be saved, and shares the rest. */
static bool is_own(const struct config *config, const struct section *section)
{
	return section->keys && (!config->base || section->may_be_saved);
}

/* Headers come first, so that a template may name a source or glyph that is declared below it. */
static void read_lines(struct loader *loader)
{
	struct block *blocks = loader->blocks = xcalloc(loader->lines.count, sizeof *blocks);
	const struct ini_line *lines = loader->lines.items;
	struct error error;

	for (size_t i = 0; i < loader->lines.count; i++) {
		if (lines[i].is_header && *lines[i].key &&
		    !open_block(loader, &lines[i], &blocks[i], &error)) {
			mistakes_add(loader->mistakes, lines[i].at, "%s", error.text);
			blocks[i].section = NULL;
		}
	}
	for (const struct section *const *each = config_sections(); *each; each++)
		if (is_own(loader->config, *each) && (*each)->prepare)
			(*each)->prepare(loader);
	if (lines)
		read_keys(loader);
	for (size_t i = 0; lines && i < loader->lines.count; i++)
		if (blocks[i].section)
			check_required_keys(loader, &blocks[i], lines[i].at);
}

/* Runs check() or note(), which may be NULL, for all settings that the files give or imply. */
static void run_hook(struct loader *loader, const struct section_settings *settings,
		     void (*hook)(const struct loader *loader, void *settings))
{
	if (!hook)
		return;
	loader->section = settings->section->name;
	loader->name = "";
	if (!settings->section->limit) {
		hook(loader, settings->items);
		return;
	}
	for (size_t i = 0; i < loader->lines.count; i++) {
		if (loader->blocks[i].section == settings->section) {
			loader->name = loader->blocks[i].name;
			hook(loader, item_at(settings, loader->blocks[i].index));
		}
	}
}

static void note_keys_without_effect(const struct loader *loader, const struct section *section)
{
	const struct block *block = NULL;
	struct error impossible;
	int number;

	for (size_t i = 0; section->no_effect && i < loader->lines.count; i++) {
		const struct ini_line *line = &loader->lines.items[i];

		if (line->is_header)
			block = &loader->blocks[i];
		if (line->is_header || !block || block->section != section)
			continue;

		const struct key *key = key_find(section, line->key, &number, &impossible);
		const char *reason = section->no_effect(
			loader->config, item_at(block->settings, block->index), key->name);

		if (reason)
			loader_note(loader, line, "%s has no effect: %s", line->key, reason);
	}
}

static void check_sections(struct loader *loader)
{
	const struct section_settings *all = loader->config->sections;

	for (size_t i = 0; config_sections()[i]; i++) {
		if (!is_own(loader->config, all[i].section))
			continue;
		run_hook(loader, &all[i], all[i].section->check);
		if (all[i].section->check_all)
			all[i].section->check_all(loader);
	}
	for (size_t i = 0; loader->mistakes->count == 0 && config_sections()[i]; i++) {
		if (!is_own(loader->config, all[i].section))
			continue;
		note_keys_without_effect(loader, all[i].section);
		run_hook(loader, &all[i], all[i].section->note);
	}
}

/* Takes over config. Returns it, or NULL if there are mistakes. */
static struct config *read_texts(struct config *config, const struct config_text *texts,
				 size_t count, const char *instance, struct mistakes *mistakes)
{
	struct loader loader = { config, mistakes, instance, .seen = allocated(json_object()) };
	AUTO(strings) decoded = { xcalloc(count, sizeof(char *)), count };

	for (size_t i = 0; i < count; i++) {
		decoded.items[i] = text_from_file(texts[i].bytes, texts[i].length);
		ini_split(decoded.items[i], (struct location){ texts[i].path, i, 0 }, &loader.lines,
			  mistakes);
	}
	read_lines(&loader);
	check_sections(&loader);
	free(loader.blocks);
	json_decref(loader.seen);
	ini_lines_free(&loader.lines);
	if (mistakes->count == 0)
		return config;
	config_free(config);
	return NULL;
}

struct config *config_parse(const struct config_text *texts, size_t count, const char *instance,
			    struct mistakes *mistakes)
{
	struct config *config = xcalloc(1, sizeof *config);
	struct section_settings *settings = config->sections;

	config->references = 1;
	config->headers = allocated(json_object());
	for (const struct section *const *each = config_sections(); *each; each++, settings++) {
		settings->section = *each;
		if ((*each)->limit || !(*each)->keys)
			continue;
		settings->items = (*each)->size ? xcalloc(1, (*each)->size) : (void *)config;
		settings->count = 1;
		set_defaults(config, *each, settings->items);
	}
	return read_texts(config, texts, count, instance, mistakes);
}

struct config *config_extend(struct config *base, const struct config_text *text,
			     struct mistakes *mistakes)
{
	struct config *config = xcalloc(1, sizeof *config);

	*config = *base;
	config->base = config_share(base);
	config->references = 1;
	config->pages = (struct saved_pages){ 0 };
	config->notes = (struct strings){ 0 };
	config->headers = NULL;
	config->owned = NULL;
	config->owned_count = 0;
	for (size_t i = 0; config_sections()[i]; i++) {
		struct section_settings *settings = &config->sections[i];
		size_t size = settings->section->size;

		settings->inherited = settings->count;
		if (settings->section->may_be_saved && settings->count)
			settings->items = memcpy(xcalloc(settings->count, size), settings->items,
						 settings->count * size);
	}
	return read_texts(config, text, 1, NULL, mistakes);
}

struct config *config_share(struct config *config)
{
	config->references++;
	return config;
}

static void free_settings(struct config *config, struct section_settings *settings)
{
	const struct section *section = settings->section;

	if (!is_own(config, section))
		return;
	for (size_t i = settings->inherited; section->release && i < settings->count; i++)
		section->release(item_at(settings, i));
	if (section->size)
		free(settings->items);
}

void config_free(struct config *config)
{
	for (struct config *base; config && !--config->references; config = base) {
		base = config->base;
		for (size_t i = 0; config_sections()[i]; i++)
			free_settings(config, &config->sections[i]);
		pages_free(&config->pages);
		strings_free(&config->notes);
		json_decref(config->headers);
		for (size_t i = 0; i < config->owned_count; i++)
			free(config->owned[i]);
		free(config->owned);
		free(config);
	}
}
