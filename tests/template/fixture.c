#include "tests/template/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "proto/base/strbuf.h"
#include "store/entities.h"

struct home home;

static struct fact read_fact(void *owner, enum machine_fact which, const char *path, msec now)
{
	msec readings = now / FACT_LIFE;

	(void)owner;
	home.facts_read++;
	switch (which) {
	case FACT_HOST:
		return (struct fact){ .known = true, .text = "hall", .valid_until = NEVER };
	case FACT_UPTIME:
		return (struct fact){ true, .number = (double)(now + 400) / SECOND,
				      .valid_until = NEVER };
	case FACT_LOAD:
		return (struct fact){ true, .number = (double)(readings % 7) / 4,
				      .valid_until = (readings + 1) * FACT_LIFE };
	case FACT_MQTT:
		return (struct fact){ true, .number = home.connected, .valid_until = NEVER };
	case FACT_MOUNT:
		return (struct fact){ strcmp(path, "/") == 0, .number = 25,
				      .bytes = { 7.5e9, 22.5e9, 31e9 }, .valid_until = NEVER };
	default:
		return (struct fact){ .valid_until = NEVER };
	}
}

int home_open(void **state)
{
	static const struct named_glyph glyphs[] = { { "mine", .glyph = { { 1, 2, 3 } } } };

	(void)state;
	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	tzset();
	home = (struct home){ .now = { .mono = 11100 * SECOND, .wall = 1741961366250 },
			      .charset = { ROM_A00, glyphs, ARRAY_LEN(glyphs), NULL } };
	home.store = store_new((struct machine){ .read = read_fact }, home.now);
	configure({ .name = "x", .topic = "x" });
	return 0;
}

static void free_sources(struct source_settings *sources, size_t count)
{
	for (size_t i = 0; i < count; i++)
		source_settings_free(&sources[i]);
	free(sources);
}

int home_close(void **state)
{
	(void)state;
	store_free(home.store);
	free_sources(home.sources, home.source_count);
	free(home.names);
	free(home.shown);
	return 0;
}

void configure_all(const struct source_spec *specs, size_t count)
{
	static const struct source_kind kind = { "mqtt", "MQTT", "listens to",
						 "on",	 true,	 .has_topic = true };
	struct source_settings *sources = xcalloc(count, sizeof *sources);
	struct scope scope = { .charset = &home.charset, .has_payload = true };

	home.names = xreallocarray(home.names, count, sizeof *home.names);
	for (size_t i = 0; i < count; i++) {
		sources[i] =
			(struct source_settings){ .name = xstrdup(specs[i].name),
						  .kind = &kind,
						  .address = xstrdup(specs[i].topic),
						  .stale = specs[i].stale ? specs[i].stale : NEVER,
						  .merge = specs[i].merge };
		home.names[i] = sources[i].name;
		if (specs[i].match) {
			sources[i].match =
				template_parse_condition(specs[i].match, &scope, &home.error);
			assert_non_null(sources[i].match);
		}
	}
	store_configure(home.store, sources, count, &home.charset, home.now);
	free_sources(home.sources, home.source_count);
	home.sources = sources;
	home.source_count = count;
}

void advance(msec duration)
{
	home.now.mono += duration;
	home.now.wall += duration;
}

bool try_publish(const char *topic, const char *payload)
{
	struct arrival arrival = { .topic = topic, .bytes = payload, .length = strlen(payload) };
	bool accepted = true;

	for (size_t i = 0; i < home.source_count; i++)
		if (strcmp(home.sources[i].address, topic) == 0 &&
		    store_feed(home.store, home.sources[i].name, NULL, &arrival, home.now,
			       &home.error) == FEED_REFUSED)
			accepted = false;
	arrival_end(&arrival);
	return accepted;
}

void publish(const char *topic, const char *payload)
{
	assert_true(try_publish(topic, payload));
}

bool set_variable(const char *name, const char *payload)
{
	return store_set_variable(home.store, name, payload, strlen(payload), home.now,
				  &home.error);
}

void set_entities(const char *text)
{
	struct entities *entities = store_entities(home.store);
	json_t *house = json_loads(text, 0, NULL), *entity;
	struct entity_set all = { 0 };
	const char *id;

	assert_non_null(house);
	home.scope.has_entities = true;
	entity_set_add(&all, ALL_ENTITIES);
	entities_begin_snapshot(entities, &(struct entity_set){ 0 });
	json_object_foreach(house, id, entity) {
		json_t *attributes = json_array_get(entity, 1);
		struct entity_change change = { .state = xstrdup(json_string_value(
							json_array_get(entity, 0))),
						.attributes = { .kind = DATUM_OBJECT },
						.is_whole = true };

		if (attributes)
			datum_from_json(attributes, home.now.mono, MAX_JSON_DEPTH,
					&change.attributes);
		assert_true(entities_change(entities, id, &change, home.now, &home.error));
	}
	entities_end_snapshot(entities, &all, home.now);
	entity_set_free(&all);
	json_decref(house);
}

