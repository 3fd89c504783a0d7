/* The module's parallel bus, four or eight bits wide, on GPIO lines. */
#include "display/bus.h"
#include "display/gpio_outputs.h"
#include "display/pins.h"
#include "hw/kernel.h"
#include "hw/pause.h"
#include "proto/base/alloc.h"

/* The data sheets' figures for 2.7 V, which also hold at 5 V, rounded up to a 1000 ns cycle. */
enum { SET_UP_NS = 200, E_HIGH_NS = 500, HOLD_NS = 300 };

struct parallel_bus {
	struct bus bus;
	struct gpio_outputs outputs;
};

static bool set_for(struct gpio_outputs *outputs, uint32_t levels, int32_t ns, struct error *error)
{
	if (!gpio_outputs_set(outputs, levels, error))
		return false;
	pause_ns(ns);
	return true;
}

static bool strobe(struct gpio_outputs *outputs, uint32_t levels, struct error *error)
{
	return set_for(outputs, levels, SET_UP_NS, error) &&
	       set_for(outputs, levels | PIN_LEVEL(PIN_E), E_HIGH_NS, error) &&
	       set_for(outputs, levels, HOLD_NS, error);
}

static bool send_op(struct gpio_outputs *outputs, const struct op *op, struct error *error)
{
	uint32_t control = pins_control_levels(outputs->pins, op);
	uint32_t byte = op->byte;

	if (op->kind == OP_REST)
		return gpio_outputs_set(outputs, control, error);
	if (!strobe(outputs, control | byte << PIN_D0, error))
		return false;
	if (op->kind == OP_HALF_COMMAND || pin_is_wired(outputs->pins, PIN_D0))
		return true;
	return strobe(outputs, control | (byte & 0x0f) << PIN_D4, error);
}

static enum bus_result play(struct bus *bus, const struct script *script, struct error *error)
{
	struct parallel_bus *parallel = (struct parallel_bus *)bus;

	for (const struct op *op = script->ops; op < script->ops + script->count; op++) {
		if (!send_op(&parallel->outputs, op, error))
			return BUS_FAILED;
		bus->bytes += op->kind != OP_REST;
		pause_ns(op->busy_ns);
	}
	return BUS_DONE;
}

static void release(struct bus *bus)
{
	kernel_close(((struct parallel_bus *)bus)->outputs.fd);
}

struct bus *bus_gpio_open(const struct panel_settings *settings, struct error *error)
{
	struct parallel_bus *parallel = xcalloc(1, sizeof(*parallel));

	parallel->bus = (struct bus){ .costs = { 1, 1 }, .play = play, .release = release };
	if (gpio_outputs_open(&parallel->outputs, settings->device, &settings->pins, error))
		return &parallel->bus;
	bus_close(&parallel->bus);
	return NULL;
}
