#include "display/light_device.h"

#include <math.h>

#include "hw/dimmer.h"
#include "hw/i2c.h"

enum { CHANNELS = 3 }; /* red, green, blue */

static void put_pca9633(struct i2c_stream *i2c, const int levels[CHANNELS])
{
	enum { MODE1, MODE2, PWM_OF_RED = 4, LEDOUT = 8, EACH_BY_ITS_PWM = 0xaa };

	for (int i = 0; i < CHANNELS; i++)
		i2c_put_register(i2c, (uint8_t)(PWM_OF_RED - i), (uint8_t)levels[i]);
	i2c_put_register(i2c, MODE2, 0); /* open drain, not inverted, no blinking */
	i2c_put_register(i2c, LEDOUT, EACH_BY_ITS_PWM);
	i2c_put_register(i2c, MODE1, 0); /* awake, and no longer answering at 0x70 */
}

/* Its reset is left alone: that is never acknowledged, and would blink. */
static void put_ktd2026(struct i2c_stream *i2c, const int levels[CHANNELS])
{
	enum { CONTROL, ENABLE = 4, CURRENT_OF_RED = 6, AWAKE = 0 };
	uint8_t lit = 0;

	i2c_put_register(i2c, CONTROL, AWAKE);
	for (int i = 0; i < CHANNELS; i++) {
		/* A current of 0 is the faintest, not dark. */
		i2c_put_register(i2c, (uint8_t)(CURRENT_OF_RED + i),
				 (uint8_t)(levels[i] ? levels[i] - 1 : 0));
		lit |= (levels[i] > 0) << 2 * i;
	}
	i2c_put_register(i2c, ENABLE, lit);
}

static const struct {
	int usual_address, full_level;
	void (*put)(struct i2c_stream *i2c, const int levels[CHANNELS]);
} chips[] = {
	[LIGHT_CHIP_PCA9633] = { 0x62, 255, put_pca9633 },
	[LIGHT_CHIP_KTD2026] = { 0x30, 192, put_ktd2026 },
};

/* Rounds up, so that a faint light does not go out. */
static void levels_of(uint32_t color, double full, int levels[CHANNELS])
{
	for (int i = 0; i < CHANNELS; i++)
		levels[i] = (int)ceil((color >> 8 * (CHANNELS - 1 - i) & 0xff) * full / 0xff);
}

/* Lights a colour at a share of its full strength, from 0 to 1. */
static bool light_chip_set(const struct panel_settings *settings, uint32_t color, double share,
			   struct error *error)
{
	struct i2c_target target = { settings->device, settings->light_address, I2C_ASSUMED_HZ, 2 };
	struct i2c_stream *i2c = i2c_open(target, error);
	enum transfer_result result = TRANSFER_ADAPTED;
	int levels[CHANNELS];

	if (!i2c)
		return false;
	levels_of(color, share * chips[settings->light_chip].full_level, levels);
	while (result == TRANSFER_ADAPTED) {
		chips[settings->light_chip].put(i2c, levels);
		result = i2c_finish(i2c, error);
	}
	i2c_close(i2c);
	return result == TRANSFER_DONE ||
	       refuse(error,
		      "the light chip at 0x%02x on %s cannot be written; check light_chip and "
		      "light_address, or remove them",
		      (unsigned)target.address, target.device);
}

bool light_device_complete(struct panel_settings *settings, const char **key, struct error *error)
{
	bool is_real = settings->interface != INTERFACE_VIRTUAL;

	*key = settings->light_address ? "light_address" : "light_chip";
	if (!settings->light_chip)
		return !settings->light_address ||
		       refuse(error,
			      "light_address needs a light_chip; add e.g. light_chip = pca9633");
	if (!settings->light_address)
		settings->light_address = chips[settings->light_chip].usual_address;
	if (is_real && !panel_is_on_i2c(settings))
		return refuse(error,
			      "a light chip shares the display's I2C bus; with interface %s, "
			      "use dimmer",
			      panel_interface_name(settings->interface));
	if (is_real && settings->light_address == settings->address)
		return refuse(error,
			      "the display itself is at 0x%02x; its light is usually at 0x%02x",
			      (unsigned)settings->address,
			      (unsigned)chips[settings->light_chip].usual_address);
	return true;
}

void light_device_describe(const struct panel_settings *settings, struct capabilities *out)
{
	if (settings->light_chip || settings->dimmer[0])
		out->can_switch_light = out->can_dim = true;
	if (settings->light_chip)
		out->has_color = true;
}

struct light_level light_level_of(const struct frame *frame)
{
	if (!frame->power || !frame->light)
		return (struct light_level){ 0 };
	return (struct light_level){ frame->brightness, frame->color };
}

/* To the eye, a quarter of the light is about half as bright. */
double light_share(int brightness)
{
	return (double)(brightness * brightness) / (FULL_BRIGHTNESS * FULL_BRIGHTNESS);
}

bool light_device_set(const struct panel_settings *settings, struct light_level level,
		      struct error *error)
{
	double share = light_share(level.brightness);
	bool chip_ok = !settings->light_chip || light_chip_set(settings, level.color, share, error);
	bool dimmer_ok = !settings->dimmer[0] || dimmer_set(settings->dimmer, share, error);

	return chip_ok && dimmer_ok;
}
