#include "services/actions/compiled_action.h"

#include <stdlib.h>
#include <string.h>

#include "host/clock.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "proto/base/array.h"
#include "store/entities.h"
#include "template/template.h"

/* Of one action. Only a template that gives ever new ids gets there. */
enum { MAX_WATCHED_ENTITIES = 256 };

struct compilation {
	struct compiled_action *action;
	struct compile_context context;
	struct error checked_before;
};

static json_t *compile_string(void *owner, const char *text)
{
	struct compilation *compilation = owner;
	struct compiled_action *action = compilation->action;

	ARRAY_APPEND(action->strings, action->string_count, { 0 });
	user_text_make(&action->strings[action->string_count - 1], USER_TEXT_PAGE, text,
		       &compilation->context, &compilation->checked_before);
	return json_null();
}

/* Home Assistant reports success for an entity that it lacks, so only their states tell whether a
 * call has done anything. The ids that a template gives are known only once the action runs. */
static void watch_entities(struct compiled_action *action, const json_t *data, struct hub *hub)
{
	AUTO(entity_set) named = { 0 };

	action_data_entities(data, &named);
	for (size_t i = 0; i < named.count && action->entities.count < MAX_WATCHED_ENTITIES; i++) {
		if (entity_set_has(&action->entities, named.items[i].text))
			continue;
		entity_set_add(&action->entities, named.items[i].text);
		entities_want(store_entities(board_store(hub->board)), named.items[i].text, true);
	}
}

void action_compile(struct compiled_action *action, const struct action_spec *spec, struct hub *hub)
{
	struct compilation compilation = { .action = action,
					   .context =
						   board_compile_context(hub->board, clock_now()) };
	struct scope with_value = *compilation.context.scope;

	*action = (struct compiled_action){ .spec = spec, .due = NEVER };
	compilation.context.lenient = true;
	user_text_make(&action->value, USER_TEXT_CONDITION, spec->value, &compilation.context,
		       &compilation.checked_before);
	with_value.has_value = true;
	compilation.context.scope = &with_value;
	user_text_make(&action->payload, USER_TEXT_PAGE, spec->payload, &compilation.context,
		       &compilation.checked_before);
	if (spec->data)
		json_decref(action_map_data(spec->data, compile_string, &compilation));
	watch_entities(action, spec->data, hub);
}

void action_free(struct compiled_action *action, struct hub *hub)
{
	struct store *store = board_store(hub->board);

	user_text_free(&action->value, store);
	user_text_free(&action->payload, store);
	for (size_t i = 0; i < action->string_count; i++)
		user_text_free(&action->strings[i], store);
	free(action->strings);
	for (size_t i = 0; i < action->entities.count; i++)
		entities_want(store_entities(store), action->entities.items[i].text, false);
	entity_set_free(&action->entities);
	free(action->logged_failure);
}

bool action_can_be_sent(const struct compiled_action *action, const struct hub *hub)
{
	return action->spec->command ||
	       !hub_problem(hub, action->spec->publish ? "mqtt" : "homeassistant");
}

struct filling {
	const struct user_text *next;
	struct evaluation *evaluation;
};

static json_t *fill_string(void *owner, const char *text)
{
	struct filling *filling = owner;
	const struct template *template = filling->next++->template;

	if (!*text)
		return json_string("");
	return template ? template_to_json(template, filling->evaluation) : NULL;
}

static bool refuse_missing(const struct evaluation *evaluation, struct error *error)
{
	const struct missing_values *missing = evaluation->missing;

	return refuse_as(error, ERROR_NOT_FOUND, "%s is missing, so nothing was sent",
			 missing->count ? missing->items[0].path : "a value");
}

static bool send_call(struct compiled_action *action, struct evaluation *evaluation,
		      struct hub *hub, struct completion completion, struct error *error)
{
	const struct action_spec *spec = action->spec;
	struct filling filling = { action->strings, evaluation };
	json_auto_t *data =
		spec->data ? action_map_data(spec->data, fill_string, &filling) : json_object();

	watch_entities(action, data, hub);
	if (!data)
		return refuse_missing(evaluation, error);
	return hub_call(hub, &(struct call_request){ spec->call, data }, completion, error);
}

