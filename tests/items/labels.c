/* The forms that a name takes as its room shrinks. */
#include <stdlib.h>
#include <string.h>

#include "items/label.h"
#include "proto/base/alloc.h"
#include "tests/unit.h"

static char *take_part(char **rest)
{
	const char *part = strsep(rest, "|");

	return part && *part ? xstrdup(part) : NULL;
}

/* thing is "area|device|name|unit|domain|class", and may stop early. */
static struct label *label_of(const char *thing, struct label_title title)
{
	char *copy = xstrdup(thing), *rest = copy, text[] = "1";
	struct description description = { 0 };

	description.area = take_part(&rest);
	description.device = take_part(&rest);
	description.name = take_part(&rest);
	description.unit = take_part(&rest);
	description.domain = take_part(&rest);
	description.device_class = take_part(&rest);

	struct item_value value = { text, description.unit, .is_number = description.unit != NULL };
	struct label *label = label_new(&description, &value, title);

	description_free(&description);
	free(copy);
	return label;
}

static void assert_forms(const char *thing, struct label_title title, const char *beside,
			 const char *wanted)
{
	struct label *labels[] = { label_of(thing, title), label_of(beside, title) };
	struct label_room room = { &(struct charset){ .rom = ROM_NONE }, 60, false, labels, 2 };
	struct strbuf forms = { 0 };
	char *last = xstrdup("");

	for (; label_fit(labels[0], &room); room.cells--) {
		if (strcmp(last, label_text(labels[0])) == 0)
			continue;
		free(last);
		last = xstrdup(label_text(labels[0]));
		strbuf_printf(&forms, "%s%s", forms.length ? " > " : "", last);
	}
	assert_string_equal(strbuf_text(&forms), wanted);
	strbuf_free(&forms);
	free(last);
	label_free(labels[0]);
	label_free(labels[1]);
}

#define NO_TITLE ((struct label_title){ 0 })
#define assert_alone(thing, wanted) assert_forms(thing, NO_TITLE, "||Other", wanted)
#define assert_under(title, is_shown, thing, wanted) \
	assert_forms(thing, (struct label_title){ title, is_shown }, "||Other", wanted)

static void what_is_repeated_is_said_once(void **state)
{
	(void)state;
	assert_alone("||Front door Door", "Front door");
	assert_alone("Kitchen|Kitchen fan|", "Kitchen fan");
	assert_alone("||Room 1 socket 1", "Room 1 socket 1");
	assert_alone("|Power strip|Power|W", "Power strip");
}

static void what_the_unit_says_goes_before_short_forms(void **state)
{
	(void)state;
	assert_alone(
		"Living Room|Sensor|Temperature|°C",
		"Living Room Sensor Temperature > Living Room Temperature > Living Room > Living");
	assert_alone("||Kitchen humidity|%", "Kitchen humidity > Kitchen hum");
	assert_alone("||Current temperature|°C", "Current temperature > Temperature > Temp");
	assert_alone("||Boiler active power|W", "Boiler active power > Boiler");
	assert_alone("||Température de la cuisine|°C", "Température de la cuisine > Cuisine");
	assert_alone("||Außentemperatur|°C", "Außentemperatur > Außentemp");
	assert_alone("||Температура на улице|°C", "Температура на улице > На улице");
}

static void the_device_always_stays(void **state)
{
	(void)state;
	assert_alone("Kitchen|Freezer|Temperature|°C",
		     "Kitchen Freezer Temperature > Kitchen Freezer > Freezer");
	assert_alone("Kitchen|Multisensor|Temperature|°C",
		     "Kitchen Multisensor Temperature > Kitchen Temperature > Kitchen");
	assert_alone("|Sensor 2|Temperature|°C", "Sensor 2 Temperature > Sensor 2");
}

static void a_title_says_a_phrase_or_a_plural(void **state)
{
	(void)state;
	assert_under("Living room", true, "||Living Room fan", "Living Room fan > Fan");
	assert_under("Living room", true, "||Games room fan", "Games room fan");
	assert_under("Batteries", true, "||Phone battery|%", "Phone battery > Phone");
	assert_under("Bedroom", true, "||Bedroom 2 fan", "Bedroom 2 fan");
	assert_under("Hall", true, "||Hall sensor", "Hall sensor > Hall");
	assert_under("Hall", false, "||Hall humidity|%", "Hall humidity > Hall hum > Hum");
}

static void a_form_that_another_label_has_is_passed_over(void **state)
{
	(void)state;
	assert_forms("||Kitchen temperature|°C", NO_TITLE, "||kitchen",
		     "Kitchen temperature > Kitchen temp");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_is_repeated_is_said_once),
		cmocka_unit_test(what_the_unit_says_goes_before_short_forms),
		cmocka_unit_test(the_device_always_stays),
		cmocka_unit_test(a_title_says_a_phrase_or_a_plural),
		cmocka_unit_test(a_form_that_another_label_has_is_passed_over),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
