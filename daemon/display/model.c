/* The table of display families, and look-ups in their models. */
#include <strings.h>

#include "display/driver.h"
#include "proto/base/alloc.h"
#include "proto/base/strbuf.h"
#include "proto/base/suggest.h"

static const struct driver *const drivers[] = {
	&hd44780_driver,
#if LCDMUX_WITH_OLED
	&oled_driver,
#endif
};

/* Only a build without OLEDs looks here, to explain why it has no such model. */
static const char *const oled_names[] = { "ssd1306", "sh1106", "sh1107", "ssd1309", NULL };

const struct appearance *probe_appearance(int address, size_t index)
{
	/* Backwards, because at an address that the families share, an OLED is the commonest. */
	for (size_t i = ARRAY_LEN(drivers); i-- > 0;)
		for (const struct appearance *module = drivers[i]->appearances; module->fits;
		     module++)
			if (module->fits(address) && index-- == 0)
				return module;
	return NULL;
}

const struct model *model_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_LEN(drivers); i++)
		for (const struct model *model = drivers[i]->models; model->name; model++)
			if (index-- == 0)
				return model;
	return NULL;
}

const struct model *model_named(const char *name)
{
	const struct model *model;

	for (size_t i = 0; (model = model_at(i)); i++)
		if (strcasecmp(name, model->name) == 0)
			break;
	return model;
}

bool display_load_picture(const char *path, struct picture *out, struct error *error)
{
	for (size_t i = 0; i < ARRAY_LEN(drivers); i++)
		if (drivers[i]->load_picture)
			return drivers[i]->load_picture(path, out, error);
	return refuse(error, "only an OLED shows pictures, and OLEDs were left out of this build; "
			     "build lcdmux with -DLCDMUX_WITH_OLED=ON");
}

bool panel_parse_model(const char *text, struct panel_settings *out, struct error *error)
{
	const struct model *model = model_named(text);
	struct suggestion suggestion = { .typed = text };
	AUTO(strbuf) names = { 0 };

	if (model) {
		out->model = model;
		return true;
	}
	for (const char *const *oled = oled_names; *oled; oled++)
		if (strcasecmp(text, *oled) == 0)
			return refuse(error,
				      "%s is an OLED, and OLEDs were left out of this build; "
				      "build lcdmux with -DLCDMUX_WITH_OLED=ON",
				      *oled);
	for (size_t i = 0; (model = model_at(i)); i++) {
		suggestion_offer(&suggestion, model->name);
		strbuf_printf(&names, "%s%s", i ? ", " : "", model->name);
	}
	if (suggestion.best)
		return refuse(error, "unknown model \"%.64s\"; did you mean \"%s\"?", text,
			      suggestion.best);
	return refuse(error, "unknown model \"%.64s\"; use one of %s", text, strbuf_text(&names));
}
