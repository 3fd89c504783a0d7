/* The text between tags, and the marks that open and close them. */
#include <string.h>

#include "proto/base/alloc.h"
#include "template/parse/parser.h"
#include "text/text.h"

#define BLANKS " \t\r"
#define SPACES " \t\r\n"

/* The next "{{", "{%" or "{#", or else the end. */
static const char *find_tag(const char *text)
{
	while (*text && (text[0] != '{' || !text[1] || !strchr("{%#", text[1])))
		text++;
	return text;
}

static struct token first_in_tag(const char *tag)
{
	return token_first(tag + 2 + (tag[2] == '-' || (tag[1] == '%' && tag[2] == '+')));
}

static bool closes_statement(struct token token)
{
	return token_is(token, "%}") || token_is(token, "-%}") || token_is(token, "+%}");
}

static bool closes_expression(struct token token)
{
	return token_is(token, "}}") || token_is(token, "-}}");
}

/* Just past the tag, without parsing it; the end of the text if it is not closed. */
static const char *skip_tag(const char *tag)
{
	if (tag[1] == '#') {
		const char *end = strstr(tag + 2, "#}");

		return end ? end + 2 : tag + strlen(tag);
	}

	struct token token = first_in_tag(tag);

	while (token.kind != TOKEN_END &&
	       !(tag[1] == '%' ? closes_statement(token) : closes_expression(token)))
		token = token_after(token);
	return token.start + token.length;
}

bool template_has_statement(const char *text)
{
	const char *tag = find_tag(text);

	while (*tag && tag[1] != '%')
		tag = find_tag(skip_tag(tag));
	return *tag;
}

/* YAML's `>` folds a template into one line, with a space for each line break. Home Assistant trims
 * the result, so the author never meant the spaces at its ends. */
static bool is_folded(const char *text)
{
	if (find_tag(text) != text || strchr(text, '\n') || !template_has_statement(text) ||
	    text[1] == '{')
		return false;
	for (const char *tag = text, *end; *tag; tag = find_tag(end)) {
		end = skip_tag(tag);
		if (tag[1] == '%' && ((tag > text && tag[-1] != ' ') || (*end && *end != ' ') ||
				      token_is(first_in_tag(tag), "raw")))
			return false;
	}
	return true;
}

/* A line with nothing but statements and comments prints nothing, not even its line break. If the
 * tag begins such a line, notes the line's end and returns its start. Otherwise returns the tag. */
static const char *note_tag_line(struct parser *parser, const char *tag)
{
	const char *source = parser->template->text, *start = tag, *end = tag;
	bool is_raw = false;

	while (start > source && strchr(BLANKS, start[-1]))
		start--;
	if (!*tag || tag < parser->tag_line_end || (start > source && start[-1] != '\n'))
		return tag;
	while (!is_raw && end[0] == '{' && (end[1] == '%' || end[1] == '#')) {
		is_raw = end[1] == '%' && token_is(first_in_tag(end), "raw");
		end = skip_tag(end);
		end += strspn(end, BLANKS);
	}
	if (*end ? *end != '\n' : start == source)
		return tag;
	parser->tag_line_end = end + (*end == '\n');
	return start;
}

/* The text up to the tag, less what is trimmed. */
static struct node *text_before(struct parser *parser, const char *tag)
{
	const char *start =
		parser->text > parser->tag_line_end ? parser->text : parser->tag_line_end;
	const char *end = note_tag_line(parser, tag);

	while (*tag && tag[2] == '-' && end > start && strchr(SPACES, end[-1]))
		end--;
	parser->text = tag;
	if (end <= start)
		return NULL;

	struct node *node = parser_node(parser, STATEMENT_TEXT);

	node->text = text_clean(start, (size_t)(end - start));
	return node;
}

static void leave_tag(struct parser *parser, const char *end, bool trims)
{
	parser->text = end + (trims ? strspn(end, SPACES) : 0);
}

bool parse_tag_end(struct parser *parser)
{
	struct token closing = parser->token;

	if (!closes_statement(closing)) {
		parser_reject_token(parser, "\"%}\"");
		return false;
	}
	leave_tag(parser, closing.start + closing.length, *closing.start == '-');
	return true;
}

static struct node *parse_braces(struct parser *parser)
{
	parser->token = first_in_tag(parser->text);

	struct node *node = parse_expression(parser);
	struct token closing = parser->token;

	if (!node)
		return NULL;
	if (!closes_expression(closing)) {
		parser_reject_token(parser, "\"}}\"");
		return NULL;
	}
	leave_tag(parser, closing.start + closing.length, *closing.start == '-');
	return node;
}

static bool skip_comment(struct parser *parser)
{
	const char *end = strstr(parser->text + 2, "#}");

	if (!end)
		return parser_fail(parser, parser->text, "a comment is not closed; end it with #}");
	leave_tag(parser, end + 2, end[-1] == '-');
	return true;
}

struct node *parse_raw(struct parser *parser, struct token keyword)
{
	if (!parse_tag_end(parser))
		return NULL;

	const char *tag = strstr(parser->text, "{%");

	while (tag && !token_is(first_in_tag(tag), "endraw"))
		tag = strstr(tag + 2, "{%");
	if (!tag)
		return parser_fail(parser, keyword.start,
				   "this raw is not closed; end it with {%% endraw %%}");

	struct node *text = text_before(parser, tag);

	parser->token = token_after(first_in_tag(tag));
	if (!parse_tag_end(parser))
		return NULL;
	return text ? text : parser_text(parser, xstrdup(""));
}

struct node *parse_block(struct parser *parser)
{
	struct node *block = parser_node(parser, STATEMENT_BLOCK), **tail = &block->operands;

	for (;;) {
		const char *tag = find_tag(parser->text);

		*tail = text_before(parser, tag);
		if (*tail)
			tail = &(*tail)->sibling;
		parser->token = *tag ? first_in_tag(tag) : token_first(tag);
		if (!*tag || (tag[1] == '%' && token_ends_block(parser->token)))
			return block;
		if (tag[1] == '#') {
			if (!skip_comment(parser))
				return NULL;
			continue;
		}
		*tail = tag[1] == '%' ? parse_statement(parser) : parse_braces(parser);
		if (!*tail)
			return NULL;
		tail = &(*tail)->sibling;
	}
}

struct node *parse_template(struct parser *parser)
{
	struct node *body = parse_block(parser);

	if (!body)
		return NULL;
	body->is_folded = is_folded(parser->template->text);
	if (parser->token.kind == TOKEN_END)
		return body;
	return parser_fail(
		parser, parser->token.start,
		"this \"%.*s\" belongs to no statement; remove it, or add the opening one",
		QUOTED(parser->token));
}

struct node *parse_condition(struct parser *parser)
{
	parser->text += strspn(parser->text, SPACES);
	if (strncmp(parser->text, "{%", 2) == 0)
		return parse_template(parser);

	struct node *body = parser_node(parser, STATEMENT_BLOCK);

	if (strncmp(parser->text, "{{", 2) == 0) {
		body->operands = parse_braces(parser);
		parser->token = token_first(parser->text);
	} else {
		parser->token = token_first(parser->text);
		body->operands = parse_expression(parser);
	}
	if (!body->operands)
		return NULL;
	if (parser->token.kind == TOKEN_END)
		return body;
	parser_reject_token(parser, "the end of the condition");
	return NULL;
}
