#include "board/formula.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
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

char *limited_page(const char *bytes, struct error *error)
{
	if (strlen(bytes) <= MAX_PAGE_BYTES)
		return text_clean(bytes, strlen(bytes));
	error_format(error, ERROR_TOO_LONG, "the template is past the limit of %d KiB; shorten it",
		     MAX_PAGE_BYTES / 1024);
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

	struct formula made = { .kind = kind,
				.source = (kind == FORMULA_PAGE ? limited_page
								: limited_text)(bytes, error) };

	if (!made.source)
		return false;
	if (kind != FORMULA_TEXT && !compile(&made, compiler, error)) {
		if (!compiler->lenient) {
			free(made.source);
			return false;
		}
		made.mistake = xstrdup(error->text);
	}
	*out = made;
	return true;
}

bool formula_replace(struct formula *formula, enum formula_kind kind, const char *text,
		     const struct compiler *compiler, struct error *error)
{
	struct formula made;

	if (!formula_make(&made, kind, text, compiler, error))
		return false;
	formula_free(formula, compiler->store);
	*formula = made;
	return true;
}

void formula_retry(struct formula *formula, const struct compiler *compiler)
{
	struct error error;

	if (!formula->mistake)
		return;
	free(formula->mistake);
	formula->mistake = compile(formula, compiler, &error) ? NULL : xstrdup(error.text);
}

void formula_free(struct formula *formula, struct store *store)
{
	store_unwatch(store, formula->template);
	template_free(formula->template);
	free(formula->source);
	free(formula->mistake);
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

char *formula_text(const struct formula *formula, struct evaluation *evaluation)
{
	struct strbuf text = { 0 };

	if (formula->template && template_render_text(formula->template, evaluation, &text))
		return strbuf_take(&text);
	strbuf_free(&text);
	return NULL;
}

void formula_render_page(const struct formula *page, struct evaluation *evaluation,
			 struct rows *out)
{
	if (page->template) {
		template_render_rows(page->template, evaluation, MAX_PAGE_ROWS, out);
		return;
	}
	*out = (struct rows){ xcalloc(1, sizeof *out->items), 1 };
	formula_render(page, evaluation, out->items);
}

void formula_try(const struct formula *formula, struct evaluation *evaluation)
{
	struct rows rows = { 0 };

	if (formula->kind == FORMULA_CONDITION)
		formula_holds(formula, evaluation);
	else
		formula_render_page(formula, evaluation, &rows);
	rows_free(&rows);
}
