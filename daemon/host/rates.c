/* The use of the processors and of the network, from the counters in /proc. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/clock.h"
#include "host/ip_address.h"
#include "host/samples.h"

/* Counts from longer ago would give an average over more than "the last few seconds". */
#define LONGEST_SPAN (15 * SECOND)
#define FIRST_SPAN (SECOND / 2)

enum { CPU_COLUMNS = 8, CPU_IDLE = 3, CPU_IOWAIT = 4 };	       /* of /proc/stat */
enum { NET_COLUMNS = 9, NET_BYTES_IN = 0, NET_BYTES_OUT = 8 }; /* of /proc/net/dev */

/* Reads the numbers on the line of a file that starts with label, after any spaces. */
static bool read_columns(const char *path, const char *label, double *columns, int count)
{
	FILE *file = fopen(path, "re");
	char *line = NULL;
	size_t room = 0;
	int found = 0;

	while (file && !found && getline(&line, &room, file) > 0) {
		char *at = line + strspn(line, " "), *end;

		if (strncmp(at, label, strlen(label)) != 0)
			continue;
		for (at += strlen(label); found < count; found++, at = end) {
			columns[found] = strtod(at, &end);
			if (end == at)
				break;
		}
	}
	free(line);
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
static const char *measure(struct sample *sample, const char *(*count)(struct counts *counts),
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

	fact->cause = measure(sample, count_ticks, &ticks);
	fact->known = ticks.first + ticks.second > 0;
	if (fact->known)
		fact->number =
			nearest_whole(1000 * ticks.first / (ticks.first + ticks.second)) / 10;
}

void sample_traffic(struct sample *sample)
{
	struct counts bytes;
	struct fact *in = &sample->facts[0], *out = &sample->facts[1];

	in->cause = out->cause = measure(sample, count_bytes, &bytes);
	if (in->cause)
		return;
	in->known = out->known = true;
	in->number = nearest_whole(bytes.first * SECOND / (double)bytes.at);
	out->number = nearest_whole(bytes.second * SECOND / (double)bytes.at);
}
