#include "display/probe.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "display/lock.h"
#include "hw/i2c.h"
#include "hw/kernel.h"
#include "proto/base/alloc.h"

static const struct address_range {
	int first, last;
	bool doubtful;
	const char *others;
} ranges[] = {
	{ 0x20, 0x22, true, "a relay board" },
	{ 0x23, 0x23, true, "a light sensor or a relay board" },
	{ 0x24, 0x26, true, "a relay board" },
	{ 0x27, 0x27, false, "a relay board" },
	{ 0x38, 0x39, true, "a sensor or a relay board" },
	{ 0x3a, 0x3b, true, "a monitor or a relay board" },
	{ 0x3c, 0x3d, false, "a compass or a relay board" },
	{ 0x3e, 0x3f, false, "an expander or a relay board" },
};

enum { PROBED_ADDRESSES = 16 };

struct scan {
	struct candidate answers[PROBED_ADDRESSES];
	size_t count;
};

/* Returns false if the bus cannot be probed any further. */
static bool try_address(struct scan *scan, const struct candidate *candidate, struct strbuf *notes)
{
	struct error error;

	switch (i2c_probe(candidate->device, candidate->address, &error)) {
	case I2C_PROBE_ANSWERED:
		scan->answers[scan->count++] = *candidate;
		return true;
	case I2C_PROBE_UNANSWERED:
		return true;
	case I2C_PROBE_OWNED:
		strbuf_printf(notes, "%s: a kernel driver is bound to 0x%02x; left alone\n",
			      candidate->device, (unsigned)candidate->address);
		return true;
	case I2C_PROBE_IMPOSSIBLE:
		strbuf_printf(notes,
			      "%s cannot probe without sending data; try address = 0x3c for a "
			      "native module, and 0x27 or 0x3f for a backpack\n",
			      candidate->device);
		return false;
	default:
		strbuf_printf(notes, "%s\n", error.text);
		return false;
	}
}

/* Keeps doubtful candidates last. If the list is full, its last entry is dropped. */
static void add_candidate(struct probe_results *results, const struct candidate *candidate)
{
	struct candidate *all = results->candidates;
	size_t at = results->count;

	while (at > 0 && all[at - 1].doubtful && !candidate->doubtful)
		at--;
	if (at == MAX_CANDIDATES)
		return;
	results->count += results->count < MAX_CANDIDATES;
	memmove(all + at + 1, all + at, (results->count - 1 - at) * sizeof(*all));
	all[at] = *candidate;
}

static void scan_bus(const char *device, struct probe_results *results)
{
	struct scan scan = { .count = 0 };
	struct strbuf *notes = &results->notes;

	for (const struct address_range *range = ranges; range < ranges + ARRAY_LEN(ranges);
	     range++) {
		struct candidate at = { "", range->first, range->doubtful,
					.others = range->others };

		snprintf(at.device, sizeof(at.device), "%s", device);
		for (; at.address <= range->last; at.address++)
			if (!try_address(&scan, &at, notes))
				return;
	}
	if (scan.count == 0)
		strbuf_printf(notes,
			      "%s: no display answers; check its power, SDA, SCL and pull-ups\n",
			      device);
	else if (scan.count == PROBED_ADDRESSES)
		strbuf_printf(notes,
			      "%s: every address answers, as on an HDMI port's bus or with SDA "
			      "stuck low; skipped\n",
			      device);
	else
		for (size_t i = 0; i < scan.count; i++)
			add_candidate(results, &scan.answers[i]);
}

static void scan_unless_monitor(const char *device, void *context)
{
	struct probe_results *results = context;

	if (i2c_leads_to_monitor(device))
		strbuf_printf(&results->notes, "%s belongs to a video output; skipped\n", device);
	else
		scan_bus(device, results);
}

bool probe_bus_exists(const char *device)
{
	int fd = kernel_open(device);

	kernel_close(fd);
	return fd != -ENOENT;
}

static bool is_in_use(const struct candidate *candidate, const struct panel_settings *own)
{
	struct panel_settings panel = { .interface = INTERFACE_PCF8574,
					.address = candidate->address };
	struct error unused;

	if (own && own->address == candidate->address &&
	    strcmp(own->device, candidate->device) == 0)
		return false;
	snprintf(panel.device, sizeof(panel.device), "%s", candidate->device);

	/* The lock is the same for every interface on I2C. */
	int lock = panel_lock(&panel, &unused);

	if (lock >= 0)
		close(lock);
	return lock < 0;
}

