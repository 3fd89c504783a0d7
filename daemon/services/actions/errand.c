#include "services/actions/errand.h"

#include <stdlib.h>

#include "host/clock.h"
#include "hub/commands.h"
#include "proto/base/alloc.h"
#include "template/misses.h"

struct making {
	struct errand *errand;
	struct compiler compiler;
	struct error checked_before;
};

static json_t *compile_string(void *owner, const char *text)
{
	struct making *making = owner;
	struct errand *errand = making->errand;

	errand->strings =
		xreallocarray(errand->strings, errand->string_count + 1, sizeof *errand->strings);
	formula_make(&errand->strings[errand->string_count++], FORMULA_PAGE, text,
		     &making->compiler, &making->checked_before);
	return json_null();
}

void errand_make(struct errand *errand, const struct action_plan *plan, struct hub *hub)
{
	struct making making = { .errand = errand,
				 .compiler = board_compiler(hub->board, clock_now()) };
	struct scope with_value = *making.compiler.scope;

	*errand = (struct errand){ .plan = plan, .due = NEVER };
	making.compiler.lenient = true;
	formula_make(&errand->value, FORMULA_CONDITION, plan->value, &making.compiler,
		     &making.checked_before);
	with_value.has_value = true;
	making.compiler.scope = &with_value;
	formula_make(&errand->payload, FORMULA_PAGE, plan->payload, &making.compiler,
		     &making.checked_before);
	if (plan->data)
		json_decref(action_map_data(plan->data, compile_string, &making));
}

void errand_free(struct errand *errand, struct hub *hub)
{
	struct store *store = board_store(hub->board);

	formula_free(&errand->value, store);
	formula_free(&errand->payload, store);
	for (size_t i = 0; i < errand->string_count; i++)
		formula_free(&errand->strings[i], store);
	free(errand->strings);
}

bool errand_can_be_sent(const struct errand *errand, const struct hub *hub)
{
	return errand->plan->command ||
	       !hub_problem(hub, errand->plan->publish ? "mqtt" : "homeassistant");
}

struct filling {
	const struct formula *next;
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

/* Both return the arguments of a request, or NULL if a value in them is missing. */
static json_t *describe_call(const struct errand *errand, struct evaluation *evaluation)
{
	const struct action_plan *plan = errand->plan;
	struct filling filling = { errand->strings, evaluation };

	return json_pack("{ss so}", "service", plan->call, "data",
			 plan->data ? action_map_data(plan->data, fill_string, &filling)
				    : json_object());
}

static json_t *describe_publish(const struct errand *errand, struct evaluation *evaluation)
{
	const struct action_plan *plan = errand->plan;
	char *payload =
		errand->payload.source ? formula_text(&errand->payload, evaluation) : xstrdup("");
	json_t *arguments = json_pack("{ss ss sb si}", "topic", plan->publish, "payload", payload,
				      "retain", plan->retain, "qos", plan->qos);

	free(payload);
	return arguments;
}

static bool send_out(const struct errand *errand, const char *value, struct hub *hub,
		     struct error *error)
{
	struct evaluation evaluation = board_evaluation(hub->board, clock_now());
	char *present = value ? NULL : formula_text(&errand->value, &evaluation);
	bool is_call = errand->plan->call != NULL;
	struct misses misses = { 0 };
	json_t *answer = NULL;

	evaluation.given = (struct given){ .text = value ? value : present,
					   .is_number = errand->plan->step > 0 };
	evaluation.misses = &misses;

	json_t *arguments = (is_call ? describe_call : describe_publish)(errand, &evaluation);

	if (arguments)
		answer = hub_request(hub, is_call ? REQUEST_CALL : REQUEST_PUBLISH, arguments,
				     error);
	else
		error_format(error, ERROR_NOT_FOUND, "%s is missing, so nothing was sent",
			     misses.count ? misses.items[0].path : "a value");

	bool sent = answer != NULL;

	json_decref(answer);
	misses_free(&misses);
	free(present);
	return sent;
}

static bool run_command(struct errand *errand, const char *value, struct hub *hub,
			struct error *error)
{
	if (errand->running)
		return refuse(error, "it leads back to itself; change its command");

	char *line = action_command(errand->plan, value);
	struct command command;

	errand->running = true;

	bool ok = command_parse(line, &command, error) &&
		  hub_run(hub, SENDER_LOCAL, &command, NULL, error);

	errand->running = false;
	free(line);
	return ok;
}

bool errand_run(struct errand *errand, const char *value, struct hub *hub, struct error *error)
{
	const struct action_plan *plan = errand->plan;
	char *accepted = NULL;

	if (value || action_value_count(plan)) {
		accepted = action_accept_value(plan, value, error);
		if (!accepted)
			return false;
	}

	bool ok = plan->command ? run_command(errand, accepted, hub, error)
				: send_out(errand, accepted, hub, error);

	if (!ok)
		error_format(error, error->code, "%s failed: %s", plan->name, error->text);
	free(accepted);
	return ok;
}
