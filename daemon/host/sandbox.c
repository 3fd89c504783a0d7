#include "host/sandbox.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_within(const char *path, const char *folder)
{
	size_t length = strlen(folder);

	return strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/');
}

/* root is the folder of its file system that a mount shows at that point. */
static bool is_cover(const char *root, const char *point)
{
	bool is_temporary = strcmp(point, "/tmp") == 0 || strcmp(point, "/var/tmp") == 0;

	return strstr(root, "/systemd/inaccessible/") || (is_temporary && strcmp(root, "/") != 0);
}

bool sandbox_hides(const char *path)
{
	FILE *mounts = getenv("INVOCATION_ID") ? fopen("/proc/self/mountinfo", "re") : NULL;
	char *line = NULL, root[256], point[256], target[PATH_MAX] = "";
	size_t room = 0;
	bool hides = false;

	if (!mounts)
		return false;
	if (readlink(path, target, sizeof target - 1) < 0)
		*target = '\0';
	while (!hides && getline(&line, &room, mounts) > 0)
		hides = sscanf(line, "%*s %*s %*s %255s %255s", root, point) == 2 &&
			is_cover(root, point) &&
			(is_within(path, point) || is_within(target, point));
	free(line);
	fclose(mounts);
	return hides;
}
