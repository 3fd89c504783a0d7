/* Each line of the input is a message from Home Assistant, to a session that has asked for two
 * entities, a domain, a template, and each kind of list. The seeds show which ids that gives. The
 * input as a whole is also taken for the answer to the HTTP upgrade, and for a URL. */
#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "proto/base/alloc.h"
#include "services/homeassistant/connection/websocket.h"
#include "services/homeassistant/session/session.h"
#include "services/homeassistant/settings.h"
#include "tests/fuzz/stage.h"

static const char configuration[] =
	"[homeassistant]\nurl = http://ha.invalid\ntoken_file = /proc/sys/kernel/ostype\n"
	"[source r]\ntemplate = {{ 1 }}\n"
	"[screen s]\n"
	"row1 = {{ states('light.a', with_unit=true) }} {{ is_state('light.b', ['on']) }}\n"
	"row2 = {% for s in states.sensor %}{{ s.name }}{{ s.state_with_unit }}{% endfor %}\n"
	"row3 = {{ states.light.a.attributes }} {{ states.light.a.last_changed }}\n"
	"row4 = {{ r }}{{ states('sensor.a') | spark('1m') }}\n"
	"[screen lists]\n"
	"row1 = {{ forecast('weather.a') }} {{ events('calendar.a') }} {{ todo_items('todo.a') }}\n"
	"row2 = {{ notifications() }} {{ state_translated('light.a') }}\n"
	"row3 = {{ states('sensor.m') | history('24h') }}\n"
	"priority = high\n";

static api_id send_nowhere(void *last_id, json_t *command)
{
	json_decref(command);
	return ++*(api_id *)last_id;
}

static void on_call_done(void *owner, const struct error *error)
{
	(void)owner;
	if (error)
		stage_check_printable(error->text);
}

static bool receive(void *session, const struct api_message *message, struct error *error)
{
	if (!api_session_receive(session, message, clock_now(), error))
		return false;
	api_session_advance(session, clock_now());
	return true;
}

static void check_table(const struct entity_table *table)
{
	for (size_t i = 0; i < table->count; i++) {
		const struct entity *entity = table->items[i];

		require(entity_id_is_valid(entity->id) && entity_find(table, entity->id) == entity);
		require(entity_set_covers(&table->fetched, entity->id));
		require(!entity_text_attribute(entity, "access_token"));
	}
	json_decref(states_snapshot(table));
}

static void try_handshake(const char *text)
{
	struct upgrade upgrade = upgrade_start((unsigned char[UPGRADE_NONCE_BYTES]){ 0 });
	struct url url;
	struct error error;
	size_t length;

	if (!upgrade_check(&upgrade, text, &length, &error))
		stage_check_printable(error.text);
	require(length <= strlen(text));
	if (websocket_url_parse(text, &url, &error))
		require(!strpbrk(url.path, " \r\n") && !strpbrk(url.authority, " \r\n"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct config *config;
	struct mistakes mistakes = { 0 };

	if (!config)
		config = config_parse(
			&(struct config_text){ "fuzz.conf", configuration, strlen(configuration) },
			1, NULL, &mistakes);
	require(config);

	struct hub *hub = stage_open(config);
	struct store *store = board_store(hub->board);
	struct unknown_entities unknown = { 0 };
	api_id last_id = 0;
	struct api_session *session =
		api_session_new((struct api){ send_nowhere, &last_id }, store, &unknown);
	struct call_request call = { "light.toggle", json_object() };
	char *input = xstrndup((const char *)data, size), *rest = input;
	struct error error;

	try_handshake(input);
	api_session_configure(session, config->board.sources, config->board.source_count,
			      clock_now());
	api_session_advance(session, clock_now());
	api_session_call(session, &call, (struct completion){ on_call_done, NULL }, clock_mono(),
			 &error);
	for (const char *line; (line = strsep(&rest, "\n"));) {
		if (!api_read(line, strlen(line), receive, session, &error))
			stage_check_printable(error.text);
		check_table(&store_entities(store)->table);
	}
	stage_run(hub, 2);
	api_session_free(session, clock_mono());
	unknown_entities_free(&unknown);
	json_decref(call.data);
	free(input);
	stage_close(hub);
	return 0;
}