static bool send_message(const struct compiled_action *action, struct evaluation *evaluation,
			 struct hub *hub, struct completion completion, struct error *error)
{
	const struct action_spec *spec = action->spec;
	AUTO_FREE char *payload = action->payload.text
					  ? user_text_to_string(&action->payload, evaluation)
					  : xstrdup("");
	struct publish_request request = { spec->publish, payload, spec->qos, spec->retain };

	return payload ? hub_publish(hub, &request, completion, error)
		       : refuse_missing(evaluation, error);
}

static bool send_out(struct compiled_action *action, const char *value, struct hub *hub,
		     struct completion completion, struct error *error)
{
	struct evaluation evaluation = board_evaluation(hub->board, clock_now());
	AUTO_FREE char *present = value ? NULL : user_text_to_string(&action->value, &evaluation);
	AUTO(missing_values) missing = { 0 };

	evaluation.given = (struct given_values){ .text = value ? value : present,
						  .is_number = action->spec->step > 0,
						  .is_option = action->spec->option_count > 0 };
	evaluation.missing = &missing;
	return action->spec->call ? send_call(action, &evaluation, hub, completion, error)
				  : send_message(action, &evaluation, hub, completion, error);
}

/* A command is done when it returns, except that `do` is done when the other action is. */
static bool run_parsed(const struct command *command, bool by_person, struct hub *hub,
		       struct completion completion, struct error *error)
{
	struct action_request other = { command->name, command->text, .by_person = by_person };

	if (command->verb == VERB_DO)
		return hub_run_action(hub, &other, completion, error);
	if (!hub_run(hub, by_person ? SENDER_BUTTON : SENDER_LOCAL, command, NULL, error)) {
		error->offset = 0; /* that of a template's mistake means something else */
		return false;
	}
	completion.done(completion.owner, NULL);
	return true;
}

static bool run_command(struct compiled_action *action, const struct action_request *request,
			struct hub *hub, struct completion completion, struct error *error)
{
	if (action->running)
		return refuse(error, "it leads back to itself; change its command");

	AUTO_FREE char *line = action_command(action->spec, request->value);
	struct command command;

	action->running = true;

	bool ok = command_parse(line, &command, error) &&
		  run_parsed(&command, request->by_person, hub, completion, error);

	action->running = false;
	return ok;
}

/* Returns the value that a step such as "+=2" leads to, for free(); or NULL. */
static char *take_step(const struct compiled_action *action, const char *step, struct hub *hub,
		       struct error *error)
{
	struct evaluation evaluation = board_evaluation(hub->board, clock_now());
	AUTO(missing_values) missing = { 0 };

	evaluation.missing = &missing;

	AUTO_FREE char *present = user_text_to_string(&action->value, &evaluation);

	if (present)
		return action_step_value(action->spec, step, present, error);
	if (action->spec->value)
		refuse_missing(&evaluation, error);
	else
		error_format(error, ERROR_BAD_ARGUMENT,
			     "a step needs the present value; add value under [action %s]",
			     action->spec->name);
	return NULL;
}

void action_name_failure(const char *name, struct error *error)
{
	size_t reason = strlen(name) + strlen(" failed: ") + error->offset;

	error_format(error, error->code, "%s failed: %s", name, error->text);
	if (reason < strlen(error->text)) /* a long chain of actions can push it out */
		error->offset = reason;
}

bool action_start(struct compiled_action *action, const struct action_request *request,
		  struct hub *hub, struct completion completion, struct error *error)
{
	const struct action_spec *spec = action->spec;
	struct action_request checked = *request;
	AUTO_FREE char *value = NULL;
	bool ok = true;

	if (request->value && action_is_step(spec, request->value)) {
		value = take_step(action, request->value, hub, error);
		ok = value != NULL;
	} else if (request->value || action_value_count(spec)) {
		value = action_accept_value(spec, request->value, error);
		if (!value)
			return false; /* the error names the action already */
	}
	checked.value = value;
	ok = ok && (spec->command ? run_command(action, &checked, hub, completion, error)
				  : send_out(action, value, hub, completion, error));
	if (!ok)
		action_name_failure(spec->name, error);
	return ok;
}
