/* Entities and bare states as their tiles show them. */
#include <stdlib.h>
#include <string.h>

#include "items/entity.h"
#include "tests/template/fixture.h"

struct tile {
	const char *id, *state, *attributes; /* the attributes are JSON members, with ' for " */
	const char *wanted;		     /* a | parts the text from the unit */
	const char *attribute;		     /* or NULL for the state */
};

/* For item_value_free(). */
static struct item_value value_of(const struct tile *tile)
{
	char *json = xasprintf("{'%s': ['%s', {%s}]}", tile->id, tile->state, tile->attributes);
	struct item_value value = { 0 };

	for (char *quote = json; (quote = strchr(quote, '\''));)
		*quote = '"';
	set_entities(json);
	free(json);

	struct evaluation evaluation = evaluation_now();

	entity_value(&evaluation, entity_find(evaluation.env->entities, tile->id), tile->attribute,
		     &value);
	home.next_change = evaluation.next_change;
	return value;
}

static bool reads_as(struct item_value value, const char *wanted)
{
	char *shown = xasprintf("%s%s%s", value.text ? value.text : "--", value.unit ? "|" : "",
				value.unit ? value.unit : "");
	bool is_right = strcmp(shown, wanted) == 0;

	if (!is_right)
		print_error("\"%s\" should be \"%s\"\n", shown, wanted);
	free(shown);
	item_value_free(&value);
	return is_right;
}

static void check_tiles(const struct tile *tiles, size_t count)
{
	size_t right = 0;

	for (size_t i = 0; i < count; i++)
		right += reads_as(value_of(&tiles[i]), tiles[i].wanted);
	assert_int_equal(right, count);
}

#define TILE(...)                 \
	{                         \
		__VA_ARGS__, NULL \
	}
#define CHECK_TILES(...)                                  \
	check_tiles((const struct tile[]){ __VA_ARGS__ }, \
		    ARRAY_LEN(((const struct tile[]){ __VA_ARGS__ })))
#define UNIT(unit) "'unit_of_measurement': '" unit "'"
#define CLASS(name) "'device_class': '" name "'"
#define DURATION(unit) CLASS("duration") "," UNIT(unit)
#define MONEY(unit) CLASS("monetary") "," UNIT(unit)
#define ROOM "'current_temperature': 20.5, 'temperature': 22, 'current_humidity': 54.2"

static void numbers(void **state)
{
	(void)state;
	CHECK_TILES(TILE("sensor.a", "15.60", UNIT("°C"), "15.60|°C"),
		    TILE("sensor.a", "21.299999237", UNIT("°C"), "21.3|°C"),
		    TILE("sensor.a", "0.000123456", UNIT("A"), "0.000123|A"),
		    TILE("sensor.a", "-0.0", UNIT("W"), "0.0|W"),
		    TILE("sensor.a", "52.370216", "", "52.370216"),
		    TILE("number.a", "42.0", "'step': 1", "42"),
		    TILE("number.a", "42.0", "'step': 0.5", "42.0"),
		    TILE("sensor.a", "-9.5", MONEY("EUR"), "-€9.50"),
		    TILE("sensor.a", "0.2345", MONEY("$"), "$0.2345"),
		    TILE("sensor.a", "9", MONEY("CHF"), "9.00|CHF"),
		    TILE("sensor.a", "45", DURATION("min"), "45|min"),
		    TILE("sensor.a", "90", DURATION("min"), "1h 30m"),
		    TILE("sensor.a", "0.5", DURATION("h"), "30|min"),
		    TILE("sensor.a", "190000", DURATION("s"), "2d 4h"),
		    TILE("sensor.a", "1.5", DURATION("s"), "1.5|s"),
		    TILE("sensor.a", "0", DURATION("h"), "0|h"));
	home.decimal_comma = true;
	CHECK_TILES(TILE("sensor.a", "9.5", MONEY("EUR"), "9,50|€"),
		    TILE("climate.a", "heat", ROOM, "20,5→22|°"),
		    TILE("sensor.version", "2024.10", "", "2024.10"),
		    TILE("select.a", "1.5", "", "1.5"));
}

static void words_and_what_domains_add(void **state)
{
	(void)state;
	CHECK_TILES(TILE("binary_sensor.a", "on", CLASS("door"), "Open"),
		    TILE("person.a", "not_home", "", "Away"), TILE("select.a", "None", "", "None"),
		    TILE("weather.a", "partlycloudy", "", "Partly cloudy"),
		    TILE("light.a", "on", "'brightness': 180", "71|%"),
		    TILE("light.a", "on", "'brightness': 1", "1|%"),
		    TILE("light.a", "on", "'brightness': null", "On"),
		    TILE("light.a", "off", "'brightness': 180", "Off"),
		    TILE("fan.a", "on", "'percentage': 33", "33|%"),
		    TILE("cover.a", "open", "'current_position': 70", "Open 70|%"),
		    TILE("cover.a", "open", "'current_position': 100", "Open"),
		    TILE("climate.a", "off", ROOM, "Off 20.5|°"),
		    TILE("climate.a", "heat", "'temperature': 22", "Heat→22|°"),
		    TILE("climate.a", "heat_cool",
			 ROOM ", 'target_temp_low': 19, 'target_temp_high': 24", "20.5→19-24|°"),
		    TILE("humidifier.a", "on", "'current_humidity': 45, 'humidity': 60", "45→60|%"),
		    TILE("update.a", "off", "'skipped_version': '2'", "Skipped"),
		    TILE("update.a", "on", "'in_progress': true", "Installing"),
		    TILE("text.a", "1234", "'mode': 'password'", "****"),
		    TILE("input_text.a", "one\\ntwo", "", "one"));
}

