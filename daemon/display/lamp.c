#include "display/lamp.h"

#include "display/light_chip.h"
#include "hw/dimmer.h"

bool lamp_complete(struct panel_settings *settings, const char **key, struct error *error)
{
	bool is_real = settings->interface != INTERFACE_VIRTUAL;

	*key = settings->light_address ? "light_address" : "light_chip";
	if (!settings->light_chip)
		return !settings->light_address ||
		       refuse(error,
			      "light_address needs a light_chip; add e.g. light_chip = pca9633");
	if (!settings->light_address)
		settings->light_address = light_chip_address(settings->light_chip);
	if (is_real && !panel_is_on_i2c(settings))
		return refuse(error,
			      "a light chip shares the display's I2C bus; with interface %s, "
			      "use dimmer",
			      panel_interface_name(settings->interface));
	if (is_real && settings->light_address == settings->address)
		return refuse(error,
			      "the display itself is at 0x%02x; its light is usually at 0x%02x",
			      (unsigned)settings->address,
			      (unsigned)light_chip_address(settings->light_chip));
	return true;
}

void lamp_describe(const struct panel_settings *settings, struct capabilities *out)
{
	if (settings->light_chip || settings->dimmer[0])
		out->can_switch_light = out->can_dim = true;
	if (settings->light_chip)
		out->has_color = true;
}

struct glow lamp_glow_of(const struct frame *frame)
{
	if (!frame->power || !frame->light)
		return (struct glow){ 0 };
	return (struct glow){ frame->brightness, frame->color };
}

bool lamp_drive(const struct panel_settings *settings, struct glow glow, struct error *error)
{
	/* To the eye, a quarter of the light is about half as bright. */
	double share =
		(double)(glow.brightness * glow.brightness) / (FULL_BRIGHTNESS * FULL_BRIGHTNESS);
	bool chip_ok = !settings->light_chip || light_chip_set(settings, glow.color, share, error);
	bool dimmer_ok = !settings->dimmer[0] || dimmer_set(settings->dimmer, share, error);

	return chip_ok && dimmer_ok;
}
