#include "board/formula.h"

#include <stdlib.h>
#include <string.h>

#include "text/text.h"

/* Combining marks make a character any number of bytes long, so bytes need a bound too. */
enum { MAX_TEXT_BYTES = 4 * MAX_LINE_BYTES };

static bool within_limit(const char *text, struct error *error)
{
	size_t bytes = strlen(text);

	if (bytes <= MAX_TEXT_CHARACTERS ||
	    (bytes <= MAX_TEXT_BYTES && text_count(text) <= MAX_TEXT_CHARACTERS))
		return true;
	return refuse_as(error, ERROR_TOO_LONG,
			 "the text is past the limit of %d characters in a row or message; "
			 "shorten it",
			 MAX_TEXT_CHARACTERS);
}

char *limited_text(const char *bytes, struct error *error)
{
	char *text = text_clean(bytes, strlen(bytes));

	if (within_limit(text, error))
		return text;
	free(text);
	return NULL;
}

static bool compile(struct formula *formula, const struct compiler *compiler, struct error *error)
{
	struct template *template =
		formula->kind == FORMULA_CONDITION
			? template_parse_condition(formula->source, compiler->scope, error)
			: template_parse(formula->source, compiler->scope, error);

	if (!template)
		return false;
	if (!store_watch(compiler->store, template, compiler->now, error)) {
		template_free(template);
		return false;
	}
	formula->template = template;
	return true;
}

bool formula_make(struct formula *out, enum formula_kind kind, const char *bytes,
		  const struct compiler *compiler, struct error *error)
{
	*out = (struct formula){ 0 };
	if (!bytes || !*bytes || (kind == FORMULA_CONDITION && !bytes[strspn(bytes, " \t")]))
		return true;

	struct formula made = { .kind = kind, .source = limited_text(bytes, error) };

	if (!made.source)
		return false;
	if (kind != FORMULA_TEXT && !compile(&made, compiler, error) && !compiler->lenient) {
		free(made.source);
		return false;
	}
	*out = made;
	return true;
}

void formula_retry(struct formula *formula, const struct compiler *compiler)
{
	struct error still_broken;

	if (formula->kind != FORMULA_TEXT && !formula->template)
		compile(formula, compiler, &still_broken);
}

void formula_free(struct formula *formula, struct store *store)
{
	store_unwatch(store, formula->template);
	template_free(formula->template);
	free(formula->source);
	*formula = (struct formula){ 0 };
}

void formula_render(const struct formula *row, struct evaluation *evaluation, struct pieces *out)
{
	if (row->template)
		template_render(row->template, evaluation, out);
	else if (row->source)
		pieces_add_text(out, row->kind == FORMULA_TEXT ? row->source : "--");
}

bool formula_holds(const struct formula *condition, struct evaluation *evaluation)
{
	if (!condition->source)
		return true;
	return condition->template && template_holds(condition->template, evaluation);
}
