/* states() and its relatives, on a store that is fed Home Assistant's events. */
#include <stdlib.h>
#include <string.h>

#include "services/homeassistant/session/session.h"
#include "tests/template/fixture.h"

/* 1741961000 is six minutes before the fixture's clock. */
static const char snapshot[] =
	"{'a': {"
	"'sensor.outside': {'s': '4.4999', 'lc': 1741961000, 'lu': 1741961300, 'a': "
	"	{'unit_of_measurement': '°C', 'friendly_name': 'Garden'}},"
	"'sensor.power': {'s': '230', 'lc': 1, 'a': {'unit_of_measurement': 'W'}},"
	"'sensor.dead': {'s': 'unavailable', 'lc': 1, 'a': {'unit_of_measurement': 'W'}},"
	"'sensor_x.note': {'s': '{{ sys.host }} %s', 'lc': 1, 'a': {}},"
	"'light.hall': {'s': 'on', 'lc': 1, 'a': {'brightness': 128, 'rgb': [1, 2], 'mode': null}},"
	"'light.back_door': {'s': 'off', 'lc': 1, 'a': {}},"
	"'camera.gate': {'s': 'idle', 'lc': 1, 'a': "
	"	{'access_token': 'secret', 'entity_picture': '/a?token=secret', 'fps': 5}},"
	"'sun.sun': {'s': 'above_horizon', 'lc': 1, 'a': "
	"	{'next_setting': '2025-03-14T17:09:00+00:00'}}}}";

static struct entities *entities(void)
{
	return store_entities(home.store);
}

/* The event has ' for ". With a pattern, it is the snapshot of that. */
static bool apply(const char *event, const char *pattern)
{
	struct entity_set asked = { 0 };
	char *text = xstrdup(event);

	for (char *quote = text; (quote = strchr(quote, '\''));)
		*quote = '"';
	entity_set_add(&asked, pattern ? pattern : ALL_ENTITIES);
	if (pattern)
		entities_begin_snapshot(entities(), &(struct entity_set){ 0 });

	struct states_update update = { .entities = entities(), .wanted = &asked, .now = home.now };
	bool applied = states_apply(&update, span_of_text(text, strlen(text)), &home.error);

	if (pattern)
		entities_end_snapshot(entities(), &asked, home.now);
	entity_set_free(&asked);
	free(text);
	return applied;
}

static int open_house(void **state)
{
	home_open(state);
	home.scope.has_entities = true;
	entities_set_precisions(entities(), json_pack("{si}", "sensor.outside", 1), home.now);
	return !apply(snapshot, ALL_ENTITIES);
}

#define SHOWS(template, wanted)        \
	{                              \
		template, NULL, wanted \
	}

static void each_function_means_what_it_does_in_home_assistant(void **state)
{
	(void)state;
	CHECK(SHOWS("{{ states('sensor.outside') }} {{ 'Light.Hall' | states }}", "4.4999 on"),
	      SHOWS("{{ states('sensor.outside', with_unit=True) }}", "4.5 °C"),
	      SHOWS("{{ states('sensor.outside', rounded=True) }}", "4.5"),
	      SHOWS("{{ states('sensor.outside', false, true) }}", "4.4999 °C"),
	      SHOWS("{{ states('sensor.dead', with_unit=true) }} {{ states('a.b') }}", "-- --"),
	      SHOWS("{{ states('a.b') == 'unknown' }} {{ states('sensor.dead') == 'on' }}",
		    "True False"),
	      SHOWS("{{ states('sensor.dead') in ['unknown', 'unavailable'] }}", "True"),
	      SHOWS("{{ states('sensor.dead') | float(0) + states('sensor.power') | int }}", "230"),
	      SHOWS("{{ 'Hall is ' + states('light.hall') }}", "Hall is on"),
	      SHOWS("{{ states('light.' ~ 'hall') }} {{ states['light']['hall'].state }}", "on on"),
	      SHOWS("{{ states['light.hall'].state }}", "on"),
	      SHOWS("{{ state_attr('light.hall', 'rgb')[1] }} {{ state_attr('a.b', 'c') }}",
		    "2 --"),
	      SHOWS("{{ state_attr('light.hall', 'x') is none }} "
		    "{{ state_attr('light.hall', 'brightness') != none }}",
		    "True True"),
	      SHOWS("{{ is_state('light.hall', 'on') }} {{ is_state('light.hall', 'ON') }}",
		    "True False"),
	      SHOWS("{{ is_state('sensor.power', '230') }} {{ is_state('sensor.power', 230) }}",
		    "True False"),
	      SHOWS("{{ is_state('sensor.dead', ['x', 'unavailable']) }}", "True"),
	      SHOWS("{{ is_state('a.b', 'unknown') }}", "False"),
	      SHOWS("{{ is_state_attr('light.hall', 'brightness', 128) }} "
		    "{{ is_state_attr('light.hall', 'x', none) }}",
		    "True False"),
	      SHOWS("{{ has_value('light.hall') }} {{ 'sensor.dead' is has_value }} "
		    "{{ 'a.b' | has_value }}",
		    "True False False"),
	      SHOWS("{{ states.sensor.outside.name }}, {{ states.light.back_door.name }}",
		    "Garden, back door"),
	      SHOWS("{% set s = states.sensor.outside %}{{ s.domain }} {{ s.object_id }} "
		    "{{ s.state_with_unit }} {{ s.attributes.friendly_name }}",
		    "sensor outside 4.5 °C Garden"),
	      SHOWS("{{ states.a.b.state }} {{ states.a.b is none }}", "-- True"),
	      SHOWS("{{ states.light.hall }}", "<state light.hall=on>"),
	      SHOWS("{{ states.light.hall in states.light }} {{ states.sun.sun in states.light }}",
		    "True False"));
}

