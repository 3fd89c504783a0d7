/* A label is a list of words and a list of edits, each of which drops or shortens some of them. The
 * edits are found once, and fitting applies as few of them as it must, in order. */
#include "items/label.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "items/words.h"
#include "proto/base/alloc.h"
#include "text/text.h"

enum { MAX_EDITS = 2 * MAX_WORDS };

/* Why words can go, in the order in which they do. */
enum reason {
	REPEATED,
	IN_TITLE, /* of a title that shows */
	FILLER,
	IMPLIED, /* by the value or its unit */
	SHORT_FORM,
	/* From here on, the label loses something that the page does not say. */
	OF_PLACE,
	PARTLY_IMPLIED,
};

struct edit {
	enum reason reason;
	word_set words;
	char *replacement; /* for all of them; NULL to drop them */
};

/* The label after some of the edits. */
struct form {
	word_set dropped;
	const char *replacements[MAX_WORDS];
	enum reason last_reason;
};

struct label {
	struct word_list words;
	bool is_verbatim;
	word_set fillers, joiners, numbers; /* none of which can be all of a label */
	struct edit edits[MAX_EDITS];
	int edit_count;

	char *text;
	uint64_t hash, whole_hash; /* in small letters: of the text, and of the whole name */
	bool is_lossy;
};

/* Takes over the replacement. "Sensor 2" and "Bedroom 2" lose their sense without the word. */
static void add_edit(struct label *label, enum reason reason, word_set words, char *replacement)
{
	if (words && label->edit_count < MAX_EDITS &&
	    (replacement || !(words << 1 & ~words & label->numbers)))
		label->edits[label->edit_count++] = (struct edit){ reason, words, replacement };
	else
		free(replacement);
}

static void classify_words(struct label *label)
{
	const struct word_list *words = &label->words;

	for (int i = 0; i < words->count; i++) {
		const char *word = words->folded[i];

		if (strncmp(word, "0x", 2) == 0 && strlen(word) > 8) /* a Zigbee address */
			label->fillers |= 1U << i;
		else if (isdigit((unsigned char)word[*word == '#' || *word == '(']))
			label->numbers |= 1U << i;
		label->fillers |= words_listed_at(words, i, filler_words, NULL);
		label->joiners |= words_listed_at(words, i, joining_words, NULL);
	}
	label->fillers &= ~(label->numbers >> 1);
}

/* Returns the words that have been repeated, which are part of what the thing is called. */
static word_set find_repeats(struct label *label)
{
	const struct word_list *words = &label->words;
	word_set repeated = 0;

	for (int i = words->count; i--;) {
		word_set word = word_range(i, 1);

		for (int k = 0; k < i && !((label->numbers | label->joiners) & word); k++) {
			if (strcmp(words->folded[k], words->folded[i]) == 0) {
				add_edit(label, REPEATED, word, NULL);
				repeated |= 1U << k;
				break;
			}
		}
	}
	return repeated;
}

static bool is_plural_of(const char *plural, const char *word)
{
	size_t length = strlen(word);

	if (length < 4 || strncmp(plural, word, length - 1) != 0)
		return false;
	if (plural[length - 1] != word[length - 1])
		return word[length - 1] == 'y' && strcmp(plural + length - 1, "ies") == 0;
	plural += length;
	return strcmp(plural, "s") == 0 || strcmp(plural, "es") == 0 || strcmp(plural, "n") == 0 ||
	       strcmp(plural, "en") == 0;
}

/* "Living room" does not say the "room" of "Dining room", but "Doors and windows" says "door". */
static void find_title_words(struct label *label, enum reason reason, const char *text)
{
	AUTO(word_list) title = { 0 };

	word_list_add(&title, text);
	add_edit(label, reason, word_list_find(&label->words, &title), NULL);
	for (int i = 0; i < label->words.count; i++)
		for (int k = 0; k < title.count; k++)
			if (is_plural_of(title.folded[k], label->words.folded[i]))
				add_edit(label, reason, 1U << i, NULL);
}

