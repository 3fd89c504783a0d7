#include "services/mqtt/discovered/sandbox.h"

#include <string.h>

#include "proto/base/alloc.h"

static const struct charset no_glyphs;

struct template *sandbox_compile(const char *text, struct error *error)
{
	struct scope scope = { .charset = &no_glyphs, .has_payload = true, .has_value = true };

	return template_parse(text, &scope, error);
}

static struct fact read_no_fact(void *owner, enum machine_fact which, const char *path, msec now)
{
	(void)owner, (void)which, (void)path, (void)now;
	return (struct fact){ .valid_until = NEVER };
}

/* The environment is that of an empty store, so whatever the language learns to read is empty too.
 */
static bool run_alone(const struct template *template, struct evaluation *evaluation,
		      struct strbuf *out)
{
	struct store *empty = store_new((struct machine){ .read = read_no_fact }, evaluation->now);

	evaluation->env = store_environment(empty);

	bool is_whole = template_render_text(template, evaluation, out);

	store_free(empty);
	return is_whole;
}

char *sandbox_render(const struct template *template, struct arrival *arrival, const char *previous,
		     struct instant now, struct error *error)
{
	if (!arrival_read(arrival, now.mono, error))
		return NULL;
	/* The word None is a missing value to a template, and must not count as a field it lacks.
	 */
	if (!template || strcmp(arrival_text(arrival), "None") == 0)
		return xstrdup(arrival_text(arrival));

	struct datum state = { .kind = DATUM_TEXT,
			       .heard = now.mono,
			       .text = previous ? xstrdup(previous) : NULL };
	struct evaluation evaluation = { .charset = &no_glyphs,
					 .is_announced = true,
					 .now = now,
					 .next_change = NEVER,
					 .given = { .text = arrival_text(arrival),
						    .payload = &arrival->payload.value,
						    .is_json = arrival->payload.is_json,
						    .topic = arrival->topic,
						    .previous = previous ? &state : NULL },
					 .work = arrival->work };
	struct strbuf output = { 0 };
	char *text = NULL;

	if (run_alone(template, &evaluation, &output))
		text = payload_text(strbuf_text(&output), output.length);
	else if (evaluation.over_budget)
		error_format(error, ERROR_BAD_ARGUMENT,
			     "the announced template takes too much work");
	else
		error_format(error, ERROR_BAD_ARGUMENT,
			     "it lacks what the announced template needs");
	arrival->work = evaluation.work;
	strbuf_free(&output);
	free(state.text);
	return text;
}
