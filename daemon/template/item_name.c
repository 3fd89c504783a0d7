#include "template/item_name.h"

#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "proto/base/str.h"
#include "proto/base/words.h"
#include "template/entity_set.h"

#define AREA_PREFIX "area:"
#define STATES_PREFIX "states."
#define ID_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789_"

void template_quote(const char *text, struct strbuf *out)
{
	strbuf_putc(out, '\'');
	for (; *text; text++)
		if (strchr("'\\{}\n\t", *text))
			strbuf_printf(out, "\\x%02x", (unsigned)*text);
		else
			strbuf_putc(out, *text);
	strbuf_putc(out, '\'');
}

char *item_name_head(const char *text)
{
	return xstrndup(text, strcspn(text, ".["));
}

void item_name_free(struct item_name *name)
{
	free(name->subject);
	free(name->reads);
	for (size_t i = 0; i < name->field_count; i++)
		free(name->fields[i]);
}

/* Takes one .field, ['field'] or [0] off *rest, for free(); NULL if none comes next. */
static char *take_field(const char **rest, bool *is_index)
{
	const char *at = *rest;
	bool is_quoted = *at == '[' && (at[1] == '\'' || at[1] == '"');
	const char *start = at + 1 + is_quoted, *end;

	*is_index = *at == '[' && !is_quoted;
	if (is_quoted)
		end = strchr(start, at[1]);
	else
		end = start +
		      (*is_index ? strspn(start, "0123456789") : strcspn(start, ".[]*, \t"));
	if (!strchr(".[", *at) || !end || end == start || (*at == '[' && end[is_quoted] != ']'))
		return NULL;
	*rest = end + is_quoted + (*at == '[');
	return xstrndup(start, (size_t)(end - start));
}

/* Adds the fields to the name, and to the expression that reads it. */
static bool take_fields(const char *rest, struct item_name *name, struct strbuf *reads)
{
	struct error no_identifier;
	bool is_index;

	while (*rest && name->field_count < MAX_ITEM_FIELDS) {
		char *field = take_field(&rest, &is_index);

		if (!field)
			return false;
		name->fields[name->field_count++] = field;
		if (is_index) {
			strbuf_printf(reads, "[%ld]", strtol(field, NULL, 10));
		} else if (check_identifier(field, &no_identifier)) {
			strbuf_printf(reads, ".%s", field);
		} else {
			strbuf_putc(reads, '[');
			template_quote(field, reads);
			strbuf_putc(reads, ']');
		}
	}
	return !*rest;
}

/* root is what stands before the subject, such as "var.". */
static bool parse_path(const char *text, const char *root, struct item_name *name)
{
	struct strbuf reads = { 0 };
	struct error no_identifier;

	text += strlen(root);
	name->subject = item_name_head(text);
	strbuf_printf(&reads, "%s%s", root, name->subject);

	bool ok = check_identifier(name->subject, &no_identifier) &&
		  take_fields(text + strlen(name->subject), name, &reads);

	name->reads = strbuf_take(&reads);
	return ok;
}

static bool parse_entity(const char *text, struct item_name *name)
{
	size_t domain = strcspn(text, "."), length = domain + (text[domain] != '\0');
	struct strbuf reads = { 0 };

	length += strcspn(text + length, ".[");
	name->subject = xstrndup(text, length);
	lower_ascii(name->subject);
	if (strchr(name->subject, '*')) {
		name->kind = ITEM_PATTERN;
		name->reads = memchr(text, '*', domain)
				      ? xstrdup(ALL_ENTITIES)
				      : xasprintf("%.*s.*", (int)domain, name->subject);
		return domain && !text[length] &&
		       !name->subject[strspn(name->subject, ID_CHARACTERS ".*")];
	}
	name->kind = ITEM_ENTITY;

	bool ok = entity_id_is_valid(name->subject) && take_fields(text + length, name, &reads) &&
		  name->field_count <= 1;

	strbuf_clear(&reads);
	strbuf_printf(&reads, "%s('%s'", name->field_count ? "state_attr" : "states",
		      name->subject);
	if (name->field_count) {
		strbuf_puts(&reads, ", ");
		template_quote(name->fields[0], &reads);
	}
	strbuf_putc(&reads, ')');
	name->reads = strbuf_take(&reads);
	return ok;
}

static bool parse(const char *text, bool head_is_source, struct item_name *name)
{
	if (has_prefix(text, AREA_PREFIX)) {
		text += strlen(AREA_PREFIX);
		*name = (struct item_name){ ITEM_AREA,
					    .subject = xstrdup(text + strspn(text, " ")) };
		return *name->subject;
	}
	if (has_prefix(text, "var.")) {
		name->kind = ITEM_VARIABLE;
		return parse_path(text, "var.", name);
	}
	if (has_prefix(text, "sys.")) {
		name->kind = ITEM_FACT;
		return parse_path(text, "sys.", name) && !name->field_count;
	}
	if (has_prefix(text, STATES_PREFIX) && strchr(text + strlen(STATES_PREFIX), '.'))
		return parse_entity(text + strlen(STATES_PREFIX), name);
	/* What cannot be an entity is taken for a source, so that the error can say so. */
	if (head_is_source || text[strcspn(text, ".[")] != '.')
		return parse_path(text, "", name);
	return parse_entity(text, name);
}

bool item_name_parse(const char *text, bool head_is_source, struct item_name *out,
		     struct error *error)
{
	*out = (struct item_name){ .kind = ITEM_SOURCE };
	return (strlen(text) <= MAX_ITEM_NAME_BYTES && !strchr(text, '\n') &&
		parse(text, head_is_source, out)) ||
	       refuse(error,
		      "\"%.70s\" is no item; write it like sensor.outside, kitchen.humidity as "
		      "Air, sensor.*_battery or area:kitchen",
		      text);
}