/* From the end, like short forms; but "active power" goes as a whole. */
static void find_listed(struct label *label, enum reason reason, const char *list, word_set spared)
{
	for (int i = label->words.count; i--;)
		if (!i || !(words_listed_at(&label->words, i - 1, list, NULL) >> i & 1))
			add_edit(label, reason,
				 words_listed_at(&label->words, i, list, NULL) & ~spared, NULL);
}

/* The short form of a compound such as Außentemperatur, for free(); or NULL. */
static char *short_compound(const char *word)
{
	for (const char *entry = short_forms; (entry = strstr(entry, "|-")); entry++) {
		size_t length = strcspn(entry + 2, "="), stem = strlen(word) - length;
		const char *ending = entry + 2 + length + 1;

		if (strlen(word) > length && strncmp(word + stem, entry + 2, length) == 0)
			return xasprintf("%.*s%.*s", (int)stem, word, (int)strcspn(ending, "|"),
					 ending);
	}
	return NULL;
}

/* From the end, where the words are that tell the least about which thing it is. */
static void find_short_forms(struct label *label)
{
	const struct word_list *words = &label->words;

	for (int i = words->count; i--;) {
		const char *end;
		word_set phrase = words_listed_at(words, i, short_forms, &end);
		char *form = phrase ? xstrndup(end + 1, strcspn(end + 1, "|"))
				    : short_compound(words->text[i]);

		if (!form)
			continue;
		/* "temperature" gives "temp", but "television" gives "TV". */
		if (phrase && strcmp(words->text[i], words->folded[i]) == 0 &&
		    !strpbrk(form + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
			replace_text(&form, in_small_letters(form));
		add_edit(label, SHORT_FORM, phrase ? phrase : 1U << i, form);
	}
}

static void find_edits(struct label *label, const struct description *description,
		       const struct item_value *value, struct label_title title, word_set area)
{
	const char *domain = description->domain ? description->domain : "";

	classify_words(label);

	word_set repeated = find_repeats(label);

	if (title.is_shown)
		find_title_words(label, IN_TITLE, title.text);
	for (int i = 0; i < label->words.count; i++)
		add_edit(label, FILLER, label->fillers & 1U << i, NULL);
	if (value->text) {
		find_listed(label, IMPLIED, words_implied_by(value->unit), repeated);
		find_listed(label, IMPLIED, words_implied_by(domain), repeated);
	}
	if (value->text && !value->is_number)
		find_listed(label, IMPLIED, words_implied_by(description->device_class), repeated);
	find_short_forms(label);
	if (!title.is_shown)
		find_title_words(label, OF_PLACE, title.text);
	add_edit(label, OF_PLACE, area, NULL);
	/* "Kitchen 80%" could be anything, but "Kitchen ceiling 80%" is a light. */
	if ((strcmp(domain, "light") == 0 || strcmp(domain, "switch") == 0) &&
	    (!value->unit || label->words.count > 2))
		find_listed(label, PARTLY_IMPLIED, switch_words, 0);
}

/* False, with the form unchanged, if the edit changes nothing or would leave no real word. */
static bool apply(const struct label *label, const struct edit *edit, struct form *form)
{
	word_set all = word_range(0, label->words.count), dropped = form->dropped | edit->words;
	int first = __builtin_ctz(edit->words);

	if (edit->replacement) {
		if (form->dropped & edit->words)
			return false;
		form->replacements[first] = edit->replacement;
		dropped &= ~(1U << first);
	} else if (dropped == form->dropped ||
		   !(all & ~(dropped | label->fillers | label->joiners | label->numbers))) {
		return false;
	}
	/* "Température de la cuisine" becomes "Cuisine", and "La Palma temperature" "La Palma". */
	for (int i = 0; dropped & 1 && (dropped | label->joiners) >> i & 1; i++)
		dropped |= 1U << i;
	for (int last = label->words.count - 1, i = last;
	     dropped >> last & 1 && i > 0 && (dropped | label->joiners) >> i & 1; i--)
		dropped |= 1U << i;
	form->dropped = dropped;
	form->last_reason = edit->reason;
	return true;
}

static char *spell(const struct label *label, const struct form *form)
{
	const struct word_list *words = &label->words;
	struct strbuf text = { 0 };

	for (int i = 0; i < words->count; i++) {
		const char *word = form->replacements[i] ? form->replacements[i] : words->text[i];
		bool gets_capital = !text.length && !strcmp(words->text[i], words->folded[i]);

		if (form->dropped >> i & 1)
			continue;
		strbuf_puts(&text, text.length ? " " : "");
		(gets_capital ? add_capitalized : strbuf_puts)(&text, word);
	}
	return strbuf_take(&text);
}

static bool is_taken(const struct label *label, uint64_t hash, const struct label_room *room)
{
	for (size_t i = 0; i < room->other_count; i++) {
		const struct label *other = room->others[i];

		if (other != label && (other->hash == hash || other->whole_hash == hash))
			return true;
	}
	return false;
}

static void set_form(struct label *label, const struct form *form)
{
	replace_text(&label->text, spell(label, form));
	label->hash = hash_ignoring_case(label->text);
	label->is_lossy = form->last_reason >= OF_PLACE;
}

static bool fits(const struct label *label, const struct label_room *room)
{
	return (int)text_to_cells(room->charset, label->text, NULL, 0) <= room->cells;
}

/* Applies the edits up to those of that reason, until the label fits. */
static bool shorten(struct label *label, const struct label_room *room, enum reason last)
{
	enum reason always = room->drops_title ? FILLER : REPEATED;
	struct form form = { 0 };

	label_reset(label);
	for (const struct edit *edit = label->edits;
	     edit < label->edits + label->edit_count && edit->reason <= last &&
	     (edit->reason <= always || !fits(label, room));
	     edit++) {
		struct form next = form;

		if (!apply(label, edit, &next))
			continue;
		set_form(label, &next);
		if (is_taken(label, label->hash, room))
			set_form(label, &form);
		else
			form = next;
	}
	return fits(label, room);
}

void label_reset(struct label *label)
{
	if (label->hash != label->whole_hash)
		set_form(label, &(struct form){ 0 });
}

bool label_fit(struct label *label, const struct label_room *room)
{
	if (label->is_verbatim)
		return fits(label, room);
	return shorten(label, room, PARTLY_IMPLIED) || shorten(label, room, IMPLIED);
}

/* Leaves out a part that the next one has in it. Returns the words of the area. */
static word_set join_parts(struct word_list *words, const struct description *description)
{
	const char *area = description->area, *device = description->device;

	if (!text_has_phrase(device, area) && !text_has_phrase(description->name, area))
		word_list_add(words, area);

	word_set of_area = word_range(0, words->count);

	if (!text_has_phrase(description->name, device))
		word_list_add(words, device);
	word_list_add(words, description->name);
	return of_area;
}

struct label *label_new(const struct description *description, const struct item_value *value,
			struct label_title title)
{
	struct label *label = xcalloc(1, sizeof *label);

	label->is_verbatim = description->is_label;
	if (label->is_verbatim) {
		label->text = xstrdup(description->name);
		for (char *gap = label->text; (gap = strpbrk(gap, "\t\n"));)
			*gap = ' ';
		label->hash = hash_ignoring_case(label->text);
	} else {
		find_edits(label, description, value, title,
			   join_parts(&label->words, description));
		set_form(label, &(struct form){ 0 });
	}
	label->whole_hash = label->hash;
	return label;
}

void label_free(struct label *label)
{
	if (!label)
		return;
	for (int i = 0; i < label->edit_count; i++)
		free(label->edits[i].replacement);
	word_list_free(&label->words);
	free(label->text);
	free(label);
}

const char *label_text(const struct label *label)
{
	return label->text;
}

bool labels_differ(const struct label *a, const struct label *b)
{
	return a->whole_hash != b->whole_hash;
}

bool label_is_lossy(const struct label *label)
{
	return label->is_lossy;
}
