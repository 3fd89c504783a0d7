#include "board/user_text.h"

#include <stdlib.h>
#include <string.h>

#include "items/items.h"
#include "proto/base/alloc.h"
#include "text/text.h"

/* Combining marks make a character any number of bytes long, so bytes need a bound too. */
enum { MAX_TEXT_BYTES = 4 * MAX_LINE_BYTES };

char *limited_text(const char *bytes, struct error *error)
{
	char *text = text_clean(bytes, strlen(bytes));
	size_t length = strlen(text);

	if (length <= MAX_TEXT_CHARACTERS ||
	    (length <= MAX_TEXT_BYTES && text_count(text) <= MAX_TEXT_CHARACTERS))
		return text;
	free(text);
	error_format(error, ERROR_TOO_LONG,
		     "the text is past the limit of %d characters in a row or message; "
		     "shorten it, or write a screen's template as rows, which may have %d KiB",
		     MAX_TEXT_CHARACTERS, MAX_PAGE_BYTES / 1024);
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

static bool compile(struct user_text *user_text, const struct compile_context *context,
		    struct error *error)
{
	enum user_text_kind kind = user_text->kind;
	struct template *template = (kind == USER_TEXT_CONDITION ? template_parse_condition
				     : kind == USER_TEXT_ITEMS	 ? items_parse
								 : template_parse)(
		user_text->text, context->scope, error);

	if (!template)
		return false;
	if (!store_watch(context->store, template, context->now, error)) {
		template_free(template);
		return false;
	}
	user_text->template = template;
	return true;
}

bool user_text_make(struct user_text *out, enum user_text_kind kind, const char *bytes,
		    const struct compile_context *context, struct error *error)
{
	*out = (struct user_text){ 0 };
	if (!bytes || !*bytes || (kind == USER_TEXT_CONDITION && !bytes[strspn(bytes, " \t")]))
		return true;

	struct user_text made = { .kind = kind,
				  .text = (kind >= USER_TEXT_PAGE ? limited_page
								  : limited_text)(bytes, error) };

	if (!made.text)
		return false;
	if (kind != USER_TEXT_PLAIN && !compile(&made, context, error)) {
		if (!context->lenient) {
			free(made.text);
			return false;
		}
		made.mistake = xstrdup(error->text);
	}
	*out = made;
	return true;
}

bool user_text_replace(struct user_text *user_text, enum user_text_kind kind, const char *text,
		       const struct compile_context *context, struct error *error)
{
	struct user_text made;

	if (!user_text_make(&made, kind, text, context, error))
		return false;
	user_text_free(user_text, context->store);
	*user_text = made;
	return true;
}

void user_text_set(struct user_text *user_text, enum user_text_kind kind, const char *text,
		   const struct compile_context *context)
{
	struct user_text old = *user_text;
	struct error checked_before;

	user_text_make(user_text, kind, text, context, &checked_before);
	user_text_free(&old, context->store);
}

void user_text_retry(struct user_text *user_text, const struct compile_context *context)
{
	struct error error;

	if (user_text->mistake)
		replace_text(&user_text->mistake,
			     compile(user_text, context, &error) ? NULL : xstrdup(error.text));
}

void user_text_free(struct user_text *user_text, struct store *store)
{
	store_unwatch(store, user_text->template);
	template_free(user_text->template);
	free(user_text->text);
	free(user_text->mistake);
	*user_text = (struct user_text){ 0 };
}

void user_text_render_raw(const struct user_text *row, struct evaluation *evaluation,
			  struct pieces *out)
{
	if (row->template)
		template_render(row->template, evaluation, out);
	else if (row->text)
		pieces_add_text(out, row->kind == USER_TEXT_PLAIN ? row->text : "--");
}

void user_text_render(const struct user_text *row, struct evaluation *evaluation,
		      struct pieces *out)
{
	struct rows rows = { 0 };

	*rows_add(&rows) = *out;
	user_text_render_raw(row, evaluation, rows.items);
	items_lay_out(&rows, &(struct items_style){ .form = ITEMS_IN_PLACE }, evaluation);
	*out = *rows.items;
	free(rows.items);
}

bool user_text_holds(const struct user_text *condition, struct evaluation *evaluation)
{
	if (!condition->text)
		return true;
	return condition->template && template_is_true(condition->template, evaluation);
}

char *user_text_to_string(const struct user_text *user_text, struct evaluation *evaluation)
{
	AUTO(strbuf) text = { 0 };

	if (user_text->template && template_render_text(user_text->template, evaluation, &text))
		return strbuf_take(&text);
	return NULL;
}

void user_text_render_page(const struct user_text *page, struct evaluation *evaluation,
			   struct rows *out)
{
	if (page->template) {
		template_render_rows(page->template, evaluation, MAX_PAGE_ROWS, out);
		return;
	}
	*out = (struct rows){ 0 };
	user_text_render_raw(page, evaluation, rows_add(out));
}

void user_text_evaluate(const struct user_text *user_text, struct evaluation *evaluation)
{
	AUTO(rows) rows = { 0 };

	if (user_text->kind == USER_TEXT_CONDITION)
		user_text_holds(user_text, evaluation);
	else
		user_text_render_page(user_text, evaluation, &rows);
	items_lay_out(&rows, &(struct items_style){ .form = ITEMS_AS_ROWS }, evaluation);
}
