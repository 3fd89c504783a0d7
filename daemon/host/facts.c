#include "host/facts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/file.h"
#include "host/ip_address.h"

enum { SMALL_FILE = 64 * 1024 };

void host_name(char *out, size_t size)
{
	if (gethostname(out, size) != 0 || !*out)
		snprintf(out, size, "localhost");
	out[strcspn(out, ".")] = '\0';
}

void host_read_line(const char *path, char *out, size_t size)
{
	struct strbuf content = { 0 };

	file_read(path, SMALL_FILE, &content);
	snprintf(out, size, "%s", strbuf_text(&content));
	out[strcspn(out, "\n")] = '\0';
	strbuf_free(&content);
}

/* The number that follows label in a file. */
static bool read_number(const char *path, const char *label, double *out)
{
	struct strbuf content = { 0 };
	const char *at = file_read(path, SMALL_FILE, &content) == 0
				 ? strstr(strbuf_text(&content), label)
				 : NULL;
	char *end = NULL;

	if (at) {
		at += strlen(label);
		*out = strtod(at, &end);
	}

	bool found = at && end != at;

	strbuf_free(&content);
	return found;
}

static bool read_host(struct fact *fact)
{
	host_name(fact->text, sizeof fact->text);
	return true;
}

static bool read_ip(struct fact *fact)
{
	return host_ip_address(fact->text, sizeof fact->text);
}

static bool read_load(struct fact *fact)
{
	return read_number("/proc/loadavg", "", &fact->number);
}

static bool read_cpu_temp(struct fact *fact)
{
	if (!read_number("/sys/class/thermal/thermal_zone0/temp", "", &fact->number))
		return false;
	fact->number /= 1000;
	return true;
}

/* To one decimal: more would be noise on a display. */
static bool set_percent(struct fact *fact, double used, double total)
{
	if (total <= 0)
		return false;
	fact->number = (double)(int)(1000 * used / total + 0.5) / 10;
	return true;
}

static bool read_memory(struct fact *fact)
{
	double total, available;

	return read_number("/proc/meminfo", "MemTotal:", &total) &&
	       read_number("/proc/meminfo", "MemAvailable:", &available) &&
	       set_percent(fact, total - available, total);
}

static bool read_disk(struct fact *fact)
{
	struct statvfs disk;

	if (statvfs("/", &disk) != 0)
		return false;

	/* As df counts: the blocks reserved for root are neither used nor free. */
	double used = (double)(disk.f_blocks - disk.f_bfree);

	return set_percent(fact, used, used + (double)disk.f_bavail);
}

static struct fact read_fact(void *owner, enum machine_fact which, msec now)
{
	static const struct {
		bool (*read)(struct fact *fact);
		msec lifetime;
	} readers[FACT_COUNT] = {
		[FACT_HOST] = { read_host, MINUTE },
		[FACT_IP] = { read_ip, MINUTE },
		[FACT_UPTIME] = { NULL, 0 }, /* always fresh */
		[FACT_LOAD] = { read_load, 5 * SECOND },
		[FACT_CPU_TEMP] = { read_cpu_temp, 5 * SECOND },
		[FACT_MEMORY] = { read_memory, 5 * SECOND },
		[FACT_DISK] = { read_disk, MINUTE },
	};
	struct facts *facts = owner;
	struct fact *fact = &facts->known[which];

	if (!readers[which].read)
		return (struct fact){ true, (double)clock_uptime() / SECOND, "", NEVER };
	if (now >= fact->valid_until) {
		msec lifetime = readers[which].lifetime;

		fact->known = readers[which].read(fact);
		if (which == FACT_IP && !fact->known)
			lifetime =
				5 * SECOND; /* someone is waiting for DHCP to learn the address */
		/* On the wall clock's grid, to share their wake-ups with a clock on the screen. */
		fact->valid_until = now + lifetime - clock_now().wall % lifetime;
	}
	return *fact;
}

struct machine facts_machine(struct facts *facts)
{
	return (struct machine){ read_fact, facts };
}
