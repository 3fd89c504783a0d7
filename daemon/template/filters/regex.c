/* Filters and tests with a regular expression, as Home Assistant has them. PCRE2 matches; its
 * memory and every step of a match are charged to the run's budget. */
#include <ctype.h>
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/filters/filters.h"
#include "template/filters/pattern.h"
#include "template/value/operators.h"

#define OPTIONS (PCRE2_UTF | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C | PCRE2_AUTO_CALLOUT)

enum {
	STEPS_PER_PATTERN_BYTE = 8,
	BYTES_PER_MATCHING_STEP = 4,
	BYTES_PER_SCANNING_STEP = 2048,
	PATTERN_BYTES_PER_WEIGHT = 128,
	MEMBERS_PER_WEIGHT = 6,
	LIST_BYTES_PER_WEIGHT = 32,
	BYTES_BESIDE_LISTS = 256, /* of a short pattern, when compiled */
	STEPS_PER_FOLDED_RANGE = 1024,
};

enum { ANCHORED = 1 }; /* the variant that matches only at the start */

/* Goes through the matches in a text. Start with regex and text. */
struct search {
	struct regex *regex;
	const char *text;
	size_t length;
	size_t start, end; /* of the last match */
	bool begun, failed;
};

struct regex {
	struct run *run;
	const char *written; /* as the template has it */
	struct pattern pattern;
	uint32_t options, group_count, back_references;
	size_t weight;	  /* of a step, as a long class or many groups make each slower */
	size_t look_back; /* the most characters that entering a group can go back */
	size_t longest_repeat;
	pcre2_code *code; /* or NULL */
	pcre2_match_context *context;
	pcre2_match_data *match;
	size_t position; /* in the subject, at the last step */
	struct regex *next_allocated;
};

/* NULL with *error set. A NULL compiler takes its memory from malloc(). */
static pcre2_code *compile(const char *pattern, uint32_t options, pcre2_compile_context *compiler,
			   struct error *error)
{
	PCRE2_UCHAR cause[128];
	PCRE2_SIZE offset;
	int number;
	pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, options,
					 &number, &offset, compiler);

	if (!code) {
		pcre2_get_error_message(number, cause, sizeof cause);
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the regular expression is faulty after %zu bytes: %s; a sign that is "
			     "meant as it stands needs \\\\ before it",
			     offset, (const char *)cause);
	}
	return code;
}

bool regex_check(const char *text, struct error *error)
{
	struct pattern pattern;

	if (!pattern_read(text, false, &pattern, error))
		return false;
	/* No budget covers loading, and the syntax is the same without the slow folding of case. */
	pattern_heed_case(&pattern);

	pcre2_code *code = compile(pattern.text, OPTIONS, NULL, error);
	bool compiles = code;

	pcre2_code_free(code);
	free(pattern.text);
	return compiles;
}

static void *allocate(size_t size, void *run)
{
	return run_try_alloc(run, size, 1);
}

static void free_nothing(void *memory, void *run)
{
	(void)memory;
	(void)run;
}

/* PCRE2's own limit counts steps but not how far each reads, and starts anew for each match. A
 * counted repeat, a back reference or a look behind can read far and then fail, without moving. */
static int charge_step(pcre2_callout_block *step, void *owner)
{
	struct regex *regex = owner;
	const char *item = regex->pattern.text + step->pattern_position;
	size_t here = step->current_position, left = step->subject_length - here;
	size_t read = here > regex->position ? here - regex->position : 0;
	size_t unseen = regex->back_references ? left / 8 : 0;

	if (memchr(item, '{', step->next_item_length))
		unseen += regex->longest_repeat;
	regex->position = here;
	read += (unseen < left ? unseen : left) + (*item == '(' ? regex->look_back : 0);
	return run_spend(regex->run, regex->weight * (1 + read / BYTES_PER_MATCHING_STEP))
		       ? 0
		       : PCRE2_ERROR_CALLOUT;
}

