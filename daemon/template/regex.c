#include "template/regex.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"
#include "template/explain.h"

#define OPTIONS (PCRE2_UTF | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C | PCRE2_AUTO_CALLOUT)

enum {
	MAX_PATTERN_BYTES = 1024,
	STEPS_A_PATTERN_BYTE = 8,
	BYTES_A_MATCHING_STEP = 4,
	BYTES_A_SCANNING_STEP = 2048,
	PATTERN_BYTES_A_WEIGHT = 128,
	FIRST_OF_THREE_BYTES = 0xe0, /* in UTF-8, so from U+0800 on */
};

struct regex {
	struct run *run;
	const char *pattern;
	uint32_t options, group_count, back_references;
	size_t weight;	  /* of a step, as a long class or many groups make each slower */
	size_t look_back; /* the most characters that entering a group can go back */
	size_t longest_repeat;
	pcre2_code *code; /* or NULL */
	pcre2_match_context *context;
	pcre2_match_data *match;
	size_t position; /* in the subject, at the last step */
	struct regex *older;
};

/* To ignore case, PCRE2 compiles a range by going through every character of it. */
static bool may_fold_wide_range(const char *pattern, uint32_t options)
{
	bool folds = options & PCRE2_CASELESS;

	for (const char *at = pattern; (at = strstr(at, "(?")); at += 2)
		folds = folds || memchr(at + 2, 'i', strspn(at + 2, "^aimnrsxDJPSTUW"));
	for (const char *at = strchr(pattern, '['); folds && at && (at = strchr(at, '-'));) {
		at += 1 + strspn(at + 1, " \t");
		if (*at == '\\' && at[1] && (strchr("QE", *++at) || at[1] == '{') &&
		    !strchr("pP", *at))
			return true;
		if ((unsigned char)*at >= FIRST_OF_THREE_BYTES)
			return true;
	}
	return false;
}

/* One \X, or one script run, can take quadratic time with no step to charge. This goes by the text,
 * as pcre2_callout_enumerate() misreads classes in PCRE2 10.45 and 10.46. */
static bool is_unbounded(const char *pattern)
{
	return strstr(pattern, "\\X") || strstr(pattern, "(*sr:") || strstr(pattern, "(*asr:") ||
	       strstr(pattern, "script_run:");
}

/* NULL with *error set. A NULL compiler takes its memory from malloc(). */
static pcre2_code *compile(const char *pattern, uint32_t options, pcre2_compile_context *compiler,
			   struct error *error)
{
	PCRE2_UCHAR cause[128];
	PCRE2_SIZE offset;
	int number;

	if (strlen(pattern) > MAX_PATTERN_BYTES) {
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the regular expression is over %d bytes long; shorten it",
			     MAX_PATTERN_BYTES);
		return NULL;
	}
	if (is_unbounded(pattern)) {
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the regular expression has \\X or a script run, which Python lacks "
			     "too; write . for a character");
		return NULL;
	}
	if (may_fold_wide_range(pattern, options)) {
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the regular expression ignores case in a range beyond U+07FF, which "
			     "is too slow; let it heed case");
		return NULL;
	}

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

bool regex_check(const char *pattern, struct error *error)
{
	pcre2_code *code = compile(pattern, OPTIONS, NULL, error);
	bool compiles = code;

	pcre2_code_free(code);
	return compiles;
}

static void *allocate(size_t size, void *run)
{
	return run_try_alloc(run, size, 1);
}

static void leave_to_run(void *memory, void *run)
{
	(void)memory;
	(void)run;
}

/* PCRE2's own limit counts steps but not how far each reads, and starts anew for each match. A
 * counted repeat, a back reference or a look behind can read far and then fail, without moving. */
static int charge_step(pcre2_callout_block *step, void *owner)
{
	struct regex *regex = owner;
	const char *item = regex->pattern + step->pattern_position;
	size_t here = step->current_position, left = step->subject_length - here;
	size_t read = here > regex->position ? here - regex->position : 0;
	size_t unseen = regex->back_references ? left / 8 : 0;

	if (memchr(item, '{', step->next_item_length))
		unseen += regex->longest_repeat;
	regex->position = here;
	read += (unseen < left ? unseen : left) + (*item == '(' ? regex->look_back : 0);
	return run_spend(regex->run, regex->weight * (1 + read / BYTES_A_MATCHING_STEP))
		       ? 0
		       : PCRE2_ERROR_CALLOUT;
}

static void measure(struct regex *regex, const pcre2_code *code)
{
	uint32_t behind = 0;

	pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &regex->group_count);
	pcre2_pattern_info(code, PCRE2_INFO_BACKREFMAX, &regex->back_references);
	pcre2_pattern_info(code, PCRE2_INFO_MAXLOOKBEHIND, &behind);
	regex->weight = 1 + strlen(regex->pattern) / PATTERN_BYTES_A_WEIGHT;
	regex->look_back = behind;
	for (const char *bar = regex->pattern; (bar = strchr(bar, '|')); bar++)
		regex->look_back += behind;
	/* Every brace counts, since an item ends with its comments, which may have braces too. */
	for (const char *brace = regex->pattern; (brace = strchr(brace, '{')); brace++) {
		unsigned long count = strtoul(brace + 1, NULL, 10);

		if (count > regex->longest_repeat && count <= UINT16_MAX)
			regex->longest_repeat = count;
	}
}

static void build(struct regex *regex)
{
	pcre2_general_context *memory =
		pcre2_general_context_create(allocate, leave_to_run, regex->run);
	pcre2_compile_context *compiler = memory ? pcre2_compile_context_create(memory) : NULL;
	struct error error;

	if (!compiler)
		return;

	pcre2_code *code = compile(regex->pattern, regex->options, compiler, &error);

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

struct regex *regex_compile(struct run *run, const char *pattern, bool any_case, bool anchored)
{
	uint32_t options =
		OPTIONS | (any_case ? PCRE2_CASELESS : 0) | (anchored ? PCRE2_ANCHORED : 0);
	struct regex *regex = run->regexes;

	while (regex && run_spend(run, 1) &&
	       (regex->options != options || strcmp(regex->pattern, pattern) != 0))
		regex = regex->older;
	if (!regex && run_spend(run, STEPS_A_PATTERN_BYTE * strnlen(pattern, MAX_PATTERN_BYTES))) {
		regex = run_alloc(run, 1, sizeof *regex);
		*regex = (struct regex){
			.run = run, .pattern = pattern, .options = options, .older = run->regexes
		};
		run->regexes = regex;
		build(regex);
	}
	return regex && regex->code && !run_is_spent(run) ? regex : NULL;
}

size_t regex_group_count(const struct regex *regex)
{
	return regex->group_count;
}

int regex_group_number(const struct regex *regex, const char *name)
{
	return pcre2_substring_number_from_name(regex->code, (PCRE2_SPTR)name);
}

/* As in Python, an empty match may follow another match, but not an empty one. */
bool search_next(struct search *search)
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

	search->failed = !run_spend(regex->run, left / BYTES_A_SCANNING_STEP +
							(regex->weight - 1) * (options ? 0 : left) /
								BYTES_A_MATCHING_STEP);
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

void search_group(const struct search *search, size_t group, struct strbuf *out)
{
	const PCRE2_SIZE *found = pcre2_get_ovector_pointer(search->regex->match) + 2 * group;

	if (found[0] != PCRE2_UNSET)
		strbuf_add(out, search->text + found[0], found[1] - found[0]);
}
