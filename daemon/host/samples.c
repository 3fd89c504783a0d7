#include "host/samples.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/facts.h"
#include "host/file.h"
#include "host/network.h"
#include "host/sandbox.h"
#include "proto/base/alloc.h"
#include "proto/base/str.h"

/* The use of the processors and of the network, from the counters in /proc. */

/* Counts from longer ago would give an average over more than "the last few seconds". */
#define LONGEST_SPAN (15 * SECOND)
#define FIRST_SPAN (SECOND / 2)

enum { CPU_COLUMNS = 8, CPU_IDLE = 3, CPU_IOWAIT = 4 };	       /* of /proc/stat */
enum { NET_COLUMNS = 9, NET_BYTES_IN = 0, NET_BYTES_OUT = 8 }; /* of /proc/net/dev */

/* Reads the numbers on the line of a file that starts with label, after any spaces. */
static bool read_columns(const char *path, const char *label, double *columns, int count)
{
	FILE *file = fopen(path, "re");
	AUTO_FREE char *line = NULL;
	size_t room = 0;
	int found = 0;

	while (file && !found && getline(&line, &room, file) > 0) {
		char *at = line + strspn(line, " "), *end;

		if (!has_prefix(at, label))
			continue;
		for (at += strlen(label); found < count; found++, at = end) {
			columns[found] = strtod(at, &end);
			if (end == at)
				break;
		}
	}
	if (file)
		fclose(file);
	return found == count;
}

/* Counts the ticks that were busy, and those that were idle. As in top, waiting for a disk is not
 * busy. Returns why it cannot, or NULL. */
static const char *count_ticks(struct counts *counts)
{
	double ticks[CPU_COLUMNS];

	if (!read_columns("/proc/stat", "cpu ", ticks, CPU_COLUMNS))
		return "/proc/stat cannot be read";
	for (int i = 0; i < CPU_COLUMNS; i++)
		*(i == CPU_IDLE || i == CPU_IOWAIT ? &counts->second : &counts->first) += ticks[i];
	return NULL;
}

/* Counts the bytes in, and the bytes out. Returns why it cannot, or NULL. */
static const char *count_bytes(struct counts *counts)
{
	double columns[NET_COLUMNS];
	char label[IF_NAMESIZE + 1];

	if (!host_interface(counts->interface))
		return NO_DEFAULT_ROUTE;
	snprintf(label, sizeof label, "%s:", counts->interface);
	if (!read_columns("/proc/net/dev", label, columns, NET_COLUMNS))
		return "/proc/net/dev does not list the interface";
	counts->first = columns[NET_BYTES_IN];
	counts->second = columns[NET_BYTES_OUT];
	return NULL;
}

/* A counter goes back when it wraps, or when its interface is made anew. */
static bool follows(const struct counts *now, const struct counts *before)
{
	return before->at && now->at > before->at && now->at - before->at <= LONGEST_SPAN &&
	       now->first >= before->first && now->second >= before->second &&
	       strcmp(now->interface, before->interface) == 0;
}

/* Gives how far the counters and the clock have moved since the last reading. If that is of no use,
 * it waits, and counts again. Returns why it cannot, or NULL. */
static const char *measure_change(struct sample *sample,
				  const char *(*count)(struct counts *counts),
				  struct counts *change)
{
	for (int attempt = 0; attempt < 2; attempt++) {
		if (attempt)
			usleep(FIRST_SPAN * 1000);

		struct counts before = sample->counts, now = { .at = clock_mono() };
		const char *cause = count(&now);

		sample->counts = cause ? (struct counts){ 0 } : now;
		if (cause)
			return cause;
		if (follows(&now, &before)) {
			*change = (struct counts){ .at = now.at - before.at,
						   .first = now.first - before.first,
						   .second = now.second - before.second };
			return NULL;
		}
	}
	return "its counters have just started again";
}

static double nearest_whole(double number)
{
	return (double)(int64_t)(number + 0.5);
}

void sample_cpu(struct sample *sample)
{
	struct counts ticks = { 0 };
	struct fact *fact = &sample->facts[0];

	fact->cause = measure_change(sample, count_ticks, &ticks);
	fact->known = ticks.first + ticks.second > 0;
	if (fact->known)
		fact->number =
			nearest_whole(1000 * ticks.first / (ticks.first + ticks.second)) / 10;
}