static const struct scope *scope_now(void)
{
	home.scope.sources = home.names;
	home.scope.source_count = home.source_count;
	home.scope.charset = &home.charset;
	return &home.scope;
}

struct template *try_parse(const char *text)
{
	return template_parse(text, scope_now(), &home.error);
}

struct template *try_condition(const char *text)
{
	return template_parse_condition(text, scope_now(), &home.error);
}

struct evaluation evaluation_now(void)
{
	return (struct evaluation){ .env = store_environment(home.store),
				    .charset = &home.charset,
				    .decimal_comma = home.decimal_comma,
				    .now = home.now,
				    .next_change = NEVER };
}

/* Runs of equal samples, as in "_*118 3 4". */
static void spell_samples(const float *samples, size_t count, struct strbuf *out)
{
	for (size_t i = 0, run; i < count; i += run) {
		for (run = 1; i + run < count; run++)
			if (isnan(samples[i]) ? !isnan(samples[i + run])
					      : samples[i] != samples[i + run])
				break;
		if (isnan(samples[i]))
			strbuf_puts(out, " _");
		else
			strbuf_printf(out, " %g", samples[i]);
		if (run > 1)
			strbuf_printf(out, "*%zu", run);
	}
}

static void spell(const struct piece *piece, struct strbuf *out)
{
	static const char *const openings[] = {
		[PIECE_TEXT] = "",	 [PIECE_SCROLL] = "<scroll ", [PIECE_BIG] = "<big ",
		[PIECE_BAR] = "<bar",	 [PIECE_SPARK] = "<spark",    [PIECE_CHART] = "<chart",
		[PIECE_ICON] = "<icon ", [PIECE_QR] = "<qr ",	      [PIECE_ITEM] = "<item "
	};

	if (piece->inverse)
		strbuf_puts(out, "<inverse ");
	strbuf_puts(out, openings[piece->kind]);
	for (const char *at = piece->text; at && *at; at++)
		strbuf_add(out,
			   *at == '\t'				      ? "⇥"
			   : *at == '\n' && piece->kind == PIECE_ITEM ? " "
								      : at,
			   *at == '\t' ? strlen("⇥") : 1);
	if (piece->kind == PIECE_BAR)
		strbuf_printf(out, " %g", piece->level);
	spell_samples(piece->samples, piece->sample_count, out);
	if (piece->kind == PIECE_CHART && !isnan(piece->min))
		strbuf_printf(out, " from %g", piece->min);
	if (piece->kind == PIECE_CHART && !isnan(piece->max))
		strbuf_printf(out, " to %g", piece->max);
	if (piece->cells)
		strbuf_printf(out, " in %d", piece->cells);
	if (piece->rows)
		strbuf_printf(out, " over %d", piece->rows);
	if (piece->kind != PIECE_TEXT)
		strbuf_putc(out, '>');
	if (piece->inverse)
		strbuf_putc(out, '>');
}

const char *render_parsed(const struct template *template)
{
	struct evaluation evaluation = evaluation_now();
	struct pieces pieces = { 0 };
	struct strbuf text = { 0 };

	template_render(template, &evaluation, &pieces);
	for (size_t i = 0; i < pieces.count; i++)
		spell(&pieces.items[i], &text);
	pieces_free(&pieces);
	free(home.shown);
	home.shown = strbuf_take(&text);
	home.next_change = evaluation.next_change;
	return home.shown;
}

const char *render(const char *text)
{
	struct template *template = try_parse(text);

	if (!template)
		return home.error.text;
	render_parsed(template);
	template_free(template);
	return home.shown;
}

void check_examples(const struct example *examples, size_t count)
{
	size_t failures = 0;

	for (const struct example *example = examples; example < examples + count; example++) {
		if (example->payload)
			publish("x", example->payload);

		const char *shown = render(example->template);

		if (strcmp(shown, example->wanted) != 0) {
			print_error("%s with %s\n  shows  [%s]\n  wanted [%s]\n", example->template,
				    example->payload ? example->payload : "the same", shown,
				    example->wanted);
			failures++;
		}
	}
	assert_int_equal(failures, 0);
}

char *repeat(const char *before, const char *middle, size_t count, const char *after)
{
	struct strbuf text = { 0 };

	strbuf_puts(&text, before);
	while (count--)
		strbuf_puts(&text, middle);
	strbuf_puts(&text, after);
	return strbuf_take(&text);
}
