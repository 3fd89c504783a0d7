#include "services/table.h"

#include "config/section.h"
#include "proto/base/alloc.h"

#if LCDMUX_WITH_SETUP
#include "setup/setup.h"
#define STEP(step) (&(step))
#else
#define STEP(step) NULL
#endif

extern const struct service actions_service, homeassistant_service, input_service, lcdproc_service,
	line_service, mqtt_service, output_service, poll_service, state_service, supervisor_service,
	web_service;
extern const struct setup_step homeassistant_setup_step, input_setup_step, mqtt_setup_step,
	web_setup_step;

__attribute__((unused)) static bool refuse_source_key(const struct assignment *assignment)
{
	return refuse(assignment->error, "this kind of source was left out of this build; remove "
					 "the source, or install a build that has it");
}

/* clang-format off */
#define LEFT_OUT_KEY(name) { name, refuse_source_key, 0, \
	KEY_FREE_TEXT | KEY_LONG | KEY_ALTERNATIVE, "", "left out of this build" }

/* They stop in reverse. So the state is read before any input comes, and saved after the last.
 *
 * A service that is left out has a stub without create(). That only registers the names of its
 * sections and keys, so that a configuration which uses one is told why it is refused. */
static const struct row {
	const struct service *service;
	const struct setup_step *step;
} rows[] = {
	{ &output_service, NULL },
	{ &state_service, NULL },
	{ &line_service, NULL },
#if LCDMUX_WITH_LCDPROC
	{ &lcdproc_service, NULL },
#else
	{ &(struct service){ .sections = { &(struct section){ .name = "lcdproc" } } }, NULL },
#endif
#if LCDMUX_WITH_WEB
	{ &web_service, STEP(web_setup_step) },
#else
	{ &(struct service){ .sections = { &(struct section){ .name = "web" } } }, NULL },
#endif
	{ &mqtt_service, STEP(mqtt_setup_step) },
#if LCDMUX_WITH_HOMEASSISTANT
	{ &homeassistant_service, STEP(homeassistant_setup_step) },
#else
	{ &(struct service){
		.sections = { &(struct section){ .name = "homeassistant" } },
		.source_keys = { &(struct source_key){ .key = LEFT_OUT_KEY("template") } },
	  }, NULL },
#endif
#if LCDMUX_WITH_POLL
	{ &poll_service, NULL },
#else
	{ &(struct service){
		.source_keys = { &(struct source_key){ .key = LEFT_OUT_KEY("file") },
				 &(struct source_key){ .key = LEFT_OUT_KEY("url") } },
		.further_source_keys = (struct key[]){ LEFT_OUT_KEY("every"),
			LEFT_OUT_KEY("headers_file"), LEFT_OUT_KEY("ca_file"), { 0 } },
	  }, NULL },
#endif
	{ &actions_service, NULL },
	{ &input_service, STEP(input_setup_step) },
	{ &supervisor_service, NULL },
};
/* clang-format on */

const struct service *service_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_LEN(rows); i++)
		if (rows[i].service->create && index-- == 0)
			return rows[i].service;
	return NULL;
}

static void register_service(const struct service *service)
{
	for (size_t i = 0; i < ARRAY_LEN(service->sections) && service->sections[i]; i++)
		config_register_section(service->sections[i]);
	for (size_t i = 0; i < ARRAY_LEN(service->source_keys) && service->source_keys[i]; i++)
		config_register_source_key(service->source_keys[i]);
	for (const struct key *key = service->further_source_keys; key && key->name; key++)
		config_register_further_source_key(key);
}

void services_register(void)
{
	for (const struct row *row = rows; row < rows + ARRAY_LEN(rows); row++) {
		register_service(row->service);
#if LCDMUX_WITH_SETUP
		if (row->step)
			setup_register_step(row->step);
#endif
	}
}
