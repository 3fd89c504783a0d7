/* The kernel's hardware monitors. A read may go over a slow bus to a chip. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "host/facts.h"
#include "host/file.h"
#include "host/samples.h"

static bool is_of_driver(const char *attribute, const char *driver)
{
	char *path = path_beside(attribute, "name"), name[32];

	host_read_line(path, name, sizeof name);
	free(path);
	return strcmp(name, driver) == 0;
}

/* Takes the first attribute that matches, and has a number. A NULL driver means any. */
static void read_first(const char *pattern, const char *driver, struct fact *fact)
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
	read_first("/sys/class/hwmon/*/in0_lcrit_alarm", "rpi_volt", &sample->facts[0]);
}

void sample_fan(struct sample *sample)
{
	sample->facts[0].cause = "this machine has no fan that reports its speed";
	read_first("/sys/class/hwmon/*/fan*_input", NULL, &sample->facts[0]);
}
