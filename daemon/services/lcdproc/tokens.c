#include "services/lcdproc/tokens.h"

#include <stdlib.h>
#include <string.h>

#include "services/lcdproc/draw.h"

static const char blanks[] = " \t";

static char unescape(char byte)
{
	static const char letters[] = "nrt", controls[] = "\n\r\t";
	const char *letter = strchr(letters, byte);

	return *(letter ? &controls[letter - letters] : &byte);
}

/* Decodes the word at *rest where it stands, and moves *rest past it. A quote may open inside a
 * word, and ends the word when it closes. */
static bool take_word(char **rest, struct error *error)
{
	char *in = *rest, *out = *rest;
	char closer = '\0';

	for (; *in && (closer ? *in != closer : !strchr(blanks, *in)); in++) {
		if (*in == '\\' && !in[1])
			return refuse(error, "the line ends in a backslash; write \\\\ for one");
		if (*in == '\\')
			*out++ = unescape(*++in);
		else if (!closer && (*in == '"' || *in == '{'))
			closer = *in == '"' ? '"' : '}';
		else
			*out++ = *in;
	}
	if (closer && !*in)
		return refuse(error,
			      "a closing %c is missing; write \\ before a quote that is text",
			      closer);
	*rest = *in ? in + 1 : in;
	*out = '\0';
	return true;
}

bool tokens_split(char *line, struct tokens *out, struct error *error)
{
	out->count = 0;
	for (line += strspn(line, blanks); *line; line += strspn(line, blanks)) {
		if (out->count == MAX_TOKENS)
			return refuse(
				error,
				"the line is past the limit of %d words; put text in {braces}",
				MAX_TOKENS);
		out->words[out->count++] = line;
		if (!take_word(&line, error))
			return false;
	}
	return true;
}

int token_number(const char *word)
{
	long number = strtol(word, NULL, 10);

	return (int)latest(-WIDGET_NUMBER_LIMIT, earliest(number, WIDGET_NUMBER_LIMIT));
}

bool token_is_option(const char *word, const char *name)
{
	return strcmp(word + (*word == '-'), name) == 0;
}
