#include "services/table.h"

#include "config/section.h"
#include "proto/base/alloc.h"

extern const struct service actions_service, homeassistant_service, input_service, lcdproc_service,
	line_service, mqtt_service, output_service, state_service, supervisor_service, web_service;

/* They stop in reverse. So the state is read before any input comes, and saved after the last. */
const struct service *const services[] = {
	&output_service,	&state_service, &line_service,
#if LCDMUX_WITH_LCDPROC
	&lcdproc_service,
#endif
#if LCDMUX_WITH_WEB
	&web_service,
#endif
	&mqtt_service,
#if LCDMUX_WITH_HOMEASSISTANT
	&homeassistant_service,
#endif
	&actions_service,	&input_service, &supervisor_service, NULL,
};

/* The sections of the services that can be left out, so that their mistake can say so. */
static const struct {
	struct section section;
	bool is_built_in;
} optional[] = {
	{ { .name = "homeassistant" }, LCDMUX_WITH_HOMEASSISTANT },
	{ { .name = "lcdproc" }, LCDMUX_WITH_LCDPROC },
	{ { .name = "web" }, LCDMUX_WITH_WEB },
};

void services_register(void)
{
	for (const struct service *const *each = services; *each; each++) {
		const struct service *service = *each;

		for (size_t i = 0; i < ARRAY_LEN(service->sections) && service->sections[i]; i++)
			config_register_section(service->sections[i]);
		if (service->source_key)
			config_register_source_key(service->source_key);
	}
	for (size_t i = 0; i < ARRAY_LEN(optional); i++)
		if (!optional[i].is_built_in)
			config_register_section(&optional[i].section);
}
