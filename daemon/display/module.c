#include "display/module.h"

#include <strings.h>

#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "proto/base/suggest.h"

/* Times are from the makers' data sheets. */
static const struct module modules[] = {
	{ "amc2004a", 20, 4, INTERFACE_I2C, 48000, 1980000, true, NEVER },
	{ "amc0802b", 8, 2, INTERFACE_I2C, 48000, 1980000, true, NEVER },
	{ "wh2004a2", 20, 4, INTERFACE_I2C, 18500, 760000, false, 30 * MINUTE },
	{ "mc20805a", 8, 2, INTERFACE_PCF8574, 18500, 760000, true, NEVER },
	{ "rw1063", 0, 0, INTERFACE_I2C, 48000, 1980000, true, NEVER },
	{ "hd44780", 0, 0, INTERFACE_PCF8574, 37000, 1520000, true, NEVER },
};

const struct module *module_generic(void)
{
	return &modules[ARRAY_LEN(modules) - 1];
}

bool module_is_parallel_only(const struct module *module)
{
	return module->interface == INTERFACE_PCF8574;
}

bool panel_parse_model(const char *text, struct panel_settings *out, struct error *error)
{
	struct suggestion suggestion = { .typed = text };
	struct strbuf names = { 0 };

	for (size_t i = 0; i < ARRAY_LEN(modules); i++) {
		if (strcasecmp(text, modules[i].name) == 0) {
			out->module = &modules[i];
			return true;
		}
		suggestion_offer(&suggestion, modules[i].name);
	}
	if (suggestion.best)
		return refuse(error, "unknown model \"%.64s\"; did you mean \"%s\"?", text,
			      suggestion.best);

	for (size_t i = 0; i < ARRAY_LEN(modules); i++)
		strbuf_printf(&names, "%s%s", i ? ", " : "", modules[i].name);
	error_format(error, ERROR_BAD_ARGUMENT, "unknown model \"%.64s\"; use one of %s", text,
		     strbuf_text(&names));
	strbuf_free(&names);
	return false;
}