static void common_idioms_work_as_pasted(void **state)
{
	(void)state;
	CHECK(SHOWS("{{ states.light | selectattr('state', 'eq', 'on') | list | count }} of "
		    "{{ states.light | count }}, {{ states | length }}",
		    "1 of 2, 8"),
	      SHOWS("{{ states | selectattr('state', 'in', ['unavailable', 'unknown']) "
		    "| map(attribute='entity_id') | join(', ') }}",
		    "sensor.dead"),
	      SHOWS("{{ states.sensor | rejectattr('state', 'eq', 'unavailable') | list | count }}",
		    "2"),
	      SHOWS("{{ states.sensor | selectattr('attributes.unit_of_measurement', '==', 'W') "
		    "| map(attribute='state') | map('float', 0) | sum | int }}",
		    "230"),
	      SHOWS("{{ states | selectattr('entity_id', 'search', 'door') | map(attribute='name') "
		    "| first | title }}",
		    "Back Door"),
	      SHOWS("{% for s in states.light | sort(attribute='state', reverse=true) %}"
		    "{{ s.object_id }};{% endfor %}",
		    "hall;back_door;"),
	      SHOWS("{{ ['light.hall', 'light.back_door'] | select('is_state', 'off') | join }}",
		    "light.back_door"),
	      SHOWS("{{ ['light.hall', 'a.b'] | select('has_value') | map('states') | join }}",
		    "on"),
	      SHOWS("{{ relative_time(states.sensor.outside.last_changed) }}", "6 minutes"),
	      SHOWS("{{ (now() - states.sensor.outside.last_updated).total_seconds() | int }}",
		    "66"),
	      SHOWS("{{ as_local(states.sensor.outside.last_changed).strftime('%H:%M') }}",
		    "15:03"),
	      SHOWS("{{ as_timestamp(state_attr('sun.sun', 'next_setting')) "
		    "| timestamp_custom('%H:%M') }}",
		    "18:09"),
	      SHOWS("{{ '{:.1f}'.format(states('sensor.outside') | float) }}", "4.5"),
	      SHOWS("{{ (state_attr('light.hall', 'brightness') / 2.55) | round }}%", "50%"),
	      SHOWS("{{ {'on': 'Lit', 'off': 'Dark'}.get(states('light.hall'), '?') }} "
		    "{{ {'on': 'Lit'}.get(states('sensor.dead'), '?') }}",
		    "Lit ?"),
	      SHOWS("{{ iif(is_state('light.hall', 'on'), 'Yes', 'No') }}", "Yes"),
	      SHOWS("{{ is_number(states('sensor.dead')) }} "
		    "{{ states('sensor.power') | is_number }}",
		    "False True"),
	      SHOWS("{% if states.a.b %}yes{% else %}no{% endif %}", "no"));
}

static void text_stays_text_and_secrets_are_not_kept(void **state)
{
	(void)state;
	assert_true(apply("{'c': {'camera.gate': {'+': {'a': {'access_token': 'new'}}}}}", NULL));
	CHECK(SHOWS("{{ states('sensor_x.note') }}", "{{ sys.host }} %s"),
	      SHOWS("{{ states.camera.gate.attributes }}", "{'fps': 5}"));
}

static void what_has_not_been_fetched_is_never_called_false(void **state)
{
	(void)state;
	assert_true(apply(snapshot, "sensor.*"));
	CHECK(SHOWS("{{ states.sensor | count }} {{ states.light | count }}", "3 --"),
	      SHOWS("{% if is_state('light.hall', 'on') %}On{% else %}Off{% endif %}", "--"),
	      SHOWS("{% if states('light.hall') == 'on' %}On{% else %}Off{% endif %}", "--"),
	      SHOWS("{{ is_state_attr('light.hall', 'a', 1) }}", "--"),
	      SHOWS("{{ ['light.hall'] | select('is_state', 'on') | list | count }}", "--"),
	      SHOWS("{{ states.light | selectattr('state', 'eq', 'on') | list | count }}", "--"),
	      SHOWS("{{ is_state('sensor.none', 'on') }}", "False"));
}

static void assert_reads(const char *text, const char *wanted)
{
	struct template *template = try_parse(text);
	struct strbuf patterns = { 0 };

	assert_non_null(template);
	for (size_t i = 0; i < template_entities(template)->count; i++)
		strbuf_printf(&patterns, "%s%s", i ? " " : "",
			      template_entities(template)->items[i].text);
	assert_string_equal(strbuf_text(&patterns), wanted);
	strbuf_free(&patterns);
	template_free(template);
}

