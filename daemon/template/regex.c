#include "template/regex.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/alloc.h"

#define OPTIONS (PCRE2_UTF | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C | PCRE2_AUTO_CALLOUT)

enum { MAX_PATTERN_BYTES = 1024, STEPS_A_PATTERN_BYTE = 8, BYTES_A_MATCHING_STEP = 4 };

struct regex {
	struct run *run;
	const char *pattern;
	uint32_t options, group_count, back_references;
	pcre2_code *code; /* or NULL */
	pcre2_match_context *context;
	pcre2_match_data *match;
	size_t position; /* in the subject, at the last step */
	struct regex *older;
};

bool regex_check(const char *pattern, struct error *error)
{
	PCRE2_UCHAR cause[128];
	PCRE2_SIZE offset;
	int code;

	if (strlen(pattern) > MAX_PATTERN_BYTES)
		return refuse(error, "the regular expression is over %d bytes long; shorten it",
			      MAX_PATTERN_BYTES);

	pcre2_code *compiled = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, OPTIONS,
					     &code, &offset, NULL);

	if (compiled) {
		pcre2_code_free(compiled);
		return true;
	}
	pcre2_get_error_message(code, cause, sizeof cause);
	return refuse(error,
		      "the regular expression is faulty after %zu bytes: %s; a sign that is meant "
		      "as it stands needs \\\\ before it",
		      offset, (const char *)cause);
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
 * counted repeat or a back reference can read far and then fail, without moving. */
static int charge_step(pcre2_callout_block *step, void *owner)
{
	struct regex *regex = owner;
	size_t here = step->current_position, left = step->subject_length - here;
	size_t read = here > regex->position ? here - regex->position : 0;
	const char *count =
		memchr(regex->pattern + step->pattern_position, '{', step->next_item_length);
	size_t unseen = regex->back_references ? left / 8 : 0;

	if (count)
		unseen += strtoul(count + 1, NULL, 10) & UINT16_MAX;
	regex->position = here;
	read += unseen < left ? unseen : left;
	return run_spend(regex->run, 1 + read / BYTES_A_MATCHING_STEP) ? 0 : PCRE2_ERROR_CALLOUT;
}

static void build(struct regex *regex)
{
	pcre2_general_context *memory =
		pcre2_general_context_create(allocate, leave_to_run, regex->run);
	pcre2_compile_context *compiler = memory ? pcre2_compile_context_create(memory) : NULL;
	PCRE2_SIZE offset;
	int cause;

	if (!compiler)
		return;

	pcre2_code *code = pcre2_compile((PCRE2_SPTR)regex->pattern, PCRE2_ZERO_TERMINATED,
					 regex->options, &cause, &offset, compiler);

	if (!code)
		return;
	regex->context = pcre2_match_context_create(memory);
	regex->match = pcre2_match_data_create_from_pattern(code, memory);
	if (!regex->context || !regex->match)
		return;
	pcre2_set_callout(regex->context, charge_step, regex);
	pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &regex->group_count);
	pcre2_pattern_info(code, PCRE2_INFO_BACKREFMAX, &regex->back_references);
	regex->code = code;
}

struct regex *regex_compile(struct run *run, const char *pattern, bool any_case, bool anchored)
{
	uint32_t options =
		OPTIONS | (any_case ? PCRE2_CASELESS : 0) | (anchored ? PCRE2_ANCHORED : 0);
	size_t length = strlen(pattern);
	struct regex *regex = run->regexes;

	while (regex && run_spend(run, 1) &&
	       (regex->options != options || strcmp(regex->pattern, pattern) != 0))
		regex = regex->older;
	if (!regex && length <= MAX_PATTERN_BYTES &&
	    run_spend(run, STEPS_A_PATTERN_BYTE * length)) {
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