static void measure(struct regex *regex, const pcre2_code *code)
{
	uint32_t behind = 0;
	size_t compiled = 0;

	pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &regex->group_count);
	pcre2_pattern_info(code, PCRE2_INFO_BACKREFMAX, &regex->back_references);
	pcre2_pattern_info(code, PCRE2_INFO_MAXLOOKBEHIND, &behind);
	/* A range whose case is ignored compiles to a list of hundreds, which a step goes through.
	 */
	if (regex->pattern.folded_ranges)
		pcre2_pattern_info(code, PCRE2_INFO_SIZE, &compiled);

	size_t list_bytes = compiled > BYTES_BESIDE_LISTS ? compiled - BYTES_BESIDE_LISTS : 0;

	regex->weight = 1 + strlen(regex->pattern.text) / PATTERN_BYTES_PER_WEIGHT +
			list_bytes / LIST_BYTES_PER_WEIGHT +
			regex->pattern.listed_members / MEMBERS_PER_WEIGHT;
	regex->look_back = behind;
	for (const char *bar = regex->pattern.text; (bar = strchr(bar, '|')); bar++)
		regex->look_back += behind;
	/* Every brace counts, since an item ends with its comments, which may have braces too. */
	for (const char *brace = regex->pattern.text; (brace = strchr(brace, '{')); brace++) {
		unsigned long count = strtoul(brace + 1, NULL, 10);

		if (count > regex->longest_repeat && count <= UINT16_MAX)
			regex->longest_repeat = count;
	}
}

static void build(struct regex *regex)
{
	pcre2_general_context *memory =
		pcre2_general_context_create(allocate, free_nothing, regex->run);
	pcre2_compile_context *compiler = memory ? pcre2_compile_context_create(memory) : NULL;
	struct error error;

	if (!compiler)
		return;
	if (!pattern_read(regex->written, regex->options & PCRE2_CASELESS, &regex->pattern,
			  &error)) {
		missing_because(regex->run, "%s", error.text);
		return;
	}
	run_own(regex->run, regex->pattern.text);
	if (!run_spend(regex->run, STEPS_PER_FOLDED_RANGE * regex->pattern.folded_ranges))
		return;

	pcre2_code *code = compile(regex->pattern.text, regex->options, compiler, &error);

	if (!code) {
		missing_because(regex->run, "%s", error.text);
		return;
	}
	regex->context = pcre2_match_context_create(memory);
	regex->match = pcre2_match_data_create_from_pattern(code, memory);
	if (!regex->context || !regex->match)
		return;
	pcre2_set_callout(regex->context, charge_step, regex);
	measure(regex, code);
	regex->code = code;
}

/* Lasts for the run; NULL if it does not compile. */
static struct regex *regex_compile(struct run *run, const char *pattern, uint32_t options)
{
	struct regex *regex = run->regexes;

	while (regex && run_spend(run, 1) &&
	       (regex->options != options || strcmp(regex->written, pattern) != 0))
		regex = regex->next_allocated;
	if (!regex &&
	    run_spend(run, STEPS_PER_PATTERN_BYTE * strnlen(pattern, MAX_PATTERN_BYTES))) {
		regex = run_alloc(run, 1, sizeof *regex);
		*regex = (struct regex){ .run = run,
					 .written = pattern,
					 .options = options,
					 .next_allocated = run->regexes };
		run->regexes = regex;
		build(regex);
	}
	return regex && regex->code && !run_is_spent(run) ? regex : NULL;
}

/* False after the last match, or once the search has failed. As in Python, an empty match may
 * follow another match, but not an empty one. */
static bool search_next(struct search *search)
{
	struct regex *regex = search->regex;
	uint32_t options = 0;

	if (!search->begun)
		search->length = strlen(search->text);
	else
		options = PCRE2_NO_UTF_CHECK |
			  (search->start == search->end ? PCRE2_NOTEMPTY_ATSTART : 0);
	search->begun = true;
	regex->position = search->end;

	/* Before any step is charged, PCRE2 may scan all that is left for a place to start, and one
	 * item may run through all of it. */
	size_t left = search->length - search->end;

	search->failed = !run_spend(regex->run, left / BYTES_PER_SCANNING_STEP +
							(regex->weight - 1) * (options ? 0 : left) /
								BYTES_PER_MATCHING_STEP);
	if (search->failed)
		return false;

	int result = pcre2_match(regex->code, (PCRE2_SPTR)search->text, search->length, search->end,
				 options, regex->match, regex->context);
	const PCRE2_SIZE *found = pcre2_get_ovector_pointer(regex->match);

	if (result < 0 || found[0] < search->end || found[1] < found[0]) {
		search->failed = result != PCRE2_ERROR_NOMATCH;
		return false;
	}
	search->start = found[0];
	search->end = found[1];
	return true;
}

