/* What reading a configuration finds. A mistake refuses it. A note is about something that is
 * allowed, but is probably not what its author wants. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "config/section.h"
#include "host/log.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"

/* Notes go to the log at every start, and a thousand screens may share one cause. */
enum { MAX_MISTAKES = 500, MAX_NOTES = 50 };
enum { MAX_MISTAKE_BYTES = 768 };

static bool comes_after(const struct mistake *mistake, struct location at)
{
	return mistake->file_number != at.file_number ? mistake->file_number > at.file_number
						      : mistake->line > at.line;
}

void mistakes_add(struct mistakes *mistakes, struct location at, const char *format, ...)
{
	char text[MAX_MISTAKE_BYTES];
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

	size_t place = mistakes->count;

	while (place > 0 && comes_after(&mistakes->items[place - 1], at))
		place--;
	ARRAY_INSERT(mistakes->items, mistakes->count, place,
		     { at.file_number, at.line,
		       at.line ? xasprintf("%s:%u: %s", at.file, at.line, text)
			       : xasprintf("%s: %s", at.file, text) });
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

void loader_blame(const struct loader *loader, const char *key, const char *format, ...)
{
	const struct ini_line *line = loader_line(loader, key);
	char text[MAX_MISTAKE_BYTES];
	va_list args;

	if (!line)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof text, format, args);
	va_end(args);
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
