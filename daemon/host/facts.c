#include "host/facts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/file.h"
#include "host/network.h"
#include "proto/base/alloc.h"
#include "proto/base/words.h"

enum { SMALL_FILE = 64 * 1024 };
#define LARGEST_PRETENDED 1e15

void host_name(char *out, size_t size)
{
	if (gethostname(out, size) != 0 || !*out)
		snprintf(out, size, "localhost");
	out[strcspn(out, ".")] = '\0';
}

void host_read_line(const char *path, char *out, size_t size)
{
	AUTO(strbuf) content = { 0 };

	file_read(path, SMALL_FILE, &content);
	snprintf(out, size, "%s", strbuf_text(&content));
	out[strcspn(out, "\n")] = '\0';
}

bool host_read_number(const char *path, const char *label, double *out)
{
	AUTO(strbuf) content = { 0 };
	char *end;

	if (file_read(path, SMALL_FILE, &content) != 0)
		return false;

	const char *at = strstr(strbuf_text(&content), label);

	if (!at)
		return false;
	at += strlen(label);
	*out = strtod(at, &end);
	return end != at;
}

static bool read_host(struct fact *fact)
{
	host_name(fact->text, sizeof fact->text);
	return true;
}

static bool read_ip(struct fact *fact)
{
	fact->cause = "this machine has no address but loopback's";
	return host_ip_address(fact->text, sizeof fact->text);
}

static bool read_interface(struct fact *fact)
{
	fact->cause = NO_DEFAULT_ROUTE;
	return host_interface(fact->text);
}

static bool read_load(struct fact *fact)
{
	return host_read_number("/proc/loadavg", "", &fact->number);
}

static bool read_cpu_temp(struct fact *fact)
{
	fact->cause = "this machine has no thermal zone";
	if (!host_read_number("/sys/class/thermal/thermal_zone0/temp", "", &fact->number))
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

static bool read_meminfo(const char *label, double *bytes)
{
	if (!host_read_number("/proc/meminfo", label, bytes))
		return false;
	*bytes *= 1024;
	return true;
}

static bool read_memory_total(struct fact *fact)
{
	return read_meminfo("MemTotal:", &fact->number);
}

/* As free and top count: caches that the kernel would give up are not used. */
static bool read_memory_used(struct fact *fact)
{
	double available;

	if (!read_memory_total(fact) || !read_meminfo("MemAvailable:", &available))
		return false;
	fact->number -= available;
	return true;
}

static bool read_memory(struct fact *fact)
{
	struct fact used, total;

	return read_memory_used(&used) && read_memory_total(&total) &&
	       set_percent(fact, used.number, total.number);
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

static struct fact read_fact(void *owner, enum machine_fact which, const char *path, msec now)
{
	static const struct {
		bool (*read)(struct fact *fact);
		msec lifetime;
	} readers[SYS_FIELD_COUNT] = {
		[FACT_HOST] = { read_host, MINUTE },
		[FACT_IP] = { read_ip, MINUTE },
		[FACT_LOAD] = { read_load, 5 * SECOND },
		[FACT_CPU_TEMP] = { read_cpu_temp, 5 * SECOND },
		[FACT_MEMORY] = { read_memory, 5 * SECOND },
		[FACT_MEMORY_USED] = { read_memory_used, 5 * SECOND },
		[FACT_MEMORY_TOTAL] = { read_memory_total, MINUTE },
		[FACT_DISK] = { read_disk, MINUTE },
		[FACT_INTERFACE] = { read_interface, 5 * SECOND },
	};
	struct facts *facts = owner;

	if (which < SYS_FIELD_COUNT && facts->known[which].valid_until == NEVER) /* pretended */
		return facts->known[which];
	if (sampler_has(which))
		return sampler_read(&facts->sampler, which, path, now);
	if (which == FACT_UPTIME)
		return (struct fact){ .known = true,
				      .number = (double)clock_uptime() / SECOND,
				      .valid_until = NEVER };
	if (!readers[which].read) /* only the hub knows it */
		return (struct fact){ .valid_until = NEVER };

	struct fact *fact = &facts->known[which];

	if (now >= fact->valid_until) {
		msec lifetime = readers[which].lifetime;

		fact->known = readers[which].read(fact);
		/* Someone is waiting for DHCP, to learn the address. */
		if (which == FACT_IP && !fact->known)
			lifetime = 5 * SECOND;
		/* On the wall clock's grid, to share their wake-ups with a clock on the screen. */
		fact->valid_until = now + lifetime - clock_now().wall % lifetime;
	}
	return *fact;
}

struct machine facts_machine(struct facts *facts)
{
	return (struct machine){ read_fact, facts };
}

bool facts_pretend(struct facts *facts, enum machine_fact which, const char *text,
		   struct error *error)
{
	struct fact *fact = &facts->known[which];
	bool is_true = false;

	*fact = (struct fact){ .known = true, .valid_until = NEVER };
	snprintf(fact->text, sizeof fact->text, "%s", text);
	if (sys_fields[which].type == FACT_IS_TEXT)
		return true;
	if (sys_fields[which].type == FACT_IS_NUMBER)
		return parse_number(text, -LARGEST_PRETENDED, LARGEST_PRETENDED, &fact->number,
				    error);
	fact->known = parse_switch(text, &is_true, error);
	fact->number = is_true;
	return fact->known;
}
