/* Edits a number, a text or an address, a character at a time, with up, down and enter. The end of
 * a number or a text is one more character to choose, and enter on it finishes. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "services/lcdproc/menu/menu.h"

static const char digits[] = "0123456789";

/* While it is edited, each field of an address has all its digits. */
static const struct address_form {
	int fields, width, base, greatest;
	char separator;
} v4 = { 4, 3, 10, 0xff, '.' }, v6 = { 8, 4, 16, 0xffff, ':' };

static const struct address_form *form_of(const struct client_item *item)
{
	return item->is_v6 ? &v6 : &v4;
}

static int read_field(const char *text, const struct address_form *form, int index)
{
	return (int)strtol(text + (ptrdiff_t)index * (form->width + 1), NULL, form->base);
}

static void write_field(char *text, const struct address_form *form, int index, int value)
{
	char *field = text + (ptrdiff_t)index * (form->width + 1);

	for (int place = form->width; place-- > 0; value /= form->base)
		field[place] = "0123456789abcdef"[value % form->base];
	field[form->width] = (char)(index + 1 < form->fields ? form->separator : '\0');
}

/* A value that is not an address starts as zeros. */
static void start_address(char *text, const struct client_item *item)
{
	const char *value = item_text(item, TEXT_VALUE);
	uint16_t fields[8] = { 0 };

	if (item->is_v6 && inet_pton(AF_INET6, value, fields) != 1)
		memset(fields, 0, sizeof fields);
	for (int i = 0; i < form_of(item)->fields; i++) {
		char *end;
		long field = item->is_v6 ? ntohs(fields[i]) : strtol(value, &end, 10);

		if (!item->is_v6)
			value = end + (*end == '.');
		write_field(text, form_of(item), i,
			    field >= 0 && field <= form_of(item)->greatest ? (int)field : 0);
	}
}

/* Where a number may be negative, it always has a sign to edit. Returns its length. */
static int format_number(char *out, size_t size, const struct client_item *item, int number)
{
	return snprintf(out, size, item->least < 0 ? "%+d" : "%d", number);
}

static int longest_text(const struct client_item *item)
{
	if (item->type == ITEM_NUMERIC)
		return (int)latest(format_number(NULL, 0, item, item->least),
				   format_number(NULL, 0, item, item->greatest));
	return (int)latest(0, earliest(item->greatest, LCDPROC_MAX_ID_BYTES));
}

void editor_start(struct item_editor *editor, const struct client_item *item)
{
	*editor = (struct item_editor){ 0 };
	if (item->type == ITEM_NUMERIC)
		format_number(editor->text, sizeof editor->text, item, item->value);
	else if (item->type == ITEM_ALPHA)
		snprintf(editor->text, sizeof editor->text, "%.*s", longest_text(item),
			 item_text(item, TEXT_VALUE));
	else if (item->type == ITEM_IP)
		start_address(editor->text, item);
}

static void step_address(struct item_editor *editor, const struct address_form *form, bool up)
{
	int index = editor->position / (form->width + 1), step = up ? 1 : -1;

	for (int place = editor->position % (form->width + 1) + 1; place < form->width; place++)
		step *= form->base;

	int value = read_field(editor->text, form, index) + step;

	if (value < 0 || value > form->greatest)
		value = up ? 0 : form->greatest;
	write_field(editor->text, form, index, value);
}

/* The alphabet's own terminator stands for the end of the text. What follows the end is kept, so
 * that stepping past it loses nothing. */
static void step_character(char *character, const char *alphabet, bool up)
{
	size_t count = strlen(alphabet) + 1;
	const char *found = strchr(alphabet, *character);
	size_t index = found ? (size_t)(found - alphabet) + (up ? 1 : count - 1) : count - 1;

	*character = alphabet[index % count];
}

static char *alphabet_of(const struct client_item *item)
{
	return xasprintf("%s%s%s%s", item->has_capitals ? "ABCDEFGHIJKLMNOPQRSTUVWXYZ" : "",
			 item->has_small_letters ? "abcdefghijklmnopqrstuvwxyz" : "",
			 item->has_digits ? digits : "",
			 item->texts[TEXT_EXTRA] ? item->texts[TEXT_EXTRA] : "-./");
}

void editor_step(struct item_editor *editor, const struct client_item *item, bool up)
{
	char *character = &editor->text[editor->position];

	editor->refused = false;
	if (item->type == ITEM_IP) {
		step_address(editor, form_of(item), up);
	} else if (editor->position >= longest_text(item)) {
		editor->refused = true;
		editor->position = 0;
	} else if (item->type == ITEM_ALPHA) {
		AUTO_FREE char *alphabet = alphabet_of(item);

		step_character(character, alphabet, up);
	} else if (item->least < 0 && editor->position == 0) {
		*character = *character == '-' ? '+' : '-';
	} else {
		step_character(character, digits, up);
	}
}

static char *enter_address(struct item_editor *editor, const struct address_form *form)
{
	struct strbuf address = { 0 };
	char next = editor->text[editor->position + 1];

	if (next) {
		editor->position += next == form->separator ? 2 : 1;
		return NULL;
	}
	for (int i = 0; i < form->fields; i++) {
		if (i > 0)
			strbuf_putc(&address, form->separator);
		strbuf_printf(&address, form == &v6 ? "%x" : "%d",
			      read_field(editor->text, form, i));
	}
	return strbuf_take(&address);
}

char *editor_enter(struct item_editor *editor, const struct client_item *item)
{
	char *end;

	if (item->type == ITEM_IP)
		return enter_address(editor, form_of(item));
	if (editor->text[editor->position]) {
		editor->position++;
		return NULL;
	}
	if (item->type == ITEM_ALPHA) {
		editor->refused = editor->position < item->least;
		return editor->refused ? NULL : xstrdup(editor->text);
	}

	long long number = strtoll(editor->text, &end, 10);

	editor->refused = end == editor->text || number < item->least || number > item->greatest;
	if (editor->refused && end != editor->text)
		editor->position = 0;
	return editor->refused ? NULL : xasprintf("%lld", number);
}