void sample_traffic(struct sample *sample)
{
	struct counts bytes;
	struct fact *in = &sample->facts[0], *out = &sample->facts[1];

	in->cause = out->cause = measure_change(sample, count_bytes, &bytes);
	if (in->cause)
		return;
	in->known = out->known = true;
	in->number = nearest_whole(bytes.first * SECOND / (double)bytes.at);
	out->number = nearest_whole(bytes.second * SECOND / (double)bytes.at);
}

/* The kernel's hardware monitors. A read may go over a slow bus to a chip. */

static bool is_of_driver(const char *attribute, const char *driver)
{
	AUTO_FREE char *path = path_beside(attribute, "name");
	char name[32];

	host_read_line(path, name, sizeof name);
	return strcmp(name, driver) == 0;
}

/* Takes the first attribute that matches, and has a number. A NULL driver means any. */
static void read_monitor(const char *pattern, const char *driver, struct fact *fact)
{
	glob_t found = { 0 };

	glob(pattern, 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc && !fact->known; i++)
		fact->known = (!driver || is_of_driver(found.gl_pathv[i], driver)) &&
			      host_read_number(found.gl_pathv[i], "", &fact->number);
	globfree(&found);
}

void sample_undervoltage(struct sample *sample)
{
	sample->facts[0].cause =
		"this machine has no monitor of a Raspberry Pi's supply (rpi_volt)";
	read_monitor("/sys/class/hwmon/*/in0_lcrit_alarm", "rpi_volt", &sample->facts[0]);
}

void sample_fan(struct sample *sample)
{
	sample->facts[0].cause = "this machine has no fan that reports its speed";
	read_monitor("/sys/class/hwmon/*/fan*_input", NULL, &sample->facts[0]);
}

/* The size and use of a mounted file system. Every call here can hang on a dead network disk. */

#define NOT_MOUNTED "nothing is mounted there; give a mount point that df lists"

static bool is_on_device_of(const struct statx *own, const char *folder)
{
	struct statx other;

	return statx(AT_FDCWD, folder, AT_STATX_DONT_SYNC, 0, &other) != 0 ||
	       (own->stx_dev_major == other.stx_dev_major &&
		own->stx_dev_minor == other.stx_dev_minor);
}

/* The sandbox mounts folders of the disks again, so being the root of a mount is not enough. Nor is
 * having a device of its own, which every subvolume of btrfs has. */
static bool is_mount_point(int fd, const char *path)
{
	AUTO_FREE char *real = realpath(path, NULL);
	struct statx own;

	if (real && strcmp(real, "/") == 0)
		return true;
	if (!real || statx(fd, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, 0, &own) != 0)
		return false;
	return !(own.stx_attributes_mask & ~own.stx_attributes & STATX_ATTR_MOUNT_ROOT) &&
	       !is_on_device_of(&own, "/") && !is_on_device_of(&own, dirname(real));
}

static const char *cause_of(int failure)
{
	if (failure == ENOENT || failure == ENOTDIR)
		return NOT_MOUNTED;
	if (failure == EACCES)
		return "no permission to reach it; let everyone enter the folders above it";
	return "the disk gives an error; see what df says";
}

/* Returns why it cannot, or NULL. */
static const char *measure_disk(int fd, const char *path, struct fact *fact)
{
	struct statvfs disk;

	if (!is_mount_point(fd, path))
		return NOT_MOUNTED;
	if (fstatvfs(fd, &disk) != 0)
		return cause_of(errno);

	/* As df counts: the blocks reserved for root are neither used nor free. It rounds up. */
	uint64_t used = disk.f_blocks - disk.f_bfree, usable = used + disk.f_bavail;

	if (!usable)
		return "what is mounted there has no size";

	uint64_t percent = (100 * used + usable - 1) / usable;

	fact->number = (double)percent;
	fact->bytes.used = (double)used * (double)disk.f_frsize;
	fact->bytes.free = (double)disk.f_bavail * (double)disk.f_frsize;
	fact->bytes.total = (double)disk.f_blocks * (double)disk.f_frsize;
	return NULL;
}

void sample_mount(struct sample *sample)
{
	struct fact *fact = &sample->facts[0];

	if (sandbox_hides(sample->path)) {
		fact->cause = SANDBOX_HIDES_IT;
		return;
	}

	/* With one descriptor for the check and the figures, no unmount can come between them. */
	int fd = open(sample->path, O_PATH | O_DIRECTORY | O_CLOEXEC);

	fact->cause = fd < 0 ? cause_of(errno) : measure_disk(fd, sample->path, fact);
	fact->known = !fact->cause;
	if (fd >= 0)
		close(fd);
}