/* Appends a group of the last match; 0 is all of it. */
static void search_group(const struct search *search, size_t group, struct strbuf *out)
{
	const PCRE2_SIZE *found = pcre2_get_ovector_pointer(search->regex->match) + 2 * group;

	if (found[0] != PCRE2_UNSET)
		strbuf_add(out, search->text + found[0], found[1] - found[0]);
}

static struct search begin(const struct call *call, size_t any_case_position)
{
	uint32_t options = OPTIONS | (call_flag(call, any_case_position) ? PCRE2_CASELESS : 0) |
			   (call->variant == ANCHORED ? PCRE2_ANCHORED : 0);
	struct regex *regex = regex_compile(call->run, call_text(call, 0, ""), options);

	return (struct search){ .regex = regex, .text = call_searched_text(call) };
}

static struct value test_match(const struct call *call)
{
	struct search search = begin(call, 1);

	if (!search.regex)
		return MISSING;

	bool found = search_next(&search);

	return search.failed ? MISSING : value_bool(found);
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

	AUTO_FREE char *name = xstrndup(start, length);
	long group = isdigit((unsigned char)*name)
			     ? strtol(name, NULL, 10)
			     : pcre2_substring_number_from_name(regex->code, (PCRE2_SPTR)name);

	*text = start + length + bracketed;
	return group >= 0 && (size_t)group <= regex->group_count ? group : -1;
}

/* False if the replacement names a group that there is not. */
static bool expand(struct run *run, const struct search *search, const char *replacement,
		   struct strbuf *out)
{
	static const char letters[] = "nt\\", meanings[] = "\n\t\\";

	run_spend(run, 1 + strlen(replacement) / 2);
	while (*replacement && out->length <= run->max_text) {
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

			if (group < 0) {
				missing_because(run, "the replacement names a group that the "
						     "regular expression lacks");
				return false;
			}
			search_group(search, (size_t)group, out);
		}
	}
	return true;
}

static struct value filter_regex_replace(const struct call *call)
{
	struct search search = begin(call, 2);
	const char *replacement = call_text(call, 1, "");
	struct strbuf out = { 0 };
	size_t copied = 0;

	if (!search.regex)
		return MISSING;
	while (!search.failed && out.length <= call->run->max_text && search_next(&search)) {
		strbuf_add(&out, search.text + copied, search.start - copied);
		copied = search.end;
		search.failed = !expand(call->run, &search, replacement, &out);
	}
	strbuf_puts(&out, search.text + copied);

	struct value value = value_take_text(call->run, &out);

	return search.failed ? MISSING : value;
}

static struct value group_text(struct run *run, const struct search *search, size_t group)
{
	struct strbuf text = { 0 };

	search_group(search, group, &text);
	run_spend_on_text(run, text.length);
	return value_take_text(run, &text);
}

/* The match, its one group, or a list of its groups. */
static struct value finding(struct run *run, const struct search *search)
{
	size_t count = search->regex->group_count;

	if (count < 2)
		return group_text(run, search, count);

	struct value *groups = run_alloc(run, count, sizeof *groups);

	for (size_t i = 0; i < count && !run_is_spent(run); i++)
		groups[i] = group_text(run, search, i + 1);
	return value_list(groups, count);
}

static struct value find_all(const struct call *call, size_t any_case_position)
{
	struct search search = begin(call, any_case_position);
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
	{ "search", "find, ignorecase", 1, AS_TEST, WORKS_ON_TEXT, 0, test_match },
	{ "match", "find, ignorecase", 1, AS_TEST, WORKS_ON_TEXT, ANCHORED, test_match },
	{ "regex_search", "find, ignorecase", 1, AS_FILTER, COMPARES | WORKS_ON_TEXT, 0,
	  test_match },
	{ "regex_match", "find, ignorecase", 1, AS_FILTER, COMPARES | WORKS_ON_TEXT, ANCHORED,
	  test_match },
	{ "regex_replace", "find, replace, ignorecase", 1, AS_FILTER, WORKS_ON_TEXT, 0,
	  filter_regex_replace },
	{ "regex_findall", "find, ignorecase", 1, AS_FILTER, 0, 0, filter_regex_findall },
	{ "regex_findall_index", "find, index, ignorecase", 1, AS_FILTER, 0, 0,
	  filter_regex_findall_index },
};

const struct filter_table regex_filters = { rows, ARRAY_LEN(rows) };
