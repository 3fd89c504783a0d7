#include "hub/acting.h"

#include <stdlib.h>

#include "host/clock.h"
#include "host/log.h"
#include "hub/service.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

static bool check_sender(const struct hub *hub, enum sender sender, const char *verb,
			 struct error *error)
{
	if (sender == SENDER_BROKER)
		return refuse_as(error, ERROR_DENIED,
				 "\"%s\" never works over MQTT, since a broker can deliver late; "
				 "use TCP or HTTP",
				 verb);
	return sender == SENDER_LOCAL || hub->config->server.remote_actions ||
	       refuse_as(error, ERROR_DENIED,
			 "\"%s\" is for buttons; to allow it here, add remote_actions = yes under "
			 "[server]",
			 verb);
}

void hub_show_failure(struct hub *hub, const struct error *why)
{
	if (throttle_allows(&hub->failures, clock_mono()))
		log_warning("%s", why->text);
	board_show_failure(hub->board, why->text, clock_now());
	hub_hurry(hub);
}

static bool run_action(struct hub *hub, const char *name, const char *value, struct error *error)
{
	json_t *arguments = json_pack("{ss}", "name", name);
	char *copy = xstrdup(value ? value : "");

	if (*trim(copy))
		json_object_set_new(arguments, "value", json_string_nocheck(trim(copy)));
	free(copy);

	json_t *done = hub_request(hub, REQUEST_ACTION, arguments, error);
	bool ok = done != NULL;

	json_decref(done);
	return ok;
}

/* The key has worked even if the action that it chose has not. */
static void press(struct hub *hub, enum navigation_key key)
{
	struct menu_choice choice = board_key(hub->board, key, clock_now());
	struct error error;

	if (choice.action && !run_action(hub, choice.action, choice.value, &error))
		hub_show_failure(hub, &error);
	free(choice.value);
}

bool hub_act(struct hub *hub, enum sender sender, const struct command *command,
	     struct error *error)
{
	bool ok = true;

	if (!check_sender(hub, sender, command_specs[command->verb].name, error))
		return false;
	if (command->verb == VERB_KEY)
		press(hub, command->key);
	else if (command->verb == VERB_MENU)
		ok = board_open_menu(hub->board, command->name, clock_now(), error);
	else
		ok = run_action(hub, command->name, command->text, error);
	if (!ok && sender == SENDER_LOCAL && command->verb == VERB_DO)
		board_show_failure(hub->board, error->text, clock_now()); /* nobody reads a reply */
	hub_hurry(hub);
	return ok;
}
