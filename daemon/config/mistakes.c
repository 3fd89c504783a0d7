/* What reading a configuration finds. A mistake refuses it. A note is about something that is
 * allowed, but is probably not what its author wants. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/section.h"
#include "host/log.h"
#include "proto/base/alloc.h"

/* Notes go to the log at every start, and a thousand screens may share one cause. */
enum { MAX_MISTAKES = 500, MAX_NOTES = 50 };

static bool comes_after(const struct mistake *mistake, struct location at)
{
	return mistake->file_number != at.file_number ? mistake->file_number > at.file_number
						      : mistake->line > at.line;
}

void mistakes_add(struct mistakes *mistakes, struct location at, const char *format, ...)
{
	char text[768];
	va_list args;

	if (!mistakes)
		return;
	if (mistakes->count == MAX_MISTAKES) {
		mistakes->left_out++;
		return;
	}
	va_start(args, format);
	vsnprintf(text, sizeof text, format, args);
	va_end(args);

	size_t place = mistakes->count++;

	mistakes->items = xreallocarray(mistakes->items, mistakes->count, sizeof *mistakes->items);
	for (; place > 0 && comes_after(&mistakes->items[place - 1], at); place--)
		mistakes->items[place] = mistakes->items[place - 1];
	mistakes->items[place] =
		(struct mistake){ at.file_number, at.line,
				  at.line ? xasprintf("%s:%u: %s", at.file, at.line, text)
					  : xasprintf("%s: %s", at.file, text) };
}

void mistakes_report(const struct mistakes *mistakes)
{
	for (size_t i = 0; i < mistakes->count; i++)
		log_error("%s", mistakes->items[i].text);
	if (mistakes->left_out)
		log_error("and %zu more mistakes; is this the right file?", mistakes->left_out);
}

void mistakes_free(struct mistakes *mistakes)
{
	for (size_t i = 0; i < mistakes->count; i++)
		free(mistakes->items[i].text);
	free(mistakes->items);
	*mistakes = (struct mistakes){ 0 };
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

void loader_note(const struct loader *loader, const struct ini_line *line, const char *format, ...)
{
	struct strings *notes = &loader->config->notes;
	char text[512];
	va_list args;

	if (notes->count > MAX_NOTES)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof text, format, args);
	va_end(args);

	char *note = notes->count == MAX_NOTES ? xstrdup("further notes are left out")
		     : line ? xasprintf("%s:%u: %s", line->at.file, line->at.line, text)
			    : xstrdup(text);

	strings_add(notes, note);
}

static bool has_word(const char *words, const char *word)
{
	for (size_t length; *words; words += length + (words[length] == ' ')) {
		length = strcspn(words, " ");
		if (length == strlen(word) && strncasecmp(words, word, length) == 0)
			return true;
	}
	return false;
}

static void note_if_no_effect(const struct loader *loader, const struct section *section,
			      const void *settings, const struct ini_line *line)
{
	for (const struct no_effect_rule *rule = section->no_effect; rule->applies; rule++) {
		bool names_key = rule->keys ? has_word(rule->keys, line->key)
					    : strcasecmp(line->key, section->keys[0].name) != 0;

		if (names_key && rule->applies(loader->config, settings)) {
			loader_note(loader, line, "%s has no effect: %s", line->key, rule->reason);
			return;
		}
	}
}

void loader_note_section(const struct loader *loader, const struct section_settings *settings)
{
	const struct section *section = settings->section;
	size_t next = settings->inherited; /* the items are in the order of their headers */
	const char *item = NULL;	   /* NULL among the lines of another section */

	for (size_t i = 0; section->no_effect && i < loader->lines.count; i++) {
		const struct ini_line *line = &loader->lines.items[i];

		if (line->is_header && strcasecmp(line->key, section->name) == 0)
			item = settings->items + (section->limit ? next++ : 0) * section->size;
		else if (line->is_header)
			item = NULL;
		else if (item)
			note_if_no_effect(loader, section, item, line);
	}
	if (section->note)
		section->note(loader);
}

/* Those of the base come first. NULL past the last. */
static const char *note_at(const struct config *config, size_t index)
{
	size_t inherited = config->base ? config->base->notes.count : 0;

	if (index < inherited)
		return config->base->notes.items[index];
	return index - inherited < config->notes.count ? config->notes.items[index - inherited]
						       : NULL;
}

void config_hints(const struct config *config, struct strbuf *out)
{
	for (size_t i = 0; note_at(config, i); i++)
		strbuf_printf(out, "note: %s\n", note_at(config, i));
}

void config_log_notes(const struct config *config)
{
	for (size_t i = 0; note_at(config, i); i++)
		log_warning("%s", note_at(config, i));
}
