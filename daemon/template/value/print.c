/* Values as text. */
#include <string.h>

#include "proto/base/alloc.h"
#include "template/entity.h"
#include "template/number.h"
#include "template/time/dates.h"
#include "text/text.h"

enum { STEPS_TO_PRINT_DATE = 8 };

void print_digits(const struct run *run, const char *digits, struct strbuf *out)
{
	size_t mark = strspn(digits, " +-0123456789"), start = out->length;

	strbuf_puts(out, digits);
	if (run->decimal_comma && digits[mark] == '.')
		out->data[start + mark] = ',';
}

static const char *digits_of(struct run *run, const struct value *number)
{
	struct strbuf digits = { 0 };

	if (number->text)
		return number->text;
	number_print(&digits, number->number);
	run_spend(run, 1 + digits.length / 2);
	return run_own(run, strbuf_take(&digits));
}

static void print_quoted(const struct run *run, const char *text, struct strbuf *out)
{
	char quote = strchr(text, '\'') && !strchr(text, '"') ? '"' : '\'';

	strbuf_putc(out, quote);
	for (; *text && out->length <= run->max_text; text++) {
		if (*text == quote || *text == '\\')
			strbuf_putc(out, '\\');
		strbuf_putc(out, *text);
	}
	strbuf_putc(out, quote);
}

static void print_item(struct run *run, struct value item, struct strbuf *out)
{
	if (item.kind == VALUE_TEXT)
		print_quoted(run, item.text, out);
	else
		print_value(run, &item, out);
}

static void print_container(struct run *run, const struct value *container, struct strbuf *out)
{
	bool is_object = container->kind == VALUE_OBJECT;
	struct value all = is_object ? value_entries(run, container) : *container;

	if (!run_enter_list(run))
		return;
	strbuf_putc(out, is_object ? '{' : '[');
	for (size_t i = 0; i < all.count && out->length <= run->max_text; i++) {
		if (i)
			strbuf_puts(out, ", ");
		if (is_object) {
			print_item(run, value_item(run, &all, 2 * i), out);
			strbuf_puts(out, ": ");
		}
		print_item(run, value_item(run, &all, is_object ? 2 * i + 1 : i), out);
	}
	strbuf_putc(out, is_object ? '}' : ']');
	run_leave_list(run);
}

void print_value(struct run *run, const struct value *value, struct strbuf *out)
{
	const char *digits;

	switch (value->kind) {
	case VALUE_OMITTED:
	case VALUE_TEXT:
		strbuf_add(out, value->text, strnlen(value->text, run->max_text + 1));
		break;
	case VALUE_NONE:
		strbuf_puts(out, "None");
		break;
	case VALUE_BOOL:
		strbuf_puts(out, value->number != 0 ? "True" : "False");
		break;
	case VALUE_NUMBER:
		digits = digits_of(run, value);
		print_digits(run, digits + (value->number == 0 && *digits == '-'), out);
		break;
	case VALUE_LIST:
	case VALUE_OBJECT:
		print_container(run, value, out);
		break;
	case VALUE_ENTITY:
		strbuf_printf(out, "<state %s=%s>", value->entity->id, value->entity->state);
		break;
	case VALUE_DATETIME:
	case VALUE_DATE:
	case VALUE_TIME:
	case VALUE_TIMEDELTA:
		run_spend(run, STEPS_TO_PRINT_DATE);
		date_print(value, ' ', out);
		break;
	default:
		run->missing_shown++;
		strbuf_puts(out, MISSING_TEXT);
	}
}

const char *print_for_panel(struct run *run, const struct value *value)
{
	struct strbuf out = { 0 };

	print_value(run, value, &out);
	run_spend_on_text(run, out.length);

	char *text = run_own(run, strbuf_take(&out));

	text[text_bytes_within(text, run->max_text)] = '\0';
	return text;
}

const char *print_plain(struct run *run, const struct value *value)
{
	if (value->kind == VALUE_NUMBER)
		return digits_of(run, value);
	if (value->kind == VALUE_TEXT)
		return value->text;

	/* A payload that is JSON is searched as far as one that is not. Were it cut, the answer
	 * could be wrong, so one that prints longer than any payload spends the budget. */
	size_t max_text = run->max_text;
	struct strbuf out = { 0 };

	run->max_text = MAX_PAYLOAD_BYTES;
	print_value(run, value, &out);
	run->max_text = max_text;
	if (!run_spend_on_text(run, out.length > MAX_PAYLOAD_BYTES ? SIZE_MAX : out.length))
		strbuf_clear(&out);
	return run_own(run, strbuf_take(&out));
}
