#include "tests/store/feeding.h"

#include <stdlib.h>
#include <string.h>

#include "config/config.h"

static struct config *config;
static struct strbuf answer;

int feeding_close(void **state)
{
	home_close(state);
	config_free(config);
	config = NULL;
	strbuf_free(&answer);
	return 0;
}

static struct config *load(const char *text)
{
	struct mistakes mistakes = { 0 };
	struct config *loaded = config_parse(&(struct config_text){ "test", text, strlen(text) }, 1,
					     NULL, &mistakes);

	strbuf_clear(&answer);
	if (!loaded)
		strbuf_puts(&answer, mistakes.items[0].text);
	mistakes_free(&mistakes);
	return loaded;
}

void given(const char *configuration)
{
	struct config *old = config;

	config = load(configuration);
	assert_string_equal(strbuf_text(&answer), "");
	store_configure(home.store, config->board.sources, config->board.source_count,
			config->board.scope.charset, home.now);
	config_free(old);
}

const char *mistake_in(const char *configuration)
{
	assert_null(load(configuration));
	return strbuf_text(&answer);
}

enum feed_result feed(const char *target, const char *payload)
{
	const char *slash = strchr(target, '/');
	char *source = xstrndup(target, strcspn(target, "/"));
	struct arrival arrival = { .topic = target, .bytes = payload, .length = strlen(payload) };
	enum feed_result result = store_feed(home.store, source, slash ? slash + 1 : NULL, &arrival,
					     home.now, &home.error);

	arrival_end(&arrival);
	free(source);
	return result;
}

struct template *compile(const char *text)
{
	struct template *template = template_parse(text, &config->board.scope, &home.error);

	if (!template)
		fail_msg("%s", home.error.text);
	return template;
}

const char *shown(const char *text)
{
	struct template *template = compile(text);
	const char *result = render_parsed(template);

	template_free(template);
	return result;
}

const char *problem_of(const char *source)
{
	strbuf_clear(&answer);
	source_problem(store_source(home.store, source), home.now.mono, &answer);
	return strbuf_text(&answer);
}