static void a_template_asks_for_no_more_than_it_can_read(void **state)
{
	(void)state;
	assert_reads("{{ states('B.b') }}{{ 'a.a' | state_attr('x') }}{{ states.c.c.state }}",
		     "a.a b.b c.c");
	assert_reads("{{ ['a.a', 'b.b'] | select('has_value') | map('states') | list }}",
		     "a.a b.b");
	assert_reads("{{ states.a | count }}{{ states.b[x] }}", "a.* b.*");
	assert_reads("{{ states('a.' ~ x) }}", "*");
	assert_reads("{{ states('a.a' if x else 'b.b') }}", "a.a b.b");
	assert_reads("{{ ['a.a'] | map('replace', 'a', 'b') | map('states') | list }}", "*");
	assert_reads("{{ states | count }}", "*");
	assert_null(try_parse("{{ states('sensor outside') }}"));
	assert_error_has("is no entity id");
}

static void assert_spark_follows(const char *text, void (*change)(void))
{
	struct template *template = try_parse(text);

	assert_true(store_watch(home.store, template, home.now, &home.error));
	advance(MINUTE);

	char *before = xstrdup(render_parsed(template));

	change();
	advance(MINUTE);
	assert_string_not_equal(render_parsed(template), before);
	assert_non_null(strstr(render_parsed(template), "777"));
	free(before);
	store_unwatch(home.store, template);
	template_free(template);
}

static void change_entity(void)
{
	assert_true(apply("{'c': {'sensor.power': {'+': {'s': '777'}}}}", NULL));
}

static void change_source(void)
{
	publish("states", "{\"sensor\": {\"power\": {\"state\": 777}}}");
}

static void a_source_named_states_comes_first_even_in_a_spark(void **state)
{
	(void)state;
	assert_spark_follows("{{ states.sensor.power.state | spark('2m') }}", change_entity);
	advance(0);
	assert_true(apply(snapshot, ALL_ENTITIES));
	configure({ .name = "states", .topic = "states" });
	assert_spark_follows("{{ states.sensor.power.state | spark('3m') }}", change_source);
	assert_shows("{{ states('sensor.power') }}", "230");
}

static void a_state_of_the_wrong_shape_is_refused(void **state)
{
	static const char *const events[] = {
		"",
		"[]",
		"{'a': []}",
		"{'a': {'light.new': {'a': {}}}}",
		"{'a': {'light.new': {'s': 5}}}",
		"{'c': {'light.hall': {'+': {'s': null}}}}",
		"{'c': {'light.hall': {'+': {'s': 'off', 'a': [1]}}}}",
		"{'r': {}}",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_LEN(events); i++)
		assert_false(apply(events[i], NULL));
	assert_shows("{{ states('light.hall') }} {{ states.light | count }}", "on 2");
}

static void one_odd_attribute_spoils_no_other(void **state)
{
	char *event = repeat("{'c': {'light.hall': {'+': {'a': {'nul': 'a\\u0000b', 'big': "
			     "123456789012345678901234, 'rgb': '",
			     "x", MAX_ATTRIBUTE_BYTES, "'}}}}}");

	(void)state;
	assert_true(apply(event, NULL));
	assert_shows("{{ states.light.hall.attributes | list | join(' ') }}",
		     "big brightness mode nul");
	free(event);
}

static void past_the_limit_nothing_is_kept(void **state)
{
	enum { MEBIBYTE = 1024 * 1024 };
	bool applied = true;
	int count = 0;

	(void)state;
	while (applied) {
		char *id = xasprintf("big.n%d", count++);
		struct entity_change change = { .state = xcalloc(MEBIBYTE + 1, 1),
						.is_whole = true };

		memset(change.state, 'x', MEBIBYTE);
		applied = entities_change(entities(), id, &change, home.now, &home.error);
		free(id);
	}
	assert_int_equal(count, MAX_ENTITY_MEMORY / MEBIBYTE);
	assert_error_has("narrow them with entities");
	assert_int_equal(entities()->memory, 0);
	assert_shows("{{ is_state('light.hall', 'on') }}", "--");
}

#define HOUSE_TEST(test) cmocka_unit_test_setup_teardown(test, open_house, home_close)

int main(void)
{
	const struct CMUnitTest tests[] = {
		HOUSE_TEST(each_function_means_what_it_does_in_home_assistant),
		HOUSE_TEST(common_idioms_work_as_pasted),
		HOUSE_TEST(text_stays_text_and_secrets_are_not_kept),
		HOUSE_TEST(what_has_not_been_fetched_is_never_called_false),
		HOUSE_TEST(a_template_asks_for_no_more_than_it_can_read),
		HOUSE_TEST(a_source_named_states_comes_first_even_in_a_spark),
		HOUSE_TEST(a_state_of_the_wrong_shape_is_refused),
		HOUSE_TEST(one_odd_attribute_spoils_no_other),
		HOUSE_TEST(past_the_limit_nothing_is_kept),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
