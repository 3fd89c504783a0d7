/* Equality, order and `in`. Whatever looks like a number is compared as one. */
#include <math.h>
#include <string.h>

#include "template/number.h"
#include "template/time/dates.h"
#include "template/value/operators.h"

static bool satisfies(enum operation operation, int order)
{
	switch (operation) {
	case OP_EQUAL:
		return order == 0;
	case OP_UNEQUAL:
		return order != 0;
	case OP_LESS:
		return order < 0;
	case OP_AT_MOST:
		return order <= 0;
	case OP_GREATER:
		return order > 0;
	default:
		return order >= 0;
	}
}

static bool is_container(const struct value *value)
{
	return value->kind == VALUE_LIST || value->kind == VALUE_OBJECT;
}

static bool are_same(struct run *run, const struct value *a, const struct value *b);

static bool have_same_members(struct run *run, const struct value *a, const struct value *b)
{
	bool is_list = a->kind == VALUE_LIST;
	struct value all = is_list ? *a : value_entries(run, a);
	bool same = all.count == (is_list ? b->count : value_count_members(run, b, SIZE_MAX));

	if (!run_enter_list(run))
		return false;
	for (size_t i = 0; same && i < all.count && !run_is_spent(run); i++) {
		struct value of_a = value_item(run, &all, is_list ? i : 2 * i + 1);
		struct value of_b =
			is_list ? value_item(run, b, i) : value_member(run, b, &all.items[2 * i]);

		/* A null and an absent key are both missing, but only the null has a datum. */
		same = are_same(run, &of_a, &of_b) &&
		       (is_list || of_b.kind != VALUE_MISSING || of_b.from.datum || b->items);
	}
	run_leave_list(run);
	return same;
}

/* A payload that was read as JSON still equals the text that was sent. */
static bool was_sent_as(struct run *run, const struct value *stored, const struct value *text)
{
	if (!stored->from.datum || !text->text)
		return false;
	if (stored->kind == VALUE_BOOL)
		return strcmp(text->text, stored->number != 0 ? "true" : "false") == 0;
	if (!is_container(stored) || *text->text != (stored->kind == VALUE_LIST ? '[' : '{'))
		return false;

	struct value read = value_from_json(run, text->text);

	return are_same(run, &read, stored);
}

static bool is_english_for(const struct value *local, const char *text)
{
	return value_english(local) && strcmp(value_english(local), text) == 0;
}

static bool are_same(struct run *run, const struct value *a, const struct value *b)
{
	double x, y;

	if (value_as_number(run, a, &x) && value_as_number(run, b, &y)) {
		/* Long serial numbers differ in digits that a double does not hold. */
		if (x == y && fabs(x) >= 0x1p53 && a->text && b->text)
			return strcmp(a->text, b->text) == 0;
		return x == y;
	}
	if (a->text && b->text)
		return strcmp(a->text, b->text) == 0 || is_english_for(a, b->text) ||
		       is_english_for(b, a->text);
	if (value_is_temporal(a) || value_is_temporal(b)) {
		struct value first = *a, second = *b;

		return dates_as_numbers(run, &first, &second) && first.number == second.number;
	}
	if (a->kind != b->kind)
		return was_sent_as(run, a, b) || was_sent_as(run, b, a);
	if (is_container(a))
		return have_same_members(run, a, b);
	return a->kind == VALUE_ENTITY ? a->entity == b->entity : value_is_none(a);
}

/* Lets x == 'unavailable' be decided, although such an x is missing. */
static struct value compare_word(const struct value *missing, const struct value *other)
{
	const char *text = other->is_state && other->word ? other->word : other->text;

	if (!missing->word || !text || (!missing->is_state && !is_word_for_missing(text)))
		return UNDECIDED;
	return value_bool(strcmp(missing->word, text) == 0);
}

static struct value equality(struct run *run, const struct value *left, const struct value *right)
{
	struct value a = value_charge(run, value_known(*left));
	struct value b = value_charge(run, value_known(*right));

	if (a.kind == VALUE_MISSING)
		return compare_word(&a, &b);
	if (b.kind == VALUE_MISSING)
		return compare_word(&b, &a);
	return value_bool(are_same(run, &a, &b));
}

bool values_equal(struct run *run, const struct value *a, const struct value *b)
{
	return !run_is_spent(run) && equality(run, a, b).number != 0;
}

static struct value list_contains(struct run *run, const struct value *list,
				  const struct value *part)
{
	bool decided = part->kind != VALUE_MISSING || part->word || part->known_none;

	for (size_t i = 0; i < list->count && !run_is_spent(run); i++) {
		struct value item = value_item(run, list, i), same = equality(run, part, &item);

		if (same.number != 0 || (item.kind == VALUE_NONE && value_is_none(part)))
			return value_bool(true);
		if (same.kind == VALUE_MISSING && part->kind == VALUE_MISSING && !part->is_state)
			decided = false;
	}
	return decided ? value_bool(false) : UNDECIDED;
}