static void times(void **state)
{
	(void)state;
	CHECK_TILES(TILE("sensor.a", "2025-03-14T06:30:00+00:00", CLASS("timestamp"), "Fri 07:30"),
		    TILE("scene.a", "2025-03-20T22:59:00+00:00", "", "Thu 23:59"),
		    TILE("scene.a", "2025-03-20T23:00:00+00:00", "", "21 Mar 00:00"),
		    TILE("button.a", "2025-03-07T12:00:00+00:00", "", "7 Mar 13:00"),
		    TILE("datetime.a", "2020-01-01T12:00:00+00:00", "", "1 Jan 2020"),
		    TILE("input_datetime.a", "2025-03-15 06:30:00", "", "Sat 06:30"),
		    TILE("time.a", "06:30:00", "", "06:30"),
		    TILE("sensor.a", "2025-03-17", CLASS("date"), "Mon 17 Mar"));
	assert_int_equal(home.next_change - home.now.mono, 8 * HOUR + 50 * MINUTE + 33750);
	CHECK_TILES(
		TILE("timer.a", "paused", "'remaining': '1:04:30'", "Paused 1:04:30"),
		TILE("timer.a", "idle", "", "Idle"),
		TILE("timer.a", "active", "'finishes_at': '2025-03-14T14:14:00+00:00'", "4:34"));
	assert_int_equal(home.next_change - home.now.mono, 750);
}

static void attributes(void **state)
{
	(void)state;
	CHECK_TILES(
		{ "climate.a", "off", ROOM, "54.2|%", "current_humidity" },
		{ "climate.a", "unavailable", ROOM, "--", "temperature" },
		{ "climate.a", "off", ROOM, "--", "absent" },
		{ "weather.a", "fog", "'dew_point': 4, 'temperature_unit': '°F'", "4|°F",
		  "dew_point" },
		{ "media_player.a", "on", "'volume_level': 0.35", "35|%", "volume_level" },
		{ "media_player.a", "on", "'media_duration': 213", "3m 33s", "media_duration" },
		{ "media_player.a", "on", "'muted': false", "No", "muted" },
		{ "select.a", "x", "'options': ['x', 2]", "x, 2", "options" },
		{ "sun.sun", "x", "'next': '2025-03-15T05:21:00.1+00:00'", "Sat 06:21", "next" });
}

static void what_is_not_known_has_no_value_and_an_icon_that_claims_nothing(void **state)
{
	static const char *const ids[] = { "binary_sensor.a", "climate.a", "cover.a", "light.a",
					   "lock.a",	      "sensor.a",  "text.a",  "update.a" };

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_LEN(ids); i++) {
		struct item_value value = value_of(&(struct tile)TILE(
			ids[i / 2], i % 2 ? "unknown" : "unavailable",
			ROOM ", 'brightness': 9, 'current_position': 9, 'mode': 'password',"
			     "'in_progress': true," CLASS("moisture"),
			NULL));

		assert_true(value.icon && !strstr(value.icon, "lock"));
		assert_true(reads_as(value, "--"));
	}
}

static void bare_states(void **state)
{
	static struct {
		char domain[16], device_class[16];
		const char *state, *wanted;
	} cases[] = { { "binary_sensor", "moisture", "off", "Dry" },
		      { "binary_sensor", "moisture", NULL, "--" },
		      { "", "door", "ON", "Open" },
		      { "", "door", "true", "true" }, /* some devices mean "in contact" */
		      { "", "timestamp", "1741933800", "Fri 07:30" },
		      { "", "", "washing_up", "washing_up" } };

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
		struct evaluation evaluation = evaluation_now();
		struct description description = { .domain = *cases[i].domain ? cases[i].domain
									      : NULL,
						   .device_class = cases[i].device_class };
		struct item_value value = { 0 };

		state_value(&evaluation, &description, cases[i].state, &value);
		assert_true(reads_as(value, cases[i].wanted));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOME_TEST(numbers),
		HOME_TEST(words_and_what_domains_add),
		HOME_TEST(times),
		HOME_TEST(attributes),
		HOME_TEST(what_is_not_known_has_no_value_and_an_icon_that_claims_nothing),
		HOME_TEST(bare_states),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
