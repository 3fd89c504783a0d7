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

/* They stop in reverse. So the state is read before any input comes, and saved after the last. */
static struct row {
	const struct service *service;
	const struct setup_step *step;
	/* For a service that is left out: the names that it would own, so that a mistake can say
	 * so. */
	struct section section;
	struct source_key source_keys[2];
	const char *further_source_keys[3];
} rows[] = {
	{ .service = &output_service },
	{ .service = &state_service },
	{ .service = &line_service },
#if LCDMUX_WITH_LCDPROC
	{ .service = &lcdproc_service },
#else
	{ .section.name = "lcdproc" },
#endif
#if LCDMUX_WITH_WEB
	{ .service = &web_service, .step = STEP(web_setup_step) },
#else
	{ .section.name = "web" },
#endif
	{ .service = &mqtt_service, .step = STEP(mqtt_setup_step) },
#if LCDMUX_WITH_HOMEASSISTANT
	{ .service = &homeassistant_service, .step = STEP(homeassistant_setup_step) },
#else
	{ .section.name = "homeassistant", .source_keys[0].key.name = "template" },
#endif
#if LCDMUX_WITH_POLL
	{ .service = &poll_service },
#else
	{ .source_keys = { { .key.name = "file" }, { .key.name = "url" } },
	  .further_source_keys = { "every", "headers_file", "ca_file" } },
#endif
	{ .service = &actions_service },
	{ .service = &input_service, .step = STEP(input_setup_step) },
	{ .service = &supervisor_service },
};

const struct service *service_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_LEN(rows); i++)
		if (rows[i].service && index-- == 0)
			return rows[i].service;
	return NULL;
}

static bool refuse_source_key(const struct assignment *assignment)
{
	return refuse(assignment->error, "this kind of source was left out of this build; remove "
					 "the source, or install a build that has it");
}

static struct key left_out_key(const char *name)
{
	return (struct key){ name, refuse_source_key,
			     0,	   KEY_FREE_TEXT | KEY_LONG | KEY_ALTERNATIVE,
			     "",   "left out of this build" };
}

static void register_left_out(struct row *row)
{
	if (row->section.name)
		config_register_section(&row->section);
	for (size_t i = 0; i < ARRAY_LEN(row->source_keys) && row->source_keys[i].key.name; i++) {
		row->source_keys[i].key = left_out_key(row->source_keys[i].key.name);
		config_register_source_key(&row->source_keys[i]);
	}
	for (size_t i = 0; i < ARRAY_LEN(row->further_source_keys) && row->further_source_keys[i];
	     i++) {
		struct key key = left_out_key(row->further_source_keys[i]);

		config_register_further_source_key(&key);
	}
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
	for (struct row *row = rows; row < rows + ARRAY_LEN(rows); row++) {
		if (row->service)
			register_service(row->service);
		else
			register_left_out(row);
#if LCDMUX_WITH_SETUP
		if (row->step)
			setup_register_step(row->step);
#endif
	}
}