static struct value contains(struct run *run, const struct value *whole, const struct value *part)
{
	const char *text = whole->is_state && whole->word ? whole->word : whole->text;

	if (whole->kind == VALUE_LIST)
		return list_contains(run, whole, part);
	if (whole->kind == VALUE_OBJECT && whole->items) {
		struct value keys = value_as_list(run, whole);

		return list_contains(run, &keys, part);
	}
	if (part->kind == VALUE_MISSING && !(part->is_state && part->word))
		return whole->text && part->word && strstr(whole->text, part->word)
			       ? value_bool(true)
			       : UNDECIDED;
	if (whole->kind == VALUE_OBJECT) {
		struct value member = value_member(run, whole, part);

		return value_bool(value_is_defined(&member));
	}
	if (!text)
		return compare_word(whole, part);

	const char *sought = part->word ? part->word : print_plain(run, part);

	return value_bool(strstr(text, sought) ||
			  (value_english(part) && strstr(text, value_english(part))) ||
			  (value_english(whole) && strstr(value_english(whole), sought)));
}

static struct value answer(struct value found, bool wanted)
{
	return found.kind == VALUE_MISSING ? UNDECIDED : value_bool((found.number != 0) == wanted);
}

/* Notes when a ticking number can first change the outcome of its comparison with bound. */
static void expire_at_crossing(struct run *run, const struct value *value, double bound,
			       bool same_when_equal)
{
	bool lands_on_bound =
		fabs(value->slope) == 1 && number_is_whole(value->number) && number_is_whole(bound);

	value_changes_at(run, value,
			 lands_on_bound && same_when_equal ? bound + value->slope : bound);
}

/* Two ages tick at different moments, so their whole seconds would change places twice a second. */
static struct value compare_ticking(struct run *run, enum operation operation,
				    const struct value *left, const struct value *right)
{
	double lead = value_ahead_of(run, left, right), gain = left->slope - right->slope;
	double wait = gain == 0 ? -1 : -lead / gain * SECOND;

	if (wait > -1 && wait < 1e12)
		run_changes_at(run, run->evaluation->now.mono + (msec)fmax(floor(wait), 1));
	return value_bool(satisfies(operation, (lead > 0) - (lead < 0)));
}

static struct value compare_numbers(struct run *run, enum operation operation, struct value left,
				    struct value right)
{
	double x = left.number, y = right.number;

	if (left.slope != 0 && right.slope != 0)
		return compare_ticking(run, operation, &left, &right);

	int order = (x > y) - (x < y);

	if (operation == OP_EQUAL || operation == OP_UNEQUAL)
		order = !are_same(run, &left, &right);

	bool holds = satisfies(operation, order);

	expire_at_crossing(run, &left, y, satisfies(operation, 0) == holds);
	expire_at_crossing(run, &right, x, satisfies(operation, 0) == holds);
	return value_bool(holds);
}

struct value compare(struct run *run, enum operation operation, struct value left,
		     struct value right)
{
	bool is_equality = operation == OP_EQUAL || operation == OP_UNEQUAL;

	if (operation == OP_IN || operation == OP_NOT_IN) {
		left = value_snapshot(run, left);
		right = value_snapshot(run, right);
		return answer(contains(run, &right, &left), operation == OP_IN);
	}
	if (is_equality && (left.kind == VALUE_NONE || right.kind == VALUE_NONE))
		return answer(value_bool(value_is_none(&left) && value_is_none(&right)),
			      operation == OP_EQUAL);
	if (value_is_temporal(&left) || value_is_temporal(&right))
		dates_as_numbers(run, &left, &right);
	if (value_as_number(run, &left, &left.number) &&
	    value_as_number(run, &right, &right.number))
		return compare_numbers(run, operation, left, right);
	if (is_equality)
		return answer(equality(run, &left, &right), operation == OP_EQUAL);
	if (value_as_level(run, &left, &left.number) && value_as_level(run, &right, &right.number))
		return compare_numbers(run, operation, left, right);
	if (left.text && right.text && left.kind == right.kind)
		return value_bool(satisfies(operation, strcmp(left.text, right.text)));
	if (left.kind != VALUE_MISSING && right.kind != VALUE_MISSING)
		missing_because(run, "\"%s\" cannot be compared with \"%s\"",
				value_excerpt(run, &left), value_excerpt(run, &right));
	return UNDECIDED;
}
