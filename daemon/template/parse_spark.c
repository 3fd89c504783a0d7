/* `spark`, whose input is also recorded apart from the template. */
#include "proto/base/alloc.h"
#include "proto/base/words.h"
#include "template/number.h"
#include "template/parser.h"

static bool read_window(struct parser *parser, const struct node *node, msec *window)
{
	struct strbuf text = { 0 };

	if (node_is_literal(node, VALUE_TEXT))
		strbuf_puts(&text, node->text);
	else if (node_is_literal(node, VALUE_NUMBER))
		number_print(&text, node->number);
	else
		return refuse(parser->error, "spark needs a fixed window; write it like '1h'");

	bool valid = parse_duration(strbuf_text(&text), window, parser->error);

	strbuf_free(&text);
	return valid;
}

/* The tokens from start up to the `|` before name, one space apart. */
static char *spell_evenly(const char *start, struct token name)
{
	struct strbuf text = { 0 };

	for (struct token token = token_first(start); token_after(token).start < name.start;
	     token = token_after(token)) {
		strbuf_add(&text, token.start, token.length);
		strbuf_putc(&text, ' ');
	}
	return strbuf_take(&text);
}

struct node *parse_spark(struct parser *parser, struct node *input, const char *start,
			 struct token name, struct node *const arguments[])
{
	struct template *template = parser->template;
	msec window;

	if (parser->last_spark && parser->last_spark >= start)
		return parser_fail(parser, name.start,
				   "a spark cannot draw a spark; give it a number");
	if (parser->last_local && parser->last_local >= start)
		return parser_fail(parser, parser->last_local,
				   "a spark is recorded apart from its template, so it cannot use "
				   "this name; write the source itself, or a number");
	if (!read_window(parser, arguments[0], &window)) {
		parser_blame(parser, name.start);
		return NULL;
	}

	struct node *node = parser_node(parser, NODE_SPARK);

	parser_span(parser, node, start);
	node->operands = input;
	input->sibling = arguments[1];
	node->spark = template->spark_count++;
	template->sparks =
		xreallocarray(template->sparks, template->spark_count, sizeof *template->sparks);
	template->sparks[node->spark] =
		(struct spark){ spell_evenly(start, name), window, parser->reads_states };
	parser->last_spark = name.start;
	return node;
}
