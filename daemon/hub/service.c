#include "hub/service.h"

#include <stdlib.h>
#include <string.h>

#include "host/log.h"
#include "proto/base/alloc.h"

struct running_service {
	TAILQ_ENTRY(running_service) link;
	const struct service *service;
	void *self;
};

void hub_start_service(struct service_context context, const struct service *service)
{
	struct running_service *running = xcalloc(1, sizeof *running);

	running->service = service;
	running->self = service->create(context);
	TAILQ_INSERT_TAIL(&context.hub->services, running, link);
}

void hub_stop_services(struct hub *hub)
{
	const struct running_service *each;

	TAILQ_FOREACH_REVERSE(each, &hub->services, service_list, link)
		if (each->service->stop)
			each->service->stop(each->self);
	for (struct running_service *last = TAILQ_LAST(&hub->services, service_list), *before; last;
	     last = before) {
		before = TAILQ_PREV(last, service_list, link);
		TAILQ_REMOVE(&hub->services, last, link);
		last->service->destroy(last->self);
		free(last);
	}
}

bool hub_claim_services(struct hub *hub, const struct config *config, bool go_on,
			struct error *error)
{
	const struct running_service *each;
	bool all = true;

	TAILQ_FOREACH(each, &hub->services, link) {
		if (!each->service->claim || each->service->claim(each->self, config, error))
			continue;
		log_error("%s", error->text);
		all = false;
		if (!go_on)
			break;
	}
	return all;
}

void hub_configure_services(struct hub *hub, const struct config *before)
{
	const struct running_service *each;

	TAILQ_FOREACH(each, &hub->services, link)
		if (each->service->configure)
			each->service->configure(each->self, before);
}

void hub_report_services(const struct hub *hub, json_t *status)
{
	const struct running_service *each;

	TAILQ_FOREACH(each, &hub->services, link)
		if (each->service->report)
			each->service->report(each->self, status);
}

void hub_save_services(const struct hub *hub, bool stopping, json_t *by_name)
{
	const struct running_service *each;

	TAILQ_FOREACH(each, &hub->services, link) {
		json_t *saved =
			each->service->save ? each->service->save(each->self, stopping) : NULL;

		if (saved)
			json_object_set_new(by_name, each->service->name, saved);
	}
}

void hub_restore_services(struct hub *hub, const json_t *by_name, msec downtime)
{
	const struct running_service *each;

	TAILQ_FOREACH(each, &hub->services, link) {
		const json_t *saved = json_object_get(by_name, each->service->name);

		if (saved && each->service->restore)
			each->service->restore(each->self, saved, downtime);
	}
}

const char *hub_problem(const struct hub *hub, const char *name)
{
	const struct running_service *each;

	TAILQ_FOREACH(each, &hub->services, link)
		if (each->service->problem && strcmp(each->service->name, name) == 0)
			return each->service->problem(each->self);
	return "off";
}

json_t *hub_request(struct hub *hub, enum request_kind kind, json_t *arguments, struct error *error)
{
	const struct running_service *each;
	json_t *answer = NULL;

	error_format(error, ERROR_UNSUPPORTED, "the service for this is not running");
	TAILQ_FOREACH(each, &hub->services, link)
		if (each->service->answers[kind])
			answer = each->service->answers[kind](each->self, arguments, error);
	json_decref(arguments);
	return answer;
}
