/* The text between tags, and the marks that open and close them. */
#include <string.h>

#include "proto/base/alloc.h"
#include "template/parse/parser.h"
#include "text/text.h"

#define BLANKS " \t\r"
#define SPACES " \t\r\n"
#define STATEMENT_ENDS "%} -%} +%}"
#define EXPRESSION_ENDS "}} -}}"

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

/* Just past the tag, without parsing it; the end of the text if it is not closed. */
static const char *skip_tag(const char *tag)
{
	if (tag[1] == '#') {
		const char *end = strstr(tag + 2, "#}");

		return end ? end + 2 : tag + strlen(tag);
	}

	struct token token = first_in_tag(tag);

	while (token.kind != TOKEN_END &&
	       !token_is_among(token, tag[1] == '%' ? STATEMENT_ENDS : EXPRESSION_ENDS))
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

static void close_tag(struct parser *parser, const char *spellings, const char *wanted)
{
	struct token closing = parser->token;

	if (token_is_among(closing, spellings))
		leave_tag(parser, closing.start + closing.length, *closing.start == '-');
	else
		parser_reject_token(parser, wanted);
}

void parse_tag_end(struct parser *parser)
{
	close_tag(parser, STATEMENT_ENDS, "\"%}\"");
}

static struct node *parse_braces(struct parser *parser)
{
	parser->token = first_in_tag(parser->text);

	struct node *node = parse_expression(parser);

	close_tag(parser, EXPRESSION_ENDS, "\"}}\"");
	return node;
}

static void skip_comment(struct parser *parser)
{
	const char *end = strstr(parser->text + 2, "#}");

	if (end)
		leave_tag(parser, end + 2, end[-1] == '-');
	else
		parser_fail(parser, parser->text, "a comment is not closed; end it with #}");
}

struct node *parse_raw(struct parser *parser, struct token keyword)
{
	parse_tag_end(parser);

	const char *tag = parser->failed ? NULL : strstr(parser->text, "{%");

	while (tag && !token_is(first_in_tag(tag), "endraw"))
		tag = strstr(tag + 2, "{%");
	if (!tag)
		return parser_fail(parser, keyword.start,
				   "this raw is not closed; end it with {%% endraw %%}");

	struct node *text = text_before(parser, tag);

	parser->token = token_after(first_in_tag(tag));
	parse_tag_end(parser);
	return text ? text : parser_text(parser, xstrdup(""));
}

struct node *parse_block(struct parser *parser)
{
	struct node *block = parser_node(parser, STATEMENT_BLOCK), **tail = &block->operands;

	while (!parser->failed) {
		const char *tag = find_tag(parser->text);

		*tail = text_before(parser, tag);
		if (*tail)
			tail = &(*tail)->sibling;
		parser->token = *tag ? first_in_tag(tag) : token_first(tag);
		if (!*tag || (tag[1] == '%' && token_ends_block(parser->token)))
			break;
		if (tag[1] == '#') {
			skip_comment(parser);
		} else {
			*tail = tag[1] == '%' ? parse_statement(parser) : parse_braces(parser);
			tail = &(*tail)->sibling;
		}
	}
	return block;
}

struct node *parse_template(struct parser *parser)
{
	struct node *body = parse_block(parser);

	body->is_folded = !parser->failed && is_folded(parser->template->text);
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
	if (parser->token.kind != TOKEN_END)
		parser_reject_token(parser, "the end of the condition");
	return body;
}