/* A Raspberry Pi has buses for its HDMI ports and cameras even while I2C is off. */
static bool may_be_turned_off(const char *device)
{
	return *device ? !probe_bus_exists(device)
		       : i2c_leads_to_monitor(HEADER_BUS) || !probe_bus_exists(HEADER_BUS);
}

static void find_displays(const char *device, const struct panel_settings *own,
			  struct probe_results *results)
{
	if (*device)
		scan_bus(device, results);
	else if (!i2c_each_adapter(scan_unless_monitor, results))
		scan_unless_monitor(HEADER_BUS, results); /* for its note on what is missing */
	for (size_t i = 0; i < results->count; i++)
		results->candidates[i].in_use = is_in_use(&results->candidates[i], own);
	if (results->count == 0 && may_be_turned_off(device))
		strbuf_puts(&results->notes,
			    "On a Raspberry Pi, enable I2C with sudo raspi-config, or with "
			    "dtparam=i2c_arm=on in /boot/firmware/config.txt, and reboot\n");
}

size_t probe_likeliest(const struct probe_results *results)
{
	size_t index = 0;

	while (index < results->count &&
	       (results->candidates[index].doubtful || results->candidates[index].in_use))
		index++;
	return index;
}

bool probe_answers(const char *device, int address)
{
	struct error ignored;

	return i2c_probe(device, address, &ignored) == I2C_PROBE_ANSWERED;
}

void probe_find(const char *device, const struct panel_settings *own, struct probe_results *results)
{
	static const int light_addresses[] = { 0x62, 0x60 };

	find_displays(device, own, results);
	for (size_t i = 0; i < results->count; i++) {
		struct candidate *candidate = &results->candidates[i];

		for (size_t light = 0; light < ARRAY_LEN(light_addresses); light++)
			if (candidate->address == ADDRESS_AIP31068 && !candidate->light_address &&
			    probe_answers(candidate->device, light_addresses[light]))
				candidate->light_address = light_addresses[light];
	}
}

static void print_section(const struct candidate *candidate, bool as_comment, FILE *out)
{
	bool native = address_fits_native(candidate->address);
	const char *lead = as_comment ? "# " : "";
	const struct appearance *other;

	fprintf(out, "# %s: 0x%02x answers. ", candidate->device, (unsigned)candidate->address);
	if (candidate->in_use)
		fputs("It is in use: an lcdmuxd drives it.\n", out);
	else if (candidate->doubtful)
		fprintf(out, "It may well be %s; use this only if you are sure.\n",
			candidate->others);
	else
		fputs("An address does not tell the module; check the model.\n", out);
	for (size_t i = 0; (other = probe_appearance(candidate->address, i)); i++)
		fprintf(out, "#   %s%s%s: %s\n", other->model,
			other->interface ? " with interface " : "",
			other->interface ? other->interface : "", other->looks);
	fprintf(out, "%s[display]\n", lead);
	fprintf(out, "%smodel = %s\n", lead, native ? "rw1063" : "hd44780");
	fprintf(out, "%ssize = %s\n", lead, native ? "20x4" : "16x2");
	fprintf(out, "%sdevice = %s\n", lead, candidate->device);
	fprintf(out, "%saddress = 0x%02x\n\n", lead, (unsigned)candidate->address);
}

bool panel_probe(const struct panel_settings *own, FILE *out)
{
	struct probe_results results = { .count = 0 };

	find_displays(own && panel_is_on_i2c(own) ? own->device : "", own, &results);
	if (results.count == 0 && model_named("ssd1306"))
		strbuf_puts(
			&results.notes,
			"An OLED with a DC pin is on SPI, where nothing can answer. Set its model, "
			"device = " HEADER_SPI " and pins = dc=24, reset=25\n");
	for (const char *note = strbuf_text(&results.notes); *note; note = strchr(note, '\n') + 1)
		fprintf(out, "# %.*s\n", (int)strcspn(note, "\n"), note);
	strbuf_free(&results.notes);

	size_t likeliest = probe_likeliest(&results);

	/* If none is free, one in use is most likely this panel, run with another configuration. */
	if (likeliest == results.count && !results.candidates[0].doubtful)
		likeliest = 0;
	for (size_t i = 0; i < results.count; i++)
		print_section(&results.candidates[i], i != likeliest, out);
	return results.count > 0;
}
