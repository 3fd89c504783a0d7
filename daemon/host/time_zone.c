#include "host/time_zone.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "proto/base/alloc.h"

#define ZONES "/usr/share/zoneinfo/"

static char in_use[MAX_TIME_ZONE_LENGTH + 1]; /* empty for the machine's */

bool time_zone_is_name(const char *text)
{
	size_t length = 0;

	while (isascii(text[length]) && (isalnum(text[length]) || text[length] == '_' ||
					 (length && text[length] && strchr("/+-", text[length]))))
		length++;
	return length && length <= MAX_TIME_ZONE_LENGTH && !text[length];
}

/* The folder also has tables, and folders such as Europe. The C library would take any for UTC. */
bool time_zone_exists(const char *text)
{
	char path[sizeof ZONES + MAX_TIME_ZONE_LENGTH], magic[4];

	if (!time_zone_is_name(text))
		return false;
	snprintf(path, sizeof path, ZONES "%s", text);

	FILE *file = fopen(path, "re");
	bool exists = file && fread(magic, sizeof magic, 1, file) == 1 &&
		      memcmp(magic, "TZif", sizeof magic) == 0;

	if (file)
		fclose(file);
	return exists;
}

/* The C library knows only the zone that TZ names. setenv() could free what another thread is
 * reading, so there is a second environment, which starts with a TZ of our own and is never freed.
 */
static void switch_to(const char *name)
{
	static char setting[sizeof "TZ=:" ZONES + MAX_TIME_ZONE_LENGTH], **usual, **with_zone;

	if (*name && !with_zone) {
		size_t count = 0;

		for (usual = environ; usual[count];)
			count++;
		with_zone = xcalloc(count + 2, sizeof *with_zone);
		with_zone[0] = setting;
		memcpy(with_zone + 1, usual, count * sizeof *usual);
	}
	snprintf(setting, sizeof setting, "TZ=:" ZONES "%s", name);
	if (with_zone)
		environ = *name ? with_zone : usual;
	tzset();
}

void time_zone_use(const char *name)
{
	snprintf(in_use, sizeof in_use, "%s", name && time_zone_exists(name) ? name : "");
	switch_to(in_use);
}

static long offset_in(const char *name)
{
	time_t now = time(NULL);
	struct tm local = { 0 };

	switch_to(name);
	localtime_r(&now, &local);
	return local.tm_gmtoff;
}

bool time_zone_differs(const char *name)
{
	if (!time_zone_exists(name))
		return false;

	long theirs = offset_in(name);

	return theirs != offset_in(in_use);
}
