/* Filters and tests with a regular expression, as Home Assistant has them. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/collection.h"
#include "template/filters.h"
#include "template/operators.h"
#include "template/print.h"
#include "template/regex.h"

static struct search begin(const struct call *call, size_t any_case_position, bool anchored)
{
	struct run *run = call->run;

	return (struct search){ .regex =
					regex_compile(run, call_text(call, 0, ""),
						      call_flag(call, any_case_position), anchored),
				.text = print_plain(run, &call->input) };
}

static struct value matches(const struct call *call, bool anchored)
{
	struct search search = begin(call, 1, anchored);

	if (!search.regex)
		return MISSING;

	bool found = search_next(&search);

	return search.failed ? MISSING : value_bool(found);
}

static struct value test_search(const struct call *call)
{
	return matches(call, false);
}

static struct value test_match(const struct call *call)
{
	return matches(call, true);
}

/* Reads what follows a backslash if it is 1, 12, g<1> or g<name>; otherwise gives -1. */
static long read_group(const struct regex *regex, const char **text)
{
	bool bracketed = strncmp(*text, "g<", 2) == 0;
	const char *start = *text + (bracketed ? 2 : 0);
	size_t length = bracketed ? strcspn(start, ">") : strspn(start, "0123456789");

	if (!length || (bracketed && !start[length]))
		return -1;
	if (!bracketed && length > 2)
		length = 2;

	char *name = xstrndup(start, length);
	long group = isdigit((unsigned char)*name) ? strtol(name, NULL, 10)
						   : regex_group_number(regex, name);

	free(name);
	*text = start + length + bracketed;
	return group >= 0 && (size_t)group <= regex_group_count(regex) ? group : -1;
}

/* False if the replacement names a group that there is not. */
static bool expand(struct run *run, const struct search *search, const char *replacement,
		   struct strbuf *out)
{
	static const char letters[] = "nt\\", meanings[] = "\n\t\\";

	run_spend(run, 1 + strlen(replacement) / 2);
	while (*replacement && out->length <= run->most_text) {
		char byte = *replacement++;
		const char *escape =
			byte == '\\' && *replacement ? strchr(letters, *replacement) : NULL;

		if (escape) {
			strbuf_putc(out, meanings[escape - letters]);
			replacement++;
		} else if (byte != '\\' || !isalnum((unsigned char)*replacement)) {
			strbuf_putc(out, byte);
		} else {
			long group = read_group(search->regex, &replacement);

			if (group < 0)
				return false;
			search_group(search, (size_t)group, out);
		}
	}
	return true;
}

static struct value filter_regex_replace(const struct call *call)
{
	struct search search = begin(call, 2, false);
	const char *replacement = call_text(call, 1, "");
	struct strbuf out = { 0 };
	size_t copied = 0;

	if (!search.regex)
		return MISSING;
	while (!search.failed && out.length <= call->run->most_text && search_next(&search)) {
		strbuf_add(&out, search.text + copied, search.start - copied);
		copied = search.end;
		search.failed = !expand(call->run, &search, replacement, &out);
	}
	strbuf_puts(&out, search.text + copied);

	struct value value = value_built(call->run, &out);

	return search.failed ? MISSING : value;
}

static struct value group_text(struct run *run, const struct search *search, size_t group)
{
	struct strbuf text = { 0 };

	search_group(search, group, &text);
	run_spend_on_text(run, text.length);
	return value_built(run, &text);
}

/* The match, its one group, or a list of its groups. */
static struct value finding(struct run *run, const struct search *search)
{
	size_t count = regex_group_count(search->regex);

	if (count < 2)
		return group_text(run, search, count);

	struct value *groups = run_alloc(run, count, sizeof *groups);

	for (size_t i = 0; i < count && !run_is_spent(run); i++)
		groups[i] = group_text(run, search, i + 1);
	return value_list(groups, count);
}

static struct value find_all(const struct call *call, size_t any_case_position)
{
	struct search search = begin(call, any_case_position, false);
	struct value list = value_list(NULL, 0);

	if (!search.regex)
		return MISSING;
	while (!run_is_spent(call->run) && search_next(&search))
		value_append(call->run, &list, finding(call->run, &search));
	return search.failed ? MISSING : list;
}

static struct value filter_regex_findall(const struct call *call)
{
	return find_all(call, 1);
}

static struct value filter_regex_findall_index(const struct call *call)
{
	struct value index = call->arguments[1] ? *call->arguments[1] : value_number(0);

	return subscript(call->run, find_all(call, 2), &index);
}

static const struct filter rows[] = {
	{ "search", "find, ignorecase", 1, AS_TEST, 0, test_search },
	{ "match", "find, ignorecase", 1, AS_TEST, 0, test_match },
	{ "regex_search", "find, ignorecase", 1, AS_FILTER, COMPARES, test_search },
	{ "regex_match", "find, ignorecase", 1, AS_FILTER, COMPARES, test_match },
	{ "regex_replace", "find, replace, ignorecase", 1, AS_FILTER, 0, filter_regex_replace },
	{ "regex_findall", "find, ignorecase", 1, AS_FILTER, 0, filter_regex_findall },
	{ "regex_findall_index", "find, index, ignorecase", 1, AS_FILTER, 0,
	  filter_regex_findall_index },
};

const struct filter_table regex_filters = { rows, ARRAY_LEN(rows) };
