/* A template as a whole: the text around its expressions, and running them in turn. */
#include "template/template.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/evaluate.h"
#include "template/parser.h"
#include "template/print.h"
#include "text/text.h"

#define SPACES " \t\r\n"

/* The next "{{", "{%" or "{#", or else the end. */
static const char *find_tag(const char *text)
{
	while (*text && (text[0] != '{' || !text[1] || !strchr("{%#", text[1])))
		text++;
	return text;
}

static void reject_statement(struct parser *parser, const char *tag)
{
	error_format(parser->error, ERROR_BAD_ARGUMENT,
		     "{%% %%} is not supported; write {{ x if condition else y }}");
	parser_blame(parser, tag);
}

/* Reads "{{ expression }}" and moves *text past it. */
static struct node *parse_braces(struct parser *parser, const char **text)
{
	parser->token = token_first(*text + 2 + ((*text)[2] == '-'));

	struct node *node = parse_expression(parser);
	struct token closing = parser->token;

	if (!node)
		return NULL;
	if (!token_is(closing, "}}") && !token_is(closing, "-}}")) {
		parser_reject_token(parser, "\"}}\"");
		return NULL;
	}
	*text = closing.start + closing.length;
	if (*closing.start == '-')
		*text += strspn(*text, SPACES);
	return node;
}

static bool skip_comment(struct parser *parser, const char **text)
{
	const char *end = strstr(*text + 2, "#}");

	if (!end) {
		error_format(parser->error, ERROR_BAD_ARGUMENT,
			     "a comment is not closed; end it with #}");
		parser_blame(parser, *text);
		return false;
	}
	*text = end + 2 + (end[-1] == '-' ? strspn(end + 2, SPACES) : 0);
	return true;
}

static bool parse_parts(struct parser *parser)
{
	struct node **tail = &parser->template->parts;

	for (const char *text = parser->template->source; *text;) {
		const char *tag = find_tag(text), *end = tag;

		while (*tag && tag[2] == '-' && end > text && strchr(SPACES, end[-1]))
			end--;
		if (end > text) {
			*tail = parser_text(parser, text_clean(text, (size_t)(end - text)));
			tail = &(*tail)->sibling;
		}
		text = tag;
		if (!*tag)
			break;
		if (tag[1] == '%') {
			reject_statement(parser, tag);
			return false;
		}
		if (tag[1] == '#') {
			if (!skip_comment(parser, &text))
				return false;
			continue;
		}
		*tail = parse_braces(parser, &text);
		if (!*tail)
			return false;
		tail = &(*tail)->sibling;
	}
	return true;
}

static bool parse_condition(struct parser *parser)
{
	struct template *template = parser->template;
	const char *text = template->source + strspn(template->source, SPACES);

	if (strncmp(text, "{%", 2) == 0) {
		reject_statement(parser, text);
		return false;
	}
	if (strncmp(text, "{{", 2) == 0) {
		template->parts = parse_braces(parser, &text);
		parser->token = token_first(text);
	} else {
		parser->token = token_first(text);
		template->parts = parse_expression(parser);
	}
	if (!template->parts)
		return false;
	if (parser->token.kind != TOKEN_END)
		parser_reject_token(parser, "the end of the condition");
	return parser->token.kind == TOKEN_END;
}

static struct template *parse_with(bool (*parse)(struct parser *), const char *text,
				   const struct scope *scope, struct error *error)
{
	struct template *template = xcalloc(1, sizeof *template);
	struct parser parser = { .template = template, .scope = scope, .error = error };

	template->source = xstrdup(text);
	if (parse(&parser))
		return template;
	template_free(template);
	return NULL;
}

struct template *template_parse(const char *text, const struct scope *scope, struct error *error)
{
	return parse_with(parse_parts, text, scope, error);
}

struct template *template_parse_condition(const char *text, const struct scope *scope,
					  struct error *error)
{
	return parse_with(parse_condition, text, scope, error);
}

struct template *template_parse_spark(const struct spark *spark)
{
	struct error error;
	struct template *template = parse_with(parse_condition, spark->expression, NULL, &error);

	assert(template); /* it has been parsed once already */
	return template;
}

void template_free(struct template *template)
{
	if (!template)
		return;
	while (template->newest) {
		struct node *node = template->newest;

		template->newest = node->older;
		free(node->text);
		free(node);
	}
	for (size_t i = 0; i < template->spark_count; i++)
		free(template->sparks[i].expression);
	free(template->sparks);
	free(template->source);
	free(template);
}

const char *template_source(const struct template *template)
{
	return template->source;
}

bool template_reads(const struct template *template, enum value_origin origin, const char *name)
{
	static const enum node_kind kinds[] = { [ORIGIN_SOURCE] = NODE_SOURCE,
						[ORIGIN_VARIABLE] = NODE_VARIABLE,
						[ORIGIN_MACHINE] = NODE_FACT };

	for (const struct node *node = template->newest; node; node = node->older)
		if (node->kind == kinds[origin] && (!name || strcmp(node->text, name) == 0))
			return true;
	return false;
}

const struct spark *template_spark(const struct template *template, size_t index)
{
	return index < template->spark_count ? &template->sparks[index] : NULL;
}

/* Copies as much as *room allows, which bounds a row however many expressions it has. */
static char *copy_within(const char *text, size_t *room)
{
	size_t length = print_fitting_bytes(text, *room);

	*room = text[length] ? 0 : *room - length;
	return xstrndup(text, length);
}

static void add_text(const char *text, size_t *room, struct pieces *out)
{
	char *copy = copy_within(text, room);

	pieces_add_text(out, copy);
	free(copy);
}

static void add_piece(struct piece piece, size_t *room, struct pieces *out)
{
	if (piece.kind == PIECE_TEXT) {
		add_text(piece.text, room, out);
		return;
	}
	if (piece.text)
		piece.text = copy_within(piece.text, room);
	if (piece.samples)
		piece.samples = memcpy(xcalloc(SPARK_SAMPLES, sizeof(float)), piece.samples,
				       SPARK_SAMPLES * sizeof(float));
	pieces_add(out, piece);
}

void template_render(const struct template *template, struct evaluation *evaluation,
		     struct pieces *out)
{
	size_t room = MAX_BUILT_TEXT_BYTES;

	for (const struct node *part = template->parts; part && room; part = part->sibling) {
		struct run run = { .evaluation = evaluation, .template = template };
		struct value value = evaluate(&run, part);

		if (value.kind == VALUE_PIECES)
			for (size_t i = 0; i < value.count; i++)
				add_piece(value.pieces[i], &room, out);
		else
			add_text(print_shown(&run, &value), &room, out);
		run_end(&run);
	}
}

bool template_holds(const struct template *condition, struct evaluation *evaluation)
{
	struct run run = { .evaluation = evaluation, .template = condition };
	struct value value = condition->parts ? evaluate(&run, condition->parts) : MISSING;
	bool holds = value_is_true(&run, &value);

	run_end(&run);
	return holds;
}

double template_measure(const struct template *expression, struct evaluation *evaluation)
{
	struct run run = { .evaluation = evaluation, .template = expression };
	struct value value = evaluate(&run, expression->parts);
	double level = NAN;

	value_as_level(&run, &value, &level);
	run_end(&run);
	return level;
}
