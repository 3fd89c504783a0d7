#include "hub/service.h"

#include <assert.h>
#include <string.h>

#include "host/log.h"

void hub_start_service(struct service_context context, const struct service *service)
{
	struct running_service *slot = context.hub->services;

	while (slot->service)
		slot++;
	assert(slot < context.hub->services + MAX_RUNNING_SERVICES);
	slot->self = service->create(context);
	slot->service = service;
}

void hub_stop_services(struct hub *hub)
{
	for (size_t i = MAX_RUNNING_SERVICES; i-- > 0;)
		if (hub->services[i].service && hub->services[i].service->stop)
			hub->services[i].service->stop(hub->services[i].self);
	for (size_t i = MAX_RUNNING_SERVICES; i-- > 0;) {
		const struct service *service = hub->services[i].service;

		hub->services[i].service = NULL; /* so that no hook runs while it is destroyed */
		if (service)
			service->destroy(hub->services[i].self);
	}
}

bool hub_claim_services(struct hub *hub, const struct config *config, bool go_on,
			struct error *error)
{
	bool all = true;

	for (const struct running_service *each = hub->services; each->service; each++) {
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
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->configure)
			each->service->configure(each->self, before);
}

void hub_configure_sources(struct hub *hub)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->configure_sources)
			each->service->configure_sources(each->self);
}

void hub_summarize_services(const struct hub *hub, struct strbuf *out)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->summarize)
			each->service->summarize(each->self, out);
}

void hub_report_services(const struct hub *hub, json_t *status)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->report)
			each->service->report(each->self, status);
}

void hub_save_services(const struct hub *hub, bool stopping, json_t *by_name)
{
	for (const struct running_service *each = hub->services; each->service; each++) {
		json_t *saved =
			each->service->save ? each->service->save(each->self, stopping) : NULL;

		if (saved)
			json_object_set_new(by_name, each->service->name, saved);
	}
}

void hub_restore_services(struct hub *hub, const json_t *by_name, msec downtime)
{
	for (const struct running_service *each = hub->services; each->service; each++) {
		const json_t *saved = json_object_get(by_name, each->service->name);

		if (saved && each->service->restore)
			each->service->restore(each->self, saved, downtime);
	}
}

const char *hub_problem(const struct hub *hub, const char *name)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (strcmp(each->service->name, name) == 0)
			return each->service->problem ? each->service->problem(each->self) : NULL;
	return SERVICE_OFF;
}

static bool refuse_request(struct error *error)
{
	return refuse_as(error, ERROR_UNSUPPORTED,
			 "the service for this was left out of this build");
}

bool hub_publish(struct hub *hub, const struct publish_request *request,
		 struct completion completion, struct error *error)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->requests.publish)
			return each->service->requests.publish(each->self, request, completion,
							       error);
	return refuse_request(error);
}

bool hub_call(struct hub *hub, const struct call_request *request, struct completion completion,
	      struct error *error)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->requests.call)
			return each->service->requests.call(each->self, request, completion, error);
	return refuse_request(error);
}

bool hub_run_action(struct hub *hub, const struct action_request *request,
		    struct completion completion, struct error *error)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->requests.run_action)
			return each->service->requests.run_action(each->self, request, completion,
								  error);
	return refuse_request(error);
}

json_t *hub_search(struct hub *hub, const struct search_request *request, struct error *error)
{
	enum { MAX_WORDS_BYTES = 300 }; /* each word is looked for in every item */

	if (strlen(request->words) > MAX_WORDS_BYTES) {
		error_format(error, ERROR_TOO_LONG,
			     "the search is past the limit of %d bytes; use fewer words",
			     MAX_WORDS_BYTES);
		return NULL;
	}
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->requests.search[request->kind])
			return each->service->requests.search[request->kind](each->self, request,
									     error);
	refuse_request(error);
	return NULL;
}

void hub_fetch_for_preview(struct hub *hub, const struct dependencies *dependencies)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		for (size_t i = 0;
		     each->service->requests.fetch_for_preview && i < dependencies->count; i++)
			each->service->requests.fetch_for_preview(each->self,
								  &dependencies->items[i]);
}

const char *hub_button_name(const struct hub *hub, size_t index)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->requests.button_name)
			return each->service->requests.button_name(each->self, index);
	return NULL;
}

char *hub_web_address(const struct hub *hub)
{
	for (const struct running_service *each = hub->services; each->service; each++)
		if (each->service->requests.web_address)
			return each->service->requests.web_address(each->self);
	return NULL;
}
